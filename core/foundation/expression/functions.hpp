// The operators, constants and functions that formulas and plugins can name.
#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// no_expr if there is no such name. Throws if it takes another number of arguments.
Expr apply_builtin(Graph& graph, std::string_view name, std::span<const Expr> arguments);

std::string_view function_name(Function function);

/// The functions that users can call, without operators and constants.
std::vector<std::string> builtin_function_names();

}  // namespace spinfinity
