// A function from a text table that another code wrote.
#pragma once

#include <string_view>

#include "input/settings/fit.hpp"
#include "input/settings/table_request.hpp"

namespace spinfinity::table {

struct Domain {
  Big start, end;
  bool periodic = false;
};

/// Reads the samples, which must cover the domain, and fits them.
ComplexFit fit_text(std::string_view bytes, const Request& request, const Domain& domain);

}  // namespace spinfinity::table
