#include "commands/cli/allocation.hpp"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <new>

#include "foundation/support/memory.hpp"

namespace spinfinity::cli {
namespace {

// For the kernel's tables, the program's code, and what shared libraries take with malloc.
constexpr double spare_fraction = 0.05;
constexpr double spare_bytes = 4e6;
constexpr double least_between_looks = 2.5e5;
// Other threads allocate too, so each looks again after a small part of what is left.
constexpr double looks_until_full = 64;

double most_resident_bytes = HUGE_VAL;
thread_local double until_next_look = least_between_looks;

bool has_room_for(std::size_t size) {
  const auto bytes = static_cast<double>(size);
  if ((until_next_look -= bytes) >= 0) return true;
  double room = most_resident_bytes - resident_bytes();
  if (room < bytes && malloc_trim(0) != 0) room = most_resident_bytes - resident_bytes();
  until_next_look = std::max(least_between_looks, (room - bytes) / looks_until_full);
  return room >= bytes;
}

[[maybe_unused]] void* block_or_throw(void* block) {
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

}  // namespace

void set_up_allocation() {
  // Each page that goes back to the system costs a fault to use again, and a solve frees many.
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, static_cast<int>(std::min(32e6, usable_memory_bytes() / 128)));
  mallopt(M_TOP_PAD, 2 << 20);
  // A thread's own arena takes 64 MiB of the addresses that `ulimit -v` counts.
  if (is_under_ulimit()) mallopt(M_ARENA_MAX, 1);
  most_resident_bytes = (1 - spare_fraction) * physical_memory_bytes() - spare_bytes;
  until_next_look = least_between_looks;
}

}  // namespace spinfinity::cli

using spinfinity::cli::has_room_for;

// The linker sends the program's own calls here, with those of Eigen and of a static HDF5.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {
void* __real_malloc(std::size_t size);
void* __real_realloc(void* block, std::size_t size);

void* __wrap_malloc(std::size_t size) { return has_room_for(size) ? __real_malloc(size) : nullptr; }
void* __wrap_realloc(void* block, std::size_t size) {
  const std::size_t growth = size - std::min(size, malloc_usable_size(block));
  return has_room_for(growth) ? __real_realloc(block, size) : nullptr;
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

// These serve the plugins too. AddressSanitizer has its own, with which it finds more.
#ifndef __SANITIZE_ADDRESS__
void* operator new(std::size_t size) {
  return spinfinity::cli::block_or_throw(__wrap_malloc(std::max<std::size_t>(size, 1)));
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return spinfinity::cli::block_or_throw(
      has_room_for(size) ? memalign(static_cast<std::size_t>(alignment), size) : nullptr);
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { std::free(block); }
#endif
