#include "engine/spectrum/real_axis.hpp"

#include "engine/spectrum/contour.hpp"
#include "engine/spectrum/profile_lu.hpp"

namespace spinfinity {
namespace {

// The way to the axis is short, and far from the singular ends.
constexpr int degree_of_descent = 24, most_degree_on_axis = 300;

// The derivatives that fix a solution, at a point of the first coordinate.
std::vector<PencilRow> derivatives_at(const PencilRows& rows, Expr unit) {
  std::vector<PencilRow> pins;
  for (const PencilRow& row : rows.rows) {
    for (int order = 0; row.axis == max_axes && order < row.order(first_space_axis); ++order) {
      const PencilShare share{0, {no_expr, unit}, false, {{{}, row.equation, {0, order}, 0}}};
      pins.push_back({{share}, row.origin, 0, row.equation, first_space_axis});
    }
  }
  return pins;
}

PencilRows pinned(const PencilRows& stated, Expr unit) {
  PencilRows rows{1, stated.fields, stated.axes, derivatives_at(stated, unit),
                  derivatives_at(stated, one)};
  for (const PencilRow& row : stated.rows) {
    if (row.axis != first_space_axis) rows.rows.push_back(row);
  }
  return rows;
}

}  // namespace

RealAxis::RealAxis(Eigenproblem& problem, const Eigenproblem::Sheet& sheet,
                   const std::vector<FoundMode>& modes) {
  Graph& graph = problem.system.graph;
  const Expr unit = graph.unit(first_space_axis);
  const Expr half = graph.rational(1, 2);
  const Expr start = substitute(graph, problem.contour, unit, half);
  const Expr foot = ComplexSplitter(graph)(start).real;
  const Expr way = graph.add(start, graph.multiply(graph.subtract(foot, start), unit));
  const PencilRows& stated = sheet.stated;
  middle_.emplace(
      problem.system,
      on_contour(graph, {1, stated.fields, stated.axes, {}, derivatives_at(stated, half)},
                 problem.contour));
  descent_.emplace(problem.system, on_contour(graph, pinned(stated, zero), way));
  axis_.emplace(problem.system, on_contour(graph, pinned(stated, foot), no_expr));
  for (const FoundMode& found : modes) {
    for (const std::size_t axis : stated.axes)
      n_[axis] = std::max(n_[axis], std::max(found.mode.pair.n, found.mode.other.n)[axis]);
  }
}

RealAxis::Continued RealAxis::operator()(const Eigenpair<double>& pair) {
  const Pencil<double>::Weights weights = weights_at(pair.value, pair.constant);
  const auto solve = [&](Pencils& pencils, int degree, ComplexVector<double>& pins) {
    Resolution n = n_;
    n[first_space_axis] = degree;
    const Pencil<double>& pencil = pencils.operator()<double>(n);
    pins.resize(pencil.rows.size());
    Unknowns<double> found{pencil.degrees, ProfileLu<double>(pencil.matrix(weights)).solve(pins)};
    pins = Pencil<double>::product(pencil.checks, weights, found.values);
    return found;
  };
  const Pencil<double>& middle = middle_->operator()<double>(n_);
  const ComplexVector<double> given =
      Pencil<double>::product(middle.checks, weights, pair.u.on(middle.degrees).values);
  const int degree = std::clamp(n_[first_space_axis], 64, most_degree_on_axis);
  Continued continued{};
  for (const int quarters : {4, 5}) {
    ComplexVector<double> pins = given;
    solve(*descent_, degree_of_descent * quarters / 4, pins);
    (quarters == 4 ? continued.coarse : continued.fine) =
        solve(*axis_, degree * quarters / 4, pins);
  }
  for (const Side side : both_sides) {
    ComplexVector<double> ends = continued.fine.end_values(side);
    add_multiple<double>(ends.size(), {-1, 0}, pair.u.end_values(side).data(), ends.data());
    continued.mismatch += largest_size(ends) / largest_size(continued.fine.values) + 1e-14;
  }
  return continued;
}

}  // namespace spinfinity
