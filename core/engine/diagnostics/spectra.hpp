#pragma once

#include "engine/solver/march.hpp"

namespace spinfinity {

/// For each data set, the largest coefficient of the fields that the outputs use.
std::vector<double> coefficient_sizes(const System& system, const Solved& solved);

/// For time and space, the largest magnitude at each degree in one slab, over the chosen fields of
/// the problem and all data sets. Each set is first divided by its entry of `sizes`.
std::array<std::vector<double>, 2> spectra_of(const System& system, const Solved& solved,
                                              std::size_t slab, const std::vector<bool>& chosen,
                                              const std::vector<double>& sizes);

/// The end of a spectrum, relative to the solution's largest coefficient.
struct Tail {
  double level = 0;
  /// By how much the logarithm of the coefficients falls with each degree, before the end.
  double decay = 0;
  bool at_round_off = true;
  /// It falls no faster than j^-6, as the series of a logarithm does.
  bool slow = false;
  /// Its low degrees already fall, as those of a kink do and those of a narrow bump do not.
  bool falls_early = false;
};

/// [slab][time or space]
std::vector<std::array<Tail, 2>> tails_of(const System& system, const Solved& solved);

}  // namespace spinfinity
