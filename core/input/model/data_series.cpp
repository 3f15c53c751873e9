#include "input/model/data_series.hpp"

#include <algorithm>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/rewrite.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// No mesh should follow more kinks than this.
constexpr std::size_t most_kinks = 64;

/// The engine samples a function at some thousand points along a few lines. A piece with finer
/// detail, as a part of the whole, shows it where to look by steps at its ends.
constexpr double finest_on_a_line = 1.0 / 4096, finest_on_a_plane = 1.0 / 256;

enum class Joint : std::uint8_t { smooth, beside_detail, kink, step };

std::optional<double> centre_of(const Graph& graph, const Axis& axis) {
  if (!axis.has_infinite_end(graph)) return {};
  const Expr finite = graph.is_infinite(axis.start) ? axis.end : axis.start;
  return graph.is_infinite(finite) ? 0 : constant_value<double>(graph, finite);
}

Expr exact_number(Graph& graph, const Big& number) {
  const auto rounded = static_cast<double>(number);
  if (magnitude(as_written(rounded) - number) <= 1e-36 * std::abs(rounded))
    return graph.number(rounded);
  const Expr size = graph.decimal(number.text().substr(number < 0 ? 1 : 0));
  return number < 0 ? graph.negate(size) : size;
}

double bound_of(const PiecewiseSeries& series) {
  double most = 0;
  for (const PiecewiseSeries::Piece& piece : series.pieces()) {
    double sum = 0;
    for (const Big& coefficient : piece.coefficients) sum += magnitude(coefficient);
    most = std::max(most, sum);
  }
  return most;
}

/// The part of the noise that is rounding beside the whole state. Only that may be taken for zero:
/// the rest is a bound, which for a coarse run can exceed the values themselves.
double rounding_in(double noise, const Fit& fit) {
  return std::min({noise, 1e4 * fit.error(), 1e-12 * fit.size});
}

bool has_fine_detail(const Fit& fit, const Index& box, std::size_t axis, double noise) {
  const std::size_t index = offset_of(fit.series.grid(), box);
  const PiecewiseSeries::Piece& piece = fit.series.pieces()[index];
  Extents terms = one_point;
  std::ranges::copy(piece.terms, terms.begin());
  std::size_t degree = 0;
  for_each_index(terms, [&](const Index& term, std::size_t offset) {
    if (magnitude(piece.coefficients[offset]) > 100 * (fit.errors[index] + noise))
      degree = std::max(degree, term[axis]);
  });
  const std::vector<Big>& edges = fit.series.edges()[axis];
  const double share =
      magnitude((edges[box[axis] + 1] - edges[box[axis]]) / (edges.back() - edges.front()));
  return degree > 3 && share < static_cast<double>(degree) *
                                   (piece.terms.size() == 1 ? finest_on_a_line : finest_on_a_plane);
}

/// Compares two neighbours and their first derivatives, with Markov's bound on those of the errors.
Joint joint_between(const Fit& fit, Index box, std::size_t axis, double noise) {
  const Columns<Big>& edges = fit.series.edges();
  Columns<long double> points(edges.size());
  for (std::size_t k = 0; k < edges.size(); ++k) {
    const auto low = static_cast<long double>(edges[k][box[k]]);
    const auto high = static_cast<long double>(edges[k][box[k] + 1]);
    for (const long double fraction : {0.03L, 0.21L, 0.47L, 0.73L, 0.96L})
      points[k].push_back(k == axis ? low : std::lerp(low, high, fraction));
  }
  bool is_detailed = false;
  constexpr int orders_compared = 4;
  std::array<std::vector<long double>, orders_compared> gaps;
  std::array<double, orders_compared> bounds{};
  for (const int side : {1, -1}) {
    Index next = box;
    for (std::size_t& k : next) ++k;
    const PiecewiseSeries piece = fit.series.part(box, next);
    const double width = magnitude(piece.edges()[axis][1] - piece.edges()[axis][0]);
    const double gain = 2 * std::pow(piece.pieces()[0].terms[axis] + 1, 2) / width;
    for (Orders orders{}; orders[axis] < orders_compared; ++orders[axis]) {
      const std::vector<long double> values = piece(points, orders);
      std::vector<long double>& gap = gaps.at(orders[axis]);
      gap.resize(values.size());
      for (std::size_t p = 0; p < values.size(); ++p) gap[p] += side * values[p];
      const double error =
          fit.errors[offset_of(fit.series.grid(), box)] + noise + 4 * epsilon<double>() * fit.size;
      bounds.at(orders[axis]) += 10 * error * std::pow(gain, orders[axis]);
    }
    is_detailed |= has_fine_detail(fit, box, axis, noise);
    --box[axis];
  }
  for (int order = 0; order < orders_compared; ++order) {
    if (largest(gaps.at(order)) > bounds.at(order)) return order == 0 ? Joint::step : Joint::kink;
  }
  return is_detailed ? Joint::beside_detail : Joint::smooth;
}

/// One real function. Its smooth stretches are one call each, and steps choose between them.
class SeriesWriter {
 public:
  SeriesWriter(Graph& graph, const Fit& fit, const std::vector<SeriesArgument>& arguments,
               double noise)
      : graph_(graph), fit_(fit), arguments_(arguments), noise_(noise) {
    const Extents grid = fit.series.grid();
    for (std::size_t axis = 0; axis < arguments.size(); ++axis) {
      values_.push_back(arguments[axis].value);
      std::vector<Joint>& joints = joints_.emplace_back(grid[axis] + 1, Joint::smooth);
      for_each_index(grid, [&](const Index& box, std::size_t /*offset*/) {
        if (box[axis] > 0)
          joints[box[axis]] = std::max(joints[box[axis]], joint_between(fit, box, axis, noise));
      });
      for (const Joint kind : {Joint::beside_detail, Joint::kink}) {
        if (static_cast<std::size_t>(std::ranges::count(joints, kind)) > most_kinks)
          std::ranges::replace(joints, kind, Joint::smooth);
      }
      std::vector<std::size_t>& cuts = cuts_.emplace_back();
      for (std::size_t k = 0; k <= grid[axis]; ++k) {
        if (k == 0 || k == grid[axis] || joints[k] != Joint::smooth) cuts.push_back(k);
      }
    }
  }

  Expression operator()(const PiecewiseSeries& series) const {
    if (series.pieces().size() == 1 && series.pieces()[0].coefficients.size() == 1)
      return wrap(exact_number(graph_, series.pieces()[0].coefficients[0]));
    Extents stretches = one_point;
    for (std::size_t axis = 0; axis < cuts_.size(); ++axis)
      stretches[axis] = cuts_[axis].size() - 1;
    Expression sum = wrap(zero);
    std::vector<Expression> parts;
    std::vector<Expression> windows;
    for_each_index(stretches, [&](const Index& stretch, std::size_t /*offset*/) {
      Index first{};
      Index last{};
      Expression window = wrap(one);
      for (std::size_t axis = 0; axis < cuts_.size(); ++axis) {
        first[axis] = cuts_[axis][stretch[axis]];
        last[axis] = cuts_[axis][stretch[axis] + 1];
        window = window * (step_at(axis, first[axis]) - step_at(axis, last[axis]));
      }
      const auto own = std::make_shared<const Callback>(
          std::make_shared<const PiecewiseSeries>(series.part(first, last)));
      parts.push_back(wrap(graph_.call(own, values_)));
      windows.push_back(window);
    });
    if (cuts_.size() == 1) parts = joined(parts);
    for (std::size_t k = 0; k < parts.size(); ++k) sum = sum + windows[k] * parts[k];
    return cuts_.size() == 1 ? with_exact_zeros(sum) : sum;
  }

  [[nodiscard]] Expression powers() const {
    Expression product = wrap(one);
    for (const std::size_t side : {0, 1}) {
      const Big& edge = side == 0 ? fit_.series.edges()[0].front() : fit_.series.edges()[0].back();
      const Expr own = arguments_[0].ends.at(side);
      const bool is_own =
          same_point(constant_value<double>(graph_, own), static_cast<double>(edge));
      const Expression distance =
          wrap(values_[0]) - wrap(is_own ? own : exact_number(graph_, edge));
      product = product * wrap(graph_.power(side == 0 ? distance : -distance,
                                            graph_.number(fit_.powers.at(side))));
    }
    return product;
  }

 private:
  [[nodiscard]] Expression wrap(Expr expr) const { return {&graph_, expr}; }

  // Where there is no step the two sides must meet exactly, or the engine would see one. The less
  // accurate side tilts to close the gap.
  [[nodiscard]] std::vector<Expression> joined(const std::vector<Expression>& parts) const {
    const auto edge = [&](std::size_t k) {
      return wrap(exact_number(graph_, fit_.series.edges()[0][cuts_[0][k]]));
    };
    std::vector<Expression> tilted = parts;
    for (std::size_t k = 1; k < parts.size(); ++k) {
      const std::size_t piece = cuts_[0][k];
      if (joints_[0][piece] == Joint::step) continue;
      const bool is_right = fit_.errors[piece] > fit_.errors[piece - 1];
      const auto on_the_edge = [&](std::size_t part) {
        return wrap(graph_.call(graph_.callback_of(parts[part]), std::array{edge(k).expr}));
      };
      const std::size_t own = is_right ? k : k - 1;
      const Expression far = edge(is_right ? k + 1 : k - 1);
      tilted[own] = tilted[own] + (on_the_edge(is_right ? k - 1 : k) - on_the_edge(own)) *
                                      ((wrap(values_[0]) - far) / (edge(k) - far));
    }
    return tilted;
  }

  // An equation may divide by the distance from an end, or ask whether the function vanishes there.
  // So a value on an end that cannot be told from zero is made zero.
  [[nodiscard]] Expression with_exact_zeros(Expression sum) const {
    const std::array<Expr, 2>& ends = arguments_[0].ends;
    const Expr symbol = graph_.coordinate(arguments_[0].axis->index);
    const std::vector<Big>& edges = fit_.series.edges()[0];
    Expression result = sum;
    for (std::size_t side = 0; side < 2 && values_[0] == symbol; ++side) {
      const std::size_t piece = side == 0 ? 0 : fit_.errors.size() - 1;
      // The error of a sliver at a singular end must not spread over the domain.
      if (edges[piece + 1] - edges[piece] < 1e-6 * (edges.back() - edges.front())) continue;
      const double error = fit_.errors[piece] + rounding_in(noise_, fit_);
      const auto end = constant_value<long double>(graph_, ends.at(side));
      if (error > 1e-4 * fit_.size || std::abs(fit_.series(Columns<long double>{{end}})[0]) > error)
        continue;
      const Expression other = wrap(ends.at(1 - side));
      result = result - wrap(substitute(graph_, sum, symbol, ends.at(side))) *
                            ((wrap(symbol) - other) / (wrap(ends.at(side)) - other));
    }
    return result;
  }

  // 0 before an edge of the series, and 1 after it.
  [[nodiscard]] Expression step_at(std::size_t axis, std::size_t edge) const {
    if (edge == 0 || edge == cuts_[axis].back()) return wrap(edge == 0 ? one : zero);
    return (wrap(values_[axis]) - wrap(exact_number(graph_, fit_.series.edges()[axis][edge])))
        .call(Function::heaviside);
  }

  Graph& graph_;
  const Fit& fit_;
  const std::vector<SeriesArgument>& arguments_;
  double noise_;
  std::vector<Expr> values_;
  /// For each argument: the kind of each edge, and the edges of the smooth stretches.
  Columns<Joint> joints_;
  Columns<std::size_t> cuts_;
};

}  // namespace

SeriesArgument::SeriesArgument(Graph& graph, const Axis& along)
    : SeriesArgument(graph, along, centre_of(graph, along)) {}

SeriesArgument::SeriesArgument(Graph& graph, const Axis& along, std::optional<double> about)
    : axis(&along),
      centre(about),
      value(graph.coordinate(along.index)),
      ends{along.start, along.end} {
  if (along.sign < 0) std::swap(ends[0], ends[1]);
  if (!about) return;
  const Expression middle{&graph, graph.number(*about)};
  const auto image = [&](Expr x) {
    return 2 *
           ((middle.with(x) - middle) / middle.with(graph.number(scale()))).call(Function::atan) /
           middle.with(graph.pi());
  };
  value = image(value);
  for (const std::size_t side : {0, 1}) {
    Expr& end = ends.at(side);
    end = graph.is_infinite(end) ? (side == 0 ? minus_one : one)
          : end == middle        ? zero
                                 : image(end).expr;
  }
}

Expr series_expression(Graph& graph, const ComplexFit& fit,
                       const std::vector<SeriesArgument>& arguments, double noise, bool has_error) {
  Expression sum{&graph, zero};
  for (std::size_t k = 0; k < fit.size(); ++k) {
    if (fit[k].series.is_zero() && (!has_error || fit[k].error() == 0)) continue;
    if (noise > 0 && bound_of(fit[k].series) <= rounding_in(noise, fit[k])) continue;
    const SeriesWriter write(graph, fit[k], arguments, noise);
    Expression part = write(fit[k].series);
    if (has_error)
      part = part + sum.with(graph.symbol({Symbol::other_fit})) * write(fit[k].deviation);
    sum = sum + sum.with(k == 0 ? one : graph.imaginary_unit()) * write.powers() * part;
  }
  return sum;
}

}  // namespace spinfinity
