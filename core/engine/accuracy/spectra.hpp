#pragma once

#include "engine/accuracy/history.hpp"
#include "engine/methods/method.hpp"

namespace spinfinity {

/// For each data set, the largest coefficient of the fields that the outputs use.
std::vector<double> coefficient_sizes(const System& system, const Expansion& expansion);

/// For each axis, the largest magnitude at each degree in one slab, over the chosen fields of the
/// model, all domains and all data sets. Each set is first divided by its entry of `sizes`.
PerAxis<std::vector<double>> spectra_of(const System& system, const Expansion& expansion,
                                        std::size_t slab, const std::vector<bool>& chosen,
                                        const std::vector<double>& sizes);

Tails tails_of(const System& system, const Expansion& expansion);

}  // namespace spinfinity
