// The nodes of a cell along one axis, and the matrices on them.
#pragma once

#include <map>

#include "foundation/numeric/array.hpp"
#include "foundation/numeric/polynomials.hpp"
#include "input/model/model.hpp"

namespace spinfinity {

/// A basis's n + 1 nodes, ascending in [0, 1]. Nodes that are unfit are the plugin's fault.
template <class Real>
std::vector<Real> basis_nodes(const Graph& graph, const Plugin& basis,
                              const BasisFormulas& formulas, int n);

/// It acts on the unknowns, and is empty for the identity.
template <class Real>
struct AxisMatrix : LineMap<Real> {
  int derivative = 0;
  /// 0, or the edge of abi.h at which every row takes the derivative.
  int edge = 0;
  /// The sum of each row's magnitudes.
  std::vector<double> row_norms{};
};

/// What an operator needs of an axis.
template <class Real>
struct AxisMatrices {
  bool present = false;
  /// In time the unknown is the change since the start, so the start is no node.
  bool anchored = false;
  std::vector<Real> nodes{};
  /// From the unknowns to Chebyshev coefficients, of which there is one more if it is anchored.
  LineMap<Real> to_chebyshev{};
  /// The first is the identity.
  std::vector<AxisMatrix<Real>> matrices{};

  [[nodiscard]] std::size_t points() const { return present ? nodes.size() : 1; }
};

template <class Real>
class Collocation : public AxisMatrices<Real> {
 public:
  /// An axis that the problem lacks.
  Collocation();
  Collocation(std::vector<Real> basis_nodes, bool is_anchored);

  /// With the start of time.
  [[nodiscard]] const std::vector<Real>& all_nodes() const { return polynomial_.nodes(); }

  /// The weights of the unknowns in a derivative at each of some units, one to a row.
  Matrix<Real> weights(int derivative, const std::vector<Real>& units);

  /// The index of a matrix, which is built when first asked for.
  std::size_t matrix(int derivative, int edge = 0);

 private:
  const Matrix<Real>& on_all_nodes(int derivative);

  Interpolation<Real> polynomial_;
  std::map<int, Matrix<Real>> derivatives_;
};

}  // namespace spinfinity
