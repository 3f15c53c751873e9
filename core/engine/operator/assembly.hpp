#pragma once

#include <map>

#include "engine/operator/operator.hpp"
#include "engine/operator/sampler.hpp"

namespace spinfinity {

/// A row at one edge, as weights of the unknowns and of the initial values, and its sources.
template <class Real>
struct Functional {
  std::vector<Real> of_unknowns, of_initial, sources;

  /// All but the unknowns' share. `column` is empty for a solution that has no source.
  [[nodiscard]] Real known_part(const Real* initial, std::optional<std::size_t> column) const;
};

/// Puts a system on the grid of one slab.
template <class Real>
class Assembly {
 public:
  /// Only the last slab solves for the scalars. The others have their columns, but no such
  /// unknowns.
  Assembly(const System& system, const Slab& slab, Axis<Real>& time, Axis<Real>& space, bool doubt);

  [[nodiscard]] Operator<Real>& op() { return op_; }

  /// Writes the residual that is left when every unknown is zero. `initial` is [field][space node].
  /// `column` is empty for a solution that has no source.
  void constant_part(const Real* initial, std::optional<std::size_t> column, Real* residual);

  Functional<Real> functional(const SystemRow& row);

 private:
  using Values = typename OperatorTerm<Real>::Values;

  void add_equation(std::size_t row);
  void add_boundary_row(const SystemRow& row);
  void add_border();
  /// Adds an expression of each row over the grid, with the boundary rows in their places.
  void add_over_grid(const std::function<Expr(const SystemRow&)>& expression, Real* target);
  /// The expression's values, with those at the replaced nodes of an equation set to zero.
  Values masked(Expr expr, std::size_t row, std::size_t time_points);
  Values shared(Expr expr, const Origin& origin);
  Sampler<Real>& at_edge(int edge);
  [[nodiscard]] std::size_t node_of(const SystemRow& boundary_row) const;

  const System& system_;
  const Slab& slab_;
  Axis<Real>& time_;
  Axis<Real>& space_;
  bool doubt_;
  Sampler<Real> grid_;
  std::array<std::unique_ptr<Sampler<Real>>, 2> edges_;
  std::map<Expr, Values> shared_;
  /// For each equation, the space nodes at which a boundary row replaces it.
  std::vector<std::vector<std::size_t>> replaced_;
  std::vector<Functional<Real>> conditions_;
  Operator<Real> op_;
};

}  // namespace spinfinity
