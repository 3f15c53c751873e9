#pragma once

#include "engine/solution/result.hpp"
#include "output/report/page.hpp"

namespace spinfinity::report {

/// Whatever the run's coordinates allow: lines, maps of the domain and of the labels, and the
/// equation's own curves.
void add_solution_figures(Page& page, const Result& result);

}  // namespace spinfinity::report
