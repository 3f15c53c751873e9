// Independent jobs on a few threads. Which thread takes a job never changes its result.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace spinfinity::solvers {

/// How many of `allowed` threads are worth starting for work of about this many seconds.
inline std::size_t threads_worth(std::size_t allowed, double seconds) {
  constexpr double least_seconds_each = 1e-3;
  return std::max<std::size_t>(1, std::min<double>(allowed, seconds / least_seconds_each));
}

/// Calls job(index, worker) for each index below `count`. Worker 0 is the calling thread, and so
/// the only one that may call the host.
template <class Job>
void share_out(std::size_t count, std::size_t threads, const Job& job) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&](std::size_t worker) {
    try {
      for (std::size_t index = next++; index < count; index = next++) job(index, worker);
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> others;
  for (std::size_t worker = 1; worker < std::min(threads, count); ++worker) {
    // If no thread can start, the call is deferred, and then finds no job left.
    others.push_back(std::async(std::launch::async | std::launch::deferred, work, worker));
  }
  work(0);
  for (auto& other : others) other.get();
}

}  // namespace spinfinity::solvers
