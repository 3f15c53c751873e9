// The sizes of an expansion's Chebyshev coefficients, and how they fall with the degree.
#pragma once

#include "engine/accuracy/history.hpp"
#include "engine/solution/solution.hpp"

namespace spinfinity {

/// [set][field], the largest coefficient; 0 for a field that the outputs do not use.
std::vector<double> coefficient_sizes(const System& system, const Expansion& expansion);

/// Raises such sizes to those of one cell.
void include_sizes(const System& system, const Expansion& expansion, std::size_t cell,
                   std::vector<double>& sizes);

/// What each field is measured against, given sizes in that layout: its own size, or that of what
/// drives it if that is more, since its rounding comes from there.
std::vector<double> measures_of(const System& system, std::vector<double> sizes);

/// For each axis, the largest magnitude at each degree in one cell. Each field of each set is first
/// multiplied by its weight, which may be 0.
PerAxis<std::vector<double>> spectra_of(const Layout& layout, const Numbers& cell,
                                        const std::vector<double>& weights);

/// The reciprocals of the measures.
std::vector<double> weights_of(const System& system, const std::vector<double>& sizes);

Tails tails_of(const System& system, const Expansion& expansion);

/// Raises each entry of `most` to that of `values`.
void include(const std::vector<double>& values, std::vector<double>& most);

}  // namespace spinfinity
