#pragma once

#include <functional>

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// The name to print for a node. It must give one for every symbol, and may for any other node.
using NodeNamer = std::function<std::string(Expr)>;

/// A formula that parses back to the same value. A callback prints as "@name(...)".
std::string print_formula(const Graph& graph, Expr expr, const NodeNamer& name = {});

}  // namespace spinfinity
