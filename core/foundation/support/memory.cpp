#include "foundation/support/memory.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <thread>
#include <utility>

#include "foundation/support/cgroups.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// A claim leaves out the earlier attempts that its run keeps, so solves share only this much.
constexpr double shared_fraction = 0.5;

std::atomic<std::int64_t> claimed_bytes = 0;
thread_local MemoryClaim* current_claim = nullptr;

double page_bytes() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }

}  // namespace

double physical_memory_bytes() {
  static const double bytes =
      std::min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page_bytes(), group_limits().bytes);
  return bytes;
}

double usable_memory_bytes() {
  double bytes = physical_memory_bytes();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return bytes;
}

bool is_under_ulimit() { return usable_memory_bytes() < physical_memory_bytes(); }

double resident_bytes() {
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  std::array<char, 128> text{};
  const bool is_read = read(file, text.data(), text.size() - 1) > 0;
  close(file);
  // In pages: the size, what is resident, and how much of that is files.
  std::array<long, 3> pages{};
  char* next = text.data();
  for (long& count : pages) count = std::strtol(next, &next, 10);
  return is_read ? static_cast<double>(pages[1] - pages[2]) * page_bytes() : 0;
}

std::string out_of_memory() {
  return "out of memory: only " + bytes_text(usable_memory_bytes()) + " can be had";
}

// glibc raises its thresholds to the largest block that it has seen freed. Unlike mallopt, this
// overrides no setting of a program that we are a part of.
void keep_freed_memory() {
  constexpr std::size_t bytes = std::size_t{16} << 20U;
  void* volatile block = std::malloc(bytes);
  std::free(block);
}

MemoryClaim::MemoryClaim(const Monitor& monitor)
    : monitor_(monitor), outer_(std::exchange(current_claim, this)) {}

MemoryClaim::~MemoryClaim() {
  claimed_bytes -= bytes_;
  current_claim = outer_;
}

void MemoryClaim::raise_to(double bytes) {
  // A solve inside another must not wait for it.
  if (outer_ != nullptr) return outer_->raise_to(bytes);
  const auto wanted = static_cast<std::int64_t>(bytes);
  if (wanted <= bytes_) return;
  // A thread that waits has no claim, so no two can wait for each other.
  claimed_bytes -= std::exchange(bytes_, 0);
  for (std::int64_t others = 0; !claimed_bytes.compare_exchange_weak(others, others + wanted);) {
    if (static_cast<double>(others + wanted) <= shared_fraction * usable_memory_bytes()) continue;
    monitor_.poll();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    others = 0;
  }
  bytes_ = wanted;
}

void require_memory(double bytes, const std::string& user, const std::string& advice) {
  if (const double usable = usable_memory_bytes(); bytes >= usable) {
    throw Error(Status::system, user + " would need " + bytes_text(bytes) +
                                    " of memory, but only " + bytes_text(usable) + " can be had; " +
                                    advice);
  }
  if (current_claim != nullptr) current_claim->raise_to(bytes);
}

}  // namespace spinfinity
