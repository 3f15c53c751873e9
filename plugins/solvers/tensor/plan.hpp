// Reads an operator as a sum of Kronecker products Q_g x P_g. The Q_g act on the outer axis, and
// must turn triangular together. The P_g act on the inner axis and the fields.
#pragma once

#include <spinfinity/solver.hpp>

#include "solvers/tensor/chebyshev.hpp"

namespace spinfinity::solvers {

/// A factor's values are null if they are all 1.
inline double value_or_one(const double* values, std::size_t i) {
  return values != nullptr ? values[i] : 1;
}

/// diag(values) * matrix, on one axis.
struct Factor {
  const spf_matrix* matrix;
  const double* values;
  double largest_value;
  /// The values as a polynomial, where the plan relies on that.
  Series polynomial{};
};

/// equation[row] += scale * (outer_factors[outer] x inner_factors[inner]) unknown[field].
struct Product {
  std::size_t row, field, outer, inner;
  double scale;
};

struct Side {
  /// An absent axis is one with a single point.
  const spf_axis* axis;
  /// The step from one of its nodes to the next in the host's vectors.
  std::size_t stride;
  /// No two are multiples of each other.
  std::vector<Factor> factors{};
};

struct Plan {
  Side outer, inner;
  std::size_t fields;
  std::vector<Product> products{};
  /// The outer factors are triangular on Chebyshev coefficients. Otherwise there are at most two.
  bool triangular = false;
  /// If set, the inner factors have polynomial values on the Chebyshev grid with these roots.
  std::optional<Series> inner_nodes{};
  /// Time is on the outside, and a Pencil is cheaper than band or dense factors.
  bool by_pencil = false;
  /// The outer factors do not turn triangular, but the inner ones are banded.
  bool by_block_band = false;
  sdk::Cost cost{};

  /// Whether each diagonal block is a band matrix.
  [[nodiscard]] bool banded() const { return inner_nodes || inner.axis->points == 1; }
  /// The unknowns at one outer node.
  [[nodiscard]] std::size_t slice() const { return fields * inner.axis->points; }
};

/// Returns the index of the factor in the side. If a multiple of it is there already, that is
/// used, and `scale` is adjusted.
std::size_t add_factor(Side& side, const spf_factor& factor, double& scale);

bool vanishes(const sdk::Operator& op, const spf_term& term);

/// The cheapest plan, or none and the reason.
std::optional<Plan> make_plan(const sdk::Operator& op, std::string& reason);

}  // namespace spinfinity::solvers
