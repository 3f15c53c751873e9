#include "foundation/support/parallel.hpp"

#include <mpfr.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "foundation/support/cgroups.hpp"
#include "foundation/support/memory.hpp"

namespace spinfinity {
namespace {

// A thread's stack and the freed memory that it keeps stay after its work, and would be missed by
// a solve that then runs alone.
std::size_t threads_that_fit(std::size_t wanted) {
  constexpr double bytes_for_each = 64e6;
  if (wanted <= 1) return wanted;
  return std::min(wanted, static_cast<std::size_t>(usable_memory_bytes() / bytes_for_each));
}

}  // namespace

unsigned available_cores() {
  cpu_set_t allowed;
  const unsigned cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? CPU_COUNT(&allowed)
                             : std::max(1U, std::thread::hardware_concurrency());
  return static_cast<unsigned>(std::min<double>(cores, std::ceil(group_limits().cores)));
}

void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t)>& body) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::exception_ptr failure;
  std::size_t failed_index = count;
  const auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        body(index);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (index < failed_index) {
          failed_index = index;
          failure = std::current_exception();
        }
      }
    }
  };
  {
    std::vector<std::jthread> workers;
    const std::size_t most = threads_that_fit(std::min<std::size_t>(threads, count));
    try {
      while (workers.size() + 1 < most) {
        workers.emplace_back([&work] {
          work();
          mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);  // MPFR leaks a thread's constants otherwise.
        });
      }
    } catch (const std::system_error&) {
      // Fewer threads give the same result.
    }
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace spinfinity
