#include "engine/discrete/collocation.hpp"

#include <algorithm>
#include <utility>

#include "foundation/expression/evaluation.hpp"

namespace spinfinity {
namespace {

// Newton's method on P[n+1] + w1 P[n] + w2 P[n-1], with the roots that were found divided out.
template <class Real>
bool polish(Real& x, std::span<const Real> found, Evaluation<Real>& at,
            const BasisFormulas& formulas, int n) {
  const Array<Real>& a = at(formulas.a);
  const Array<Real>& b = at(formulas.b);
  const Array<Real>& c = at(formulas.c);
  const Real& w1 = at(formulas.w1).values[0];
  const Real& w2 = at(formulas.w2).values[0];
  for (int iteration = 0; iteration < 60 + 4 * n; ++iteration) {
    std::array<Real, 3> value{1, 0, 0};
    std::array<Real, 3> slope{0, 0, 0};
    for (int k = 0; k <= n; ++k) {
      const Real linear = a.at(k) * x + b.at(k);
      // P[-1] is zero whatever c is, and c is often 0/0 there.
      const Real back = k > 0 ? c.at(k) : Real(0);
      slope = {a.at(k) * value[0] + linear * slope[0] - back * slope[1], slope[0], slope[1]};
      value = {linear * value[0] - back * value[1], value[0], value[1]};
    }
    const Real height = value[0] + w1 * value[1] + w2 * value[2];
    Real repulsion = 0;
    for (const Real& root : found) repulsion += 1 / (x - root);
    const Real step = height / (slope[0] + w1 * slope[1] + w2 * slope[2] - height * repulsion);
    x -= step;
    if (magnitude(step) <= 16 * epsilon<Real>()) return true;
  }
  return false;
}

template <class Real>
std::vector<Real> with_anchor(std::vector<Real> nodes, bool anchored) {
  if (anchored && nodes.front() > 0) nodes.insert(nodes.begin(), Real(0));
  return nodes;
}

}  // namespace

template <class Real>
std::vector<Real> basis_nodes(const Graph& graph, const Plugin& basis,
                              const BasisFormulas& formulas, int n) {
  const auto broken = [&](const std::string& fault) {
    return Error(Status::broken_plugin, "the plugin " + basis.path.string() +
                                            " is broken: at n = " + std::to_string(n) + ", " +
                                            fault);
  };
  Evaluation<Real> at(graph, [n](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
    if (symbol.kind == Symbol::node_count) return Array<Real>::single(n);
    std::vector<Real> indices(n + 1);
    for (int k = 0; k <= n; ++k) indices[k] = k;
    return Array<Real>::list(std::move(indices));
  });
  std::vector<Real> nodes = at(formulas.nodes).values;
  const double slack = 8 * epsilon<Real>();
  for (std::size_t k = 0; formulas.a != no_expr && k < nodes.size(); ++k) {
    if (!polish<Real>(nodes[k], {nodes.data(), k}, at, formulas, n))
      throw broken("a node does not settle on a root");
  }
  for (Real& x : nodes) {
    if (!(magnitude(x) <= 1 + std::max(slack, 1e-15))) throw broken("a node lies outside [-1, 1]");
    x = (1 + x) / 2;
    if (x < slack) x = 0;
    if (1 - x < slack) x = 1;
  }
  std::sort(nodes.begin(), nodes.end());
  const auto coincide = [](const Real& a, const Real& b) { return b - a < 1e-14; };
  if (std::ssize(nodes) != n + 1 ||
      std::adjacent_find(nodes.begin(), nodes.end(), coincide) != nodes.end()) {
    throw broken("two of its nodes coincide");
  }
  // Near 0 these have all their digits, and on them the transform to coefficients is plain.
  std::vector<Real> extrema = chebyshev_extrema<Real>(n);
  const auto agree = [&](const Real& a, const Real& b) { return magnitude(a - b) <= slack; };
  return std::ranges::equal(nodes, extrema, agree) ? extrema : nodes;
}

template <class Real>
Collocation<Real>::Collocation() : polynomial_({}) {
  this->matrices.push_back({{}, 0, 0, {1.0}});
}

template <class Real>
Collocation<Real>::Collocation(std::vector<Real> basis_nodes, bool is_anchored)
    : AxisMatrices<Real>{true, is_anchored},
      polynomial_(with_anchor(std::move(basis_nodes), is_anchored)) {
  const std::size_t skipped = is_anchored ? 1 : 0;
  this->nodes.assign(all_nodes().begin() + skipped, all_nodes().end());
  Matrix<Real>& series = this->to_chebyshev.matrix = polynomial_.to_chebyshev();
  if (is_anchored) {
    series = series.corner(0, 1);
  } else {
    this->to_chebyshev.transposed = series.transposed();
  }
  this->matrices.push_back({{}, 0, 0, std::vector<double>(this->points(), 1)});
}

template <class Real>
const Matrix<Real>& Collocation<Real>::on_all_nodes(int derivative) {
  Matrix<Real>& known = derivatives_[derivative];
  if (known.empty()) known = polynomial_.derivative(derivative);
  return known;
}

template <class Real>
Matrix<Real> Collocation<Real>::weights(int derivative, const std::vector<Real>& units) {
  Matrix<Real> all = polynomial_.to(units);
  if (derivative == 0) return this->anchored ? all.corner(0, 1) : all;
  // Row by row, since a product in slices is accurate only relative to its largest entries, and
  // most units are nodes.
  const Matrix<Real>& at_nodes = on_all_nodes(derivative);
  Matrix<Real> result(all.rows, all.columns);
  for (std::size_t i = 0; i < all.rows; ++i) {
    for (std::size_t k = 0; k < all.columns; ++k) {
      for (std::size_t j = 0; all(i, k) != 0 && j < all.columns; ++j)
        result(i, j) += all(i, k) * at_nodes(k, j);
    }
  }
  return this->anchored ? result.corner(0, 1) : result;
}

template <class Real>
std::size_t Collocation<Real>::matrix(int derivative, int edge) {
  auto& known = this->matrices;
  for (std::size_t k = 0; k < known.size(); ++k) {
    if (known[k].derivative == derivative && known[k].edge == edge) return k;
  }
  const std::size_t count = this->points();
  AxisMatrix<Real> built{{}, derivative, edge, std::vector<double>(count)};
  if (edge == 0) {
    const Matrix<Real>& all = on_all_nodes(derivative);
    built.matrix = this->anchored ? all.corner(1, 1) : all;
  } else {
    const std::vector<Real> row = weights(derivative, {Real(edge == SPF_START ? 0 : 1)}).values;
    built.matrix = Matrix<Real>(count, count);
    for (std::size_t i = 0; i < count; ++i) std::copy(row.begin(), row.end(), &built.matrix(i, 0));
  }
  if (!this->anchored) built.transposed = built.matrix.transposed();
  for (std::size_t i = 0; i < count; ++i) {
    double norm = 0;
    if constexpr (std::is_same_v<Real, double>) {
      norm = absolute_sum(&built.matrix(i, 0), count);
    } else {
      for (std::size_t j = 0; j < count; ++j) norm += magnitude(built.matrix(i, j));
    }
    built.row_norms[i] = norm;
  }
  known.push_back(std::move(built));
  return known.size() - 1;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)           \
  template class Collocation<Real>; \
  template std::vector<Real> basis_nodes(const Graph&, const Plugin&, const BasisFormulas&, int);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
