#include "engine/mesh/breaks.hpp"

#include <algorithm>

#include "engine/mesh/steps.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/rewrite.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

class BreakFinder {
 public:
  BreakFinder(Graph& graph, const Model& model, const Axis& axis)
      : graph_(graph), model_(model), axis_(axis), moves_(grid_moves(graph, axis)) {}

  std::vector<Expr> points(Breaks which, const AxisCuts& added) {
    for (const Row& row : model_.rows) {
      if (row.kind == SPF_ROW_CONSTRAINT) continue;
      if (row.place.kind == Place::point && row.place.axis == axis_.index) add_point_row(row);
      if (row.until != no_expr && axis_.role == Role::time) found_.push_back(row.until);
      add(delta_points(graph_, model_, axis_, row));
    }
    // A given n is for the whole axis, which then stays uncut, unless the run file sets `domains`.
    const bool has_domains = axis_.settings.find("domains") != nullptr;
    if (which == Breaks::helpful && !moves_ && (has_domains || !axis_.n_is_fixed)) {
      add_rough_points(std::array{Function::heaviside, Function::flat});
      // sign and abs never make the first cut of a lone finite axis: a run file that gives a result
      // of format 1 must go on doing so.
      if (has_domains || added.begun || !found_.empty() || model_.space().size() > 1 ||
          axis_.has_infinite_end(graph_)) {
        add_rough_points(std::array{Function::sign, Function::abs, Function::extreme});
      }
      if (added.begun) add_rough_data();
    }
    if (found_.empty() && axis_.breaks.empty()) cut_the_whole_line();
    if (found_.empty() && added.cuts.empty()) return axis_.breaks;
    add(axis_.breaks);
    add_cuts(added.cuts);
    return in_order();
  }

 private:
  [[nodiscard]] double value(Expr constant) const {
    return constant_value<double>(graph_, constant);
  }
  void add(const std::vector<Expr>& points) {
    found_.insert(found_.end(), points.begin(), points.end());
  }

  // Of points that only rounding tells apart, the first found is the exact one.
  [[nodiscard]] std::vector<Expr> in_order() const {
    std::vector<std::pair<double, std::size_t>> sorted;
    for (std::size_t k = 0; k < found_.size(); ++k)
      sorted.emplace_back(axis_.sign * value(found_[k]), k);
    std::sort(sorted.begin(), sorted.end());
    std::vector<Expr> points;
    for (auto first = sorted.begin(); first != sorted.end();) {
      std::size_t earliest = first->second;
      const double place = first->first;
      for (; first != sorted.end() && same_point(first->first, place); ++first)
        earliest = std::min(earliest, first->second);
      points.push_back(found_[earliest]);
    }
    return points;
  }

  void add_point_row(const Row& row) {
    if (moves_) {
      refuse(row.origin, "the map '" + axis_.map_names() +
                             "' moves the grid, so a row cannot stay at an interior point");
    }
    if (holds_jump(graph_, row.residual)) found_.push_back(row.place.position);
  }

  void add_rough_points(std::span<const Function> functions) {
    for (const Row& row : model_.rows) {
      const bool along = row.place.kind == Place::everywhere || row.place.kind == Place::whole ||
                         row.place.axis != axis_.index;
      if (row.kind == SPF_ROW_CONSTRAINT || !along) continue;
      try {
        add(rough_points(graph_, model_, axis_, row.residual, functions));
      } catch (const ExpressionError& error) {
        refuse(row.origin, error.what());
      }
    }
  }

  void add_rough_data() {
    for (const Field& field : model_.fields) {
      if (axis_.role == Role::space && !field.initial.empty())
        add(rough_points(graph_, model_, axis_, field.initial[0], piecewise_functions));
    }
  }

  // A cut is dropped if an exact point lies within its slack.
  void add_cuts(const std::vector<Cut>& cuts) {
    std::vector<double> exact(found_.size());
    std::ranges::transform(found_, exact.begin(), [&](Expr point) { return value(point); });
    std::ranges::sort(exact);
    for (const Cut& cut : cuts) {
      const auto next = std::ranges::lower_bound(exact, cut.position - cut.slack);
      if (next == exact.end() || *next > cut.position + cut.slack) found_.push_back(simplest(cut));
    }
  }

  // A binary fraction of the equal pieces so far if there is one, so that equal pieces are exactly
  // equal and share one factorisation. Otherwise the shortest decimal.
  Expr simplest(const Cut& cut) {
    const double start = value(axis_.start);
    const double length = value(axis_.end) - start;
    for (std::int64_t parts = std::ssize(axis_.breaks) + 1;
         std::isfinite(length) && parts <= 1 << 20; parts *= 2) {
      const double step = length / static_cast<double>(parts);
      const double steps = std::round((cut.position - start) / step);
      if (std::abs(start + steps * step - cut.position) > cut.slack) continue;
      return graph_.add(axis_.start, graph_.multiply(graph_.subtract(axis_.end, axis_.start),
                                                     graph_.rational(std::llround(steps), parts)));
    }
    for (int digits = 1; digits < 17; ++digits) {
      const double rounded = to_double(Big(cut.position).text(digits));
      if (std::abs(rounded - cut.position) <= cut.slack) return graph_.number(rounded);
    }
    return graph_.number(cut.position);
  }

  // The stand-in for a row that is at no end needs a face on which the solution has not decayed.
  void cut_the_whole_line() {
    const auto is_inside = [&](const Row& row) {
      return row.kind == SPF_ROW_BOUNDARY &&
             (row.place.kind == Place::whole ||
              (row.place.kind == Place::point && row.place.axis == axis_.index));
    };
    const auto row = std::ranges::find_if(model_.rows, is_inside);
    if (row != model_.rows.end() && graph_.is_infinite(axis_.start) &&
        graph_.is_infinite(axis_.end))
      found_.push_back(row->place.kind == Place::point ? row->place.position : zero);
  }

  Graph& graph_;
  const Model& model_;
  const Axis& axis_;
  bool moves_;
  std::vector<Expr> found_;
};

}  // namespace

bool holds_jump(const Graph& graph, Expr expr) {
  bool found = false;
  for_each_node(graph, {&expr, 1}, trait::non_local,
                [&](Expr part) { found |= graph[part].op == Op::jump; });
  return found;
}

std::vector<Expr> break_points(Graph& graph, const Model& model, const Axis& axis, Breaks which,
                               const AxisCuts& added) {
  return BreakFinder(graph, model, axis).points(which, added);
}

}  // namespace spinfinity
