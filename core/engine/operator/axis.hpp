// One direction of the grid: its nodes and its matrices.
#pragma once

#include "foundation/numeric/polynomials.hpp"
#include "input/model/problem.hpp"

namespace spinfinity {

/// A basis's n + 1 nodes, ascending in [0, 1]. Nodes that are unfit are the plugin's fault.
template <class Real>
std::vector<Real> basis_nodes(const Graph& graph, const Plugin& basis,
                              const BasisFormulas& formulas, int n);

template <class Real>
struct AxisMatrix {
  int derivative;
  /// 0, or the edge at which every row takes the derivative.
  int edge;
  /// On the unknowns; empty for the identity.
  Matrix<Real> entries{}, transposed{};
  /// The sum of each row's magnitudes.
  std::vector<double> row_norms{};
};

/// In time the unknown is the change since the start, so the start is no node.
template <class Real>
class Axis {
 public:
  /// A coordinate that the problem lacks: one node, and no derivative.
  Axis() : Axis({Real(0)}, false) { present_ = false; }
  Axis(std::vector<Real> basis_nodes, bool anchored);

  [[nodiscard]] bool present() const { return present_; }
  [[nodiscard]] bool anchored() const { return anchored_; }
  [[nodiscard]] const std::vector<Real>& nodes() const { return nodes_; }
  [[nodiscard]] std::size_t points() const { return nodes_.size(); }
  /// With the start of time.
  [[nodiscard]] const std::vector<Real>& all_nodes() const { return polynomial_.nodes(); }

  /// From the unknowns to all_nodes().size() Chebyshev coefficients.
  [[nodiscard]] const Matrix<Real>& to_chebyshev() const { return to_chebyshev_; }
  /// The weights of the unknowns in a derivative at an edge.
  [[nodiscard]] std::vector<Real> at_edge(int derivative, int edge) const;

  /// The index of a matrix, which is built when first asked for.
  std::size_t matrix(int derivative, int edge = 0);
  [[nodiscard]] const std::vector<AxisMatrix<Real>>& matrices() const { return matrices_; }

 private:
  bool present_ = true, anchored_;
  Interpolation<Real> polynomial_;
  std::vector<Real> nodes_;
  Matrix<Real> to_chebyshev_;
  std::vector<AxisMatrix<Real>> matrices_;
};

}  // namespace spinfinity
