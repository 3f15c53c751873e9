/* Preloaded by test_limits.py. The variable RESTRICTIONS names what the system then lacks. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int lacks(const char* what) {
  const char* restrictions = getenv("RESTRICTIONS");
  return restrictions != NULL && strstr(restrictions, what) != NULL;
}

int flock(int file, int operation) {
  int (*real)(int, int) = NULL;
  *(void**)&real = dlsym(RTLD_NEXT, "flock");
  if (!lacks("locks")) return real(file, operation);
  errno = ENOSYS;
  return -1;
}

int pthread_create(void* thread, void* attributes, void* start, void* argument) {
  int (*real)(void*, void*, void*, void*) = NULL;
  *(void**)&real = dlsym(RTLD_NEXT, "pthread_create");
  (void)fputs("a thread was asked for\n", stderr);
  return lacks("threads") ? EAGAIN : real(thread, attributes, start, argument);
}

/* The control groups are those under the folder GROUPS_ROOT. */
static FILE* open_moved(const char* path, const char* mode) {
  FILE* (*real)(const char*, const char*) = NULL;
  *(void**)&real = dlsym(RTLD_NEXT, "fopen64");
  const char* root = getenv("GROUPS_ROOT");
  char* moved = NULL;
  if (root == NULL || strstr(path, "cgroup") == NULL || asprintf(&moved, "%s%s", root, path) < 0)
    return real(path, mode);
  FILE* file = real(moved, mode);
  free(moved);
  return file;
}

/* Which one a stream calls depends on how the C++ library was built. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
FILE* fopen(const char* path, const char* mode) { return open_moved(path, mode); }
FILE* fopen64(const char* path, const char* mode) { return open_moved(path, mode); }
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
