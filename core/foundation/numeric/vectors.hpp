// Loops over doubles that are hot enough to need the widest vectors.
#pragma once

#include <cstddef>

namespace spinfinity {

/// The largest magnitude; not finite if any value is not.
double largest(const double* values, std::size_t count);

/// The sum of the magnitudes.
double absolute_sum(const double* values, std::size_t count);

/// y[j] += factor * weights[j] * x[j], where null weights are ones.
void add_scaled(std::size_t count, double factor, const double* weights, const double* x,
                double* y);

/// maxima[j] = max(maxima[j], |factor * x[j]|).
void raise_maxima(std::size_t count, double factor, const double* x, double* maxima);

}  // namespace spinfinity
