// Formulas that cancel, such as a function less the start of its power series.
#pragma once

#include "foundation/expression/evaluation.hpp"

namespace spinfinity {

/// The values of `expr` in the evaluation `own`, each worked out with as many more bits as it loses
/// to rounding. The symbols' values are taken to be exact. A value that is negligible beside the
/// others is right only beside them.
template <class Real>
Array<Real> with_guard_digits(const Graph& graph, Expr expr, Evaluation<Real>& own,
                              Evaluation<Real>* beside);

/// About how much `values` has lost to rounding in each value of `expr`; 0 where that is unknown.
template <class Real>
Array<long double> rounding_errors(const Graph& graph, Expr expr, Evaluation<Real>& values);

}  // namespace spinfinity
