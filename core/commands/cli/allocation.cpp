#include "commands/cli/allocation.hpp"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <new>

#include "foundation/support/memory.hpp"

namespace spinfinity::cli {
namespace {

// For the kernel's tables, the program's code, and what libraries take with malloc.
constexpr double spare_fraction = 0.05;
constexpr double spare_bytes = 4e6;
constexpr double least_between_looks = 2.5e5;
// Other threads allocate too, so each looks again after a small part of what is left.
constexpr double looks_until_full = 64;

double most_resident_bytes = HUGE_VAL;
thread_local double until_next_look = least_between_looks;

void look_for_room(double bytes) {
  double room = most_resident_bytes - resident_bytes();
  if (room < bytes && malloc_trim(0) != 0) room = most_resident_bytes - resident_bytes();
  until_next_look = std::max(least_between_looks, (room - bytes) / looks_until_full);
  if (room < bytes) throw std::bad_alloc();
}

template <class Allocate>
void* if_it_fits(std::size_t size, const Allocate& allocate) {
  const auto bytes = static_cast<double>(size);
  if ((until_next_look -= bytes) < 0) look_for_room(bytes);
  if (void* block = allocate(std::max<std::size_t>(size, 1))) return block;
  throw std::bad_alloc();
}

}  // namespace

void set_up_allocation() {
  // Each page that goes back to the system costs a fault to use again, and a solve frees many.
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_TOP_PAD, 2 << 20);
  // A thread's own arena takes 64 MiB of the addresses that `ulimit -v` counts.
  if (usable_memory_bytes() < physical_memory_bytes()) mallopt(M_ARENA_MAX, 1);
  most_resident_bytes = (1 - spare_fraction) * physical_memory_bytes() - spare_bytes;
  until_next_look = least_between_looks;
}

}  // namespace spinfinity::cli

// AddressSanitizer has operators of its own, with which it finds more.
#ifndef __SANITIZE_ADDRESS__
void* operator new(std::size_t size) { return spinfinity::cli::if_it_fits(size, std::malloc); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return spinfinity::cli::if_it_fits(size, [&](std::size_t bytes) {
    return memalign(static_cast<std::size_t>(alignment), bytes);
  });
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { std::free(block); }
#endif
