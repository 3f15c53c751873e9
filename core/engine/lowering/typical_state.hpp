// A non-linear system has no one set of coefficients. Its order, the directions of its waves and
// the sizes of its terms are read from its linearisation about a state such as it will have.
#pragma once

#include <map>

#include "input/model/model.hpp"

namespace spinfinity {

struct Coefficients;

struct State {
  /// Pairs of a field or a scalar and a function of the coordinates. One that is absent is zero.
  std::map<Expr, Expr> values{};

  /// The expression with the state in the place of the unknowns.
  Expr operator()(Graph& graph, Expr expr) const;
};

/// The data, and else the guesses. `graph` is a copy of the model's.
State stated_state(Graph& graph, const Model& model);

/// Where the data vanish on a face, a wave whose speed they set may go either way. So there are
/// several variants of the nudge, and the first that suits the boundary rows is taken.
inline constexpr int nudge_variants = 4;

/// The state, moved off the special values that data are apt to have. `sizes` has those of the
/// fields, as logarithms to base 2.
State nudged(Graph& graph, const Model& model, State state, const Coefficients& coefficients,
             const std::vector<double>& sizes, int variant);

}  // namespace spinfinity
