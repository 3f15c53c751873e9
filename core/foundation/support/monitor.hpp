#pragma once

#include <chrono>
#include <functional>
#include <string_view>

#include "foundation/support/error.hpp"

namespace spinfinity {

/// How long work reports progress and learns that it should stop. Both may be called from any
/// thread, and often.
struct Monitor {
  std::function<void(std::string_view stage, double fraction)> progress{};
  std::function<bool()> interrupted{};

  /// Throws if the user has interrupted.
  void poll() const {
    if (interrupted && interrupted()) throw Error(Status::interrupted, "interrupted");
  }
  void report(std::string_view stage, double fraction) const {
    poll();
    if (progress) progress(stage, fraction);
  }
};

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace spinfinity
