// From a table's bytes to its samples.
#pragma once

#include <string_view>

#include "foundation/numeric/big.hpp"
#include "input/settings/table_request.hpp"

namespace spinfinity::table {

template <class Real>
struct Sample {
  Real position, value, imaginary;
};

/// At least two, by ascending position, and none twice.
struct Samples {
  std::vector<Sample<double>> rounded{};
  /// The same with the digits of the request, unless the table holds printed doubles.
  std::vector<Sample<Big>> precise{};
};

/// A table that could be read in two ways is refused.
Samples read_samples(std::string_view bytes, const Request& request);

}  // namespace spinfinity::table
