// How much memory there is, and how the solves that run side by side share it.
#pragma once

#include <cstdint>
#include <string>

#include "foundation/support/monitor.hpp"

namespace spinfinity {

/// The most that this process can hold before the system kills it: the machine's memory, or the
/// limit of a control group.
double physical_memory_bytes();

/// The least of that and the limits that `ulimit` sets.
double usable_memory_bytes();

/// Whether a limit of `ulimit` is the lower one.
bool is_under_ulimit();

/// What this process holds now, without the files that it has mapped. It allocates nothing.
double resident_bytes();

/// The message for an allocation that failed.
std::string out_of_memory();

/// Has the allocator keep memory that is freed, since a fresh page costs more than filling it does.
void keep_freed_memory();

/// The memory of the solve on this thread, which `require_memory` raises.
class MemoryClaim {
 public:
  /// The monitor must outlive it.
  explicit MemoryClaim(const Monitor& monitor);
  ~MemoryClaim();
  MemoryClaim(const MemoryClaim&) = delete;
  MemoryClaim& operator=(const MemoryClaim&) = delete;

  /// Waits until so much fits beside the claims of other threads, or until they have none.
  void raise_to(double bytes);

 private:
  const Monitor& monitor_;
  MemoryClaim* outer_;
  std::int64_t bytes_ = 0;
};

/// Throws, with what is needed, if so much memory could never be had. Otherwise it raises this
/// thread's claim to it.
void require_memory(double bytes, const std::string& user, const std::string& advice);

}  // namespace spinfinity
