// A solution as the input of another run.
#pragma once

#include "engine/solution/solution.hpp"
#include "input/settings/supplier.hpp"

namespace spinfinity {

/// Reads a formula of the solution's outputs and coordinates, such as "dtau(psi)", into its graph.
Expr read_output_formula(Solution& solution, const Value& formula);

/// The setting's `output`, as a function of the coordinates that its `at` leaves free. The name may
/// also be that of data, as u_t is. Nothing if the solution has no such name.
std::optional<GivenFunction> solution_function(Solution solution, const Value& setting,
                                               const Need& need);

}  // namespace spinfinity
