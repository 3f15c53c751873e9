#include "solvers/lu/openblas.hpp"

#include <dlfcn.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace spinfinity::solvers {
namespace {

bool is_limited(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

// As it loads, it starts a thread for each further core that it sees. So it is shown only one.
void* load_without_threads() {
  cpu_set_t allowed;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(std::max(sched_getcpu(), 0), &one);
  const bool is_confined = sched_getaffinity(0, sizeof allowed, &allowed) == 0 &&
                           sched_setaffinity(0, sizeof one, &one) == 0;
  void* library = dlopen("libopenblas.so.0", RTLD_NOW | RTLD_LOCAL);
  if (is_confined) sched_setaffinity(0, sizeof allowed, &allowed);
  return library;
}

std::optional<OpenBlas> load_openblas() {
  void* library = load_without_threads();
  const auto find = [&]<class Function>(Function*& function, const char* name) {
    function = reinterpret_cast<Function*>(dlsym(library, name));
    return function != nullptr;
  };
  OpenBlas blas{};
  const bool is_whole = library != nullptr && find(blas.dgetrf, "dgetrf_") &&
                        find(blas.dgetrs, "dgetrs_") && find(blas.dlacn2, "dlacn2_") &&
                        find(blas.get_threads, "openblas_get_num_threads") &&
                        find(blas.set_threads, "openblas_set_num_threads");
  return is_whole ? std::optional(blas) : std::nullopt;
}

/// How many of `wanted` further threads the system lets us have at one time.
int threads_that_start(int wanted) {
  std::mutex gate;
  std::vector<std::thread> trial;
  trial.reserve(wanted);
  try {
    const std::lock_guard closed(gate);
    while (std::ssize(trial) < wanted) trial.emplace_back([&] { const std::lock_guard in(gate); });
  } catch (const std::system_error&) {
    // Those that did start are the answer.
  }
  for (std::thread& thread : trial) thread.join();
  // The system counts a thread for a moment longer than it takes to join it.
  std::this_thread::sleep_for(std::chrono::milliseconds(2));
  return static_cast<int>(trial.size());
}

/// Its threads wait for each other by spinning, so more than one to a core is very slow.
int no_more_than_cores(int threads) {
  cpu_set_t allowed;
  if (threads == 1 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return threads;
  return std::min(threads, CPU_COUNT(&allowed));
}

struct ThreadCount {
  std::mutex mutex;
  std::condition_variable vacated;
  int holders = 0, held = 0, found = 0;
  /// The most that OpenBLAS has started, with the caller's. It keeps them.
  int started = 1;
};

ThreadCount& thread_count() {
  static ThreadCount shared;
  return shared;
}

}  // namespace

const OpenBlas* openblas() {
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) return nullptr;
  static const std::optional<OpenBlas> loaded = load_openblas();
  return loaded ? &*loaded : nullptr;
}

BlasThreads::BlasThreads(const OpenBlas& blas, int count) : blas_(blas) {
  count = no_more_than_cores(count);
  ThreadCount& state = thread_count();
  std::unique_lock lock(state.mutex);
  state.vacated.wait(lock, [&] { return state.holders == 0 || state.held == count; });
  if (state.holders == 0) {
    state.found = blas.get_threads();
    state.started = std::max(state.started, state.found);
    if (count > state.started) state.started += threads_that_start(count - state.started);
    state.held = count;
    blas.set_threads(std::min(count, state.started));
  }
  ++state.holders;
}

BlasThreads::~BlasThreads() {
  ThreadCount& state = thread_count();
  const std::lock_guard lock(state.mutex);
  if (--state.holders > 0) return;
  blas_.set_threads(state.found);
  state.vacated.notify_all();
}

}  // namespace spinfinity::solvers
