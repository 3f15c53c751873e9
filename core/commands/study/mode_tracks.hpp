// Follows each eigenvalue from run to run of a sweep, where its place in the list may change.
#pragma once

#include <complex>

#include "foundation/support/value.hpp"

namespace spinfinity {

class ModeTracks {
 public:
  /// Takes the runs in order. Each that has eigenvalues gains "modes": the same entries, with each
  /// mode at the place that it had when it first appeared, and null for those that have left.
  /// Tracks run along the last key, and begin afresh when another changes.
  void add_modes(Value& run);

 private:
  struct Track {
    std::complex<double> value, slope{};
    double position;
    bool is_open = true, has_slope = false;
  };

  /// For each value, its track, or one past the last.
  [[nodiscard]] std::vector<std::size_t> match(const std::vector<std::complex<double>>& values,
                                               double position) const;

  Value other_settings_;
  std::vector<Track> tracks_;
};

}  // namespace spinfinity
