// Solvers work in double.
#pragma once

#include <map>

#include "engine/discrete/slab_operator.hpp"

namespace spinfinity {

/// Rounds operators, and keeps the rounded matrices of their axes for as long as it lives.
class Rounding {
 public:
  template <class Real>
  SlabOperator<double> operator()(const SlabOperator<Real>& op);

 private:
  template <class Real>
  const AxisMatrices<double>* axis(const AxisMatrices<Real>& precise);

  std::map<const void*, AxisMatrices<double>> axes_;
};

/// Whether one factorisation serves both, given that solutions are refined.
bool nearly_equal(const CellOperator<double>& a, const CellOperator<double>& b);
bool nearly_equal(const SlabOperator<double>& a, const SlabOperator<double>& b);

}  // namespace spinfinity
