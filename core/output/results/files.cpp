#include "output/results/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <iterator>
#include <random>

#include "foundation/support/error.hpp"

namespace spinfinity {
namespace {

constexpr mode_t readable_and_writable = 0666;

/// Returns 0 or an errno value.
int try_to_write(const std::filesystem::path& path, std::string_view content) {
  const int file =
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, readable_and_writable);
  if (file < 0) return errno;
  int code = 0;
  while (!content.empty() && code == 0) {
    if (const ssize_t count = write(file, content.data(), content.size()); count >= 0) {
      content.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno != EINTR) {
      code = errno;
    }
  }
  // A network file system reports a full disk only now.
  if (close(file) != 0 && code == 0) code = errno;
  return code;
}

bool is_still_named(int file, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace

void fail_on_file(const std::string& action, const std::filesystem::path& path, int code) {
  throw Error(Status::system, "cannot " + action + " " + path.string() + ": " +
                                  std::generic_category().message(code));
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  if (const int code = try_to_write(path, content); code != 0) fail_on_file("write", path, code);
}

void write_file_atomically(const std::filesystem::path& path, std::string_view content) {
  // Processes on several machines may share the folder, so a process number is not unique.
  const std::filesystem::path partial =
      path.parent_path() / (".spinfinity-partial-" + std::to_string(getpid()) + "-" +
                            std::to_string(std::random_device()()));
  int code = try_to_write(partial, content);
  if (code == 0 && rename(partial.c_str(), path.c_str()) != 0) code = errno;
  if (code == 0) return;
  unlink(partial.c_str());
  fail_on_file("write", path, code);
}

void flush_to_disk(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) fail_on_file("open", path, errno);
  const int code = fsync(file) == 0 ? 0 : errno;
  close(file);
  // Some file systems have nothing to flush, and say so.
  if (code != 0 && code != EINVAL && code != ENOTSUP) fail_on_file("write", path, code);
}

bool same_content(const std::filesystem::path& first, const std::filesystem::path& second) {
  std::error_code first_failure;
  std::error_code second_failure;
  if (file_size(first, first_failure) != file_size(second, second_failure)) return false;
  if (first_failure || second_failure) return false;
  std::ifstream left(first, std::ios::binary);
  std::ifstream right(second, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return left && right && std::equal(Bytes(left), Bytes(), Bytes(right), Bytes());
}

bool is_real_folder(const std::filesystem::path& path) {
  return is_directory(symlink_status(path));
}

LockFile::LockFile(std::filesystem::path path) : path_(std::move(path)) {
  for (;;) {
    const int file =
        open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, readable_and_writable);
    if (file < 0) fail_on_file("write in", path_.parent_path(), errno);
    // Any other failure means a file system without locks, which should still take results.
    const bool busy = flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    // The last holder may have removed the file between our opening and our locking it.
    if (!busy && is_still_named(file, path_)) {
      descriptor_ = file;
      return;
    }
    close(file);
    if (busy) return;
  }
}

LockFile::~LockFile() {
  if (!held()) return;
  unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace spinfinity
