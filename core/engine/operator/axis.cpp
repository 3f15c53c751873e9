#include "engine/operator/axis.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "foundation/expression/evaluation.hpp"

namespace spinfinity {
namespace {

// Newton's method on P[n+1] + w1 P[n] + w2 P[n-1].
template <class Real>
bool polish(Real& x, Evaluation<Real>& at, const BasisFormulas& formulas, int n) {
  const Matrix<Real>& a = at(formulas.a);
  const Matrix<Real>& b = at(formulas.b);
  const Matrix<Real>& c = at(formulas.c);
  const Real& w1 = at(formulas.w1).values[0];
  const Real& w2 = at(formulas.w2).values[0];
  for (int iteration = 0; iteration < 60; ++iteration) {
    std::array<Real, 3> value{1, 0, 0};
    std::array<Real, 3> slope{0, 0, 0};
    for (int k = 0; k <= n; ++k) {
      const Real linear = a.broadcast(0, k) * x + b.broadcast(0, k);
      // P[-1] is zero whatever c is, and c is often 0/0 there.
      const Real back = k > 0 ? c.broadcast(0, k) : Real(0);
      slope = {a.broadcast(0, k) * value[0] + linear * slope[0] - back * slope[1], slope[0],
               slope[1]};
      value = {linear * value[0] - back * value[1], value[0], value[1]};
    }
    const Real step =
        (value[0] + w1 * value[1] + w2 * value[2]) / (slope[0] + w1 * slope[1] + w2 * slope[2]);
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
    if (symbol.kind == Symbol::node_count) return Matrix<Real>::single(n);
    Matrix<Real> indices(1, n + 1);
    for (int k = 0; k <= n; ++k) indices(0, k) = k;
    return indices;
  });
  std::vector<Real> nodes = at(formulas.nodes).values;
  const double slack = 8 * epsilon<Real>();
  for (Real& x : nodes) {
    if (formulas.a != no_expr && !polish(x, at, formulas, n))
      throw broken("a node does not settle on a root");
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
  return nodes;
}

template <class Real>
Axis<Real>::Axis(std::vector<Real> basis_nodes, bool anchored)
    : anchored_(anchored),
      polynomial_(with_anchor(std::move(basis_nodes), anchored)),
      nodes_(all_nodes().begin() + (anchored ? 1 : 0), all_nodes().end()),
      to_chebyshev_(polynomial_.to_chebyshev()) {
  if (anchored) to_chebyshev_ = to_chebyshev_.corner(0, 1);
  matrices_.push_back({0, 0, {}, {}, std::vector<double>(points(), 1)});
}

template <class Real>
std::vector<Real> Axis<Real>::at_edge(int derivative, int edge) const {
  if (!present_) return {Real(1)};
  Matrix<Real> weights = polynomial_.to({Real(edge == SPF_START ? 0 : 1)});
  if (derivative > 0) weights = weights * polynomial_.derivative(derivative);
  return weights.corner(0, anchored_ ? 1 : 0).values;
}

template <class Real>
std::size_t Axis<Real>::matrix(int derivative, int edge) {
  for (std::size_t k = 0; k < matrices_.size(); ++k) {
    if (matrices_[k].derivative == derivative && matrices_[k].edge == edge) return k;
  }
  AxisMatrix<Real> built{derivative, edge};
  if (edge == 0) {
    built.entries = polynomial_.derivative(derivative);
    if (anchored_) built.entries = built.entries.corner(1, 1);
  } else {
    const std::vector<Real> weights = at_edge(derivative, edge);
    built.entries = Matrix<Real>(points(), points());
    for (std::size_t i = 0; i < points(); ++i)
      std::copy(weights.begin(), weights.end(), &built.entries(i, 0));
  }
  // Space is the fast index, so its matrices act from the right.
  if (!anchored_) built.transposed = built.entries.transposed();
  built.row_norms.resize(points());
  for (std::size_t i = 0; i < points(); ++i) {
    for (std::size_t j = 0; j < points(); ++j) built.row_norms[i] += magnitude(built.entries(i, j));
  }
  matrices_.push_back(std::move(built));
  return matrices_.size() - 1;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)    \
  template class Axis<Real>; \
  template std::vector<Real> basis_nodes(const Graph&, const Plugin&, const BasisFormulas&, int);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
