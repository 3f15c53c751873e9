#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "foundation/support/error.hpp"

namespace spinfinity::table {

struct Sample {
  double position, value;
};

/// Which columns to read, and what errors call the table.
struct Request {
  std::string source;
  std::string column;
  std::string coordinate;
  Origin named_at{};
};

/// At least two samples, by ascending position, none twice. A table that could be read in two ways
/// is refused.
std::vector<Sample> read_samples(std::string_view bytes, const Request& request);

}  // namespace spinfinity::table
