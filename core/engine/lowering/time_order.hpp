#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// The same problem, of first order in time: u_t and the like become hidden fields of their own.
Model first_order_in_time(Model model);

/// The expression with time derivatives replaced, as far as they can be, through the equations.
/// `graph` is the model's, or a copy of it.
Expr without_time_derivatives(Graph& graph, const Model& model, Expr expr);

}  // namespace spinfinity
