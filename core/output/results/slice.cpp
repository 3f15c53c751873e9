#include "output/results/slice.hpp"

#include <algorithm>
#include <cmath>

#include "engine/solution/charts.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

/// A formula may have commas between its arguments.
std::vector<std::string_view> split_outside_brackets(std::string_view text) {
  std::vector<std::string_view> items;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (at == text.size() || (text[at] == ',' && depth == 0)) {
      items.push_back(trimmed(text.substr(start, at - start)));
      start = at + 1;
    } else if (text[at] == '(' || text[at] == '[') {
      ++depth;
    } else if (text[at] == ')' || text[at] == ']') {
      --depth;
    }
  }
  return items;
}

Value parse_number(std::string_view text) {
  const Value value = parse_setting(trimmed(text));
  return value.is_number() || value.is_text() ? value : Value(std::string(text));
}

Value parse_number_or_range(std::string_view text) {
  const std::size_t dots = text.find("..");
  if (dots == std::string_view::npos) return parse_number(text);
  return Value::array({parse_number(text.substr(0, dots)), parse_number(text.substr(dots + 2))});
}

struct Range {
  double start, end;

  [[nodiscard]] double at(std::size_t step, std::size_t steps) const {
    if (step == steps) return end;
    return start + (end - start) * static_cast<double>(step) / static_cast<double>(steps);
  }
  [[nodiscard]] double rounding() const { return 1e-15 * std::max(std::abs(start), std::abs(end)); }
  [[nodiscard]] bool holds(double value) const {
    return value >= std::min(start, end) - rounding() && value <= std::max(start, end) + rounding();
  }
  /// The value, moved inwards if it is on an edge to within rounding.
  [[nodiscard]] double off_the_edge(double value) const {
    const double inwards = std::copysign(rounding(), end - start);
    if (std::abs(value - end) <= rounding()) return end - inwards;
    return start != 0 && std::abs(value - start) <= rounding() ? start + inwards : value;
  }
};

bool is_admitted(Evaluator& evaluator, const Value& point) {
  try {
    evaluator.require_inside(point);
    return true;
  } catch (const Error& error) {
    if (error.status() != Status::bad_input) throw;
    return false;
  }
}

// A chart has no edges to go by, so only a label may be left out. The points outside are skipped.
void walk_chart(const Solution& solution, const Chart& chart, Evaluator& evaluator,
                const Value& position, std::size_t count,
                const std::function<void(const Value&)>& visit) {
  const std::vector<std::string> names = solution.names_in(&chart);
  Value point = Value::table();
  point.origin = position.origin;
  bool any_inside = false;
  const auto walk_from = [&](const auto& self, std::size_t k) -> void {
    if (k == names.size()) {
      if (!is_admitted(evaluator, point)) return;
      any_inside = true;
      return visit(point);
    }
    const Value& given = position.at(names[k]);
    if (!given.is_null() && !given.is_array()) {
      point[names[k]] = given;
      return self(self, k + 1);
    }
    if (given.is_null() && k < chart.names.size())
      refuse(position.origin, "give " + names[k] + " a value, or a range such as 1..2");
    const auto edge = [&](std::size_t end) {
      if (given.is_array()) return read_number(given.items()[end]);
      const Coordinate& label = solution.coordinates[chart.own.size() + k - chart.names.size()];
      return constant_value<double>(solution.graph, end == 0 ? label.start : label.end);
    };
    for (std::size_t step = 0; step < count; ++step) {
      point[names[k]] = Range{edge(0), edge(1)}.at(step, count - 1);
      self(self, k + 1);
    }
  };
  walk_from(walk_from, 0);
  if (!any_inside) evaluator.require_inside(point);
}

class SliceWalk {
 public:
  SliceWalk(const Solution& solution, Evaluator& evaluator, const Value& position,
            std::size_t count, const std::function<void(const Value&)>& visit)
      : coordinates_(solution.coordinates),
        digits_(solution.digits),
        evaluator_(evaluator),
        position_(position),
        count_(count),
        visit_(visit) {}

  void walk() {
    const std::size_t rank = coordinates_.size();
    for (const auto& ends : evaluator_.locate(Fractions(rank, {0.0, 1.0}))) {
      extents_.push_back({ends[0], ends[1]});
    }
    walk_from(0, true);
    // Evaluating a point outside gives the error that names the domain.
    if (!any_inside_) visit_(point_);
  }

 private:
  using Fractions = std::vector<std::vector<double>>;

  void walk_from(std::size_t c, bool inside) {
    if (c == coordinates_.size()) {
      if (inside) visit_point();
      return;
    }
    const Value& given = position_.at(coordinates_[c].name);
    if (is_fixed(c)) return take(c, given, inside);
    const Range range = given.is_null()
                            ? extents_[c]
                            : Range{read_number(given.items()[0]), read_number(given.items()[1])};
    for (std::size_t step = 0; step < count_; ++step) {
      Value value(range.at(step, count_ - 1));
      value.origin = position_.origin;
      take(c, value, inside);
    }
  }

  // Above 16 digits, an edge that was rounded to a double may lie outside the domain.
  void visit_point() {
    Value inner = point_;
    bool on_edge = false;
    for (std::size_t c = 0; c < coordinates_.size() && digits_ > 16; ++c) {
      const double number = read_number(point_.items()[c]);
      const double moved = extents_[c].off_the_edge(number);
      on_edge = on_edge || moved != number;
      if (moved != number && !is_fixed(c)) inner.items()[c] = moved;
    }
    const bool outside = on_edge && !is_admitted(evaluator_, point_);
    if (outside && !is_admitted(evaluator_, inner) &&
        extents_[0].holds(read_number(point_.items()[0])))
      return;
    any_inside_ = true;
    visit_(outside ? inner : point_);
  }

  [[nodiscard]] bool is_fixed(std::size_t c) const {
    const Value& given = position_.at(coordinates_[c].name);
    return !given.is_null() && !given.is_array();
  }

  void take(std::size_t c, const Value& value, bool inside) {
    point_[coordinates_[c].name] = value;
    const double number = value.is_number() ? value.number() : read_number(value);
    if (coordinates_[c].role == Role::time) move_edges_to(number, extents_[c]);
    const bool moves = coordinates_[c].role == Role::space && c > 0;
    walk_from(c + 1, inside && (!moves || extents_[c].holds(number)));
  }

  void move_edges_to(double time, Range span) {
    const double fraction = std::clamp((time - span.start) / (span.end - span.start), 0.0, 1.0);
    Fractions fractions(coordinates_.size(), {0.0, 1.0});
    fractions[0] = {fraction, fraction};
    const Fractions ends = evaluator_.locate(fractions);
    for (std::size_t c = 1; c < ends.size(); ++c) extents_[c] = {ends[c][0], ends[c][1]};
  }

  const std::vector<Coordinate>& coordinates_;
  int digits_;
  Evaluator& evaluator_;
  const Value& position_;
  std::size_t count_;
  const std::function<void(const Value&)>& visit_;
  std::vector<Range> extents_;
  Value point_;
  bool any_inside_ = false;
};

}  // namespace

Value parse_position(std::string_view text, const Solution& solution) {
  const auto source = std::make_shared<const std::string>("--at " + abbreviated(text));
  const std::vector<std::string> names = solution.names_in(nullptr);

  Value position = Value::table();
  for (const std::string_view item : split_outside_brackets(text)) {
    const std::size_t equals = item.find('=');
    if (equals == std::string_view::npos) {
      refuse({source}, "expected NAME=VALUE, but found '" + abbreviated(item) +
                           "'; the coordinates are " + join(names) + ", and decimals take a point");
    }
    const std::string name(trimmed(item.substr(0, equals)));
    if (position.find(name) != nullptr) refuse({source}, abbreviated(name) + " is given twice");
    position[name] = parse_number_or_range(item.substr(equals + 1));
  }
  set_origins(position, source, "");
  chart_of(solution, position);
  return position;
}

bool is_point(const Value& position, const Solution& solution) {
  return position.size() == solution.names_in(solution.chart_for(position.keys())).size() &&
         std::none_of(position.items().begin(), position.items().end(),
                      [](const Value& value) { return value.is_array(); });
}

void for_each_point(const Solution& solution, Evaluator& evaluator, const Value& position,
                    std::size_t count, const std::function<void(const Value&)>& visit) {
  if (const Chart* chart = solution.chart_for(position.keys()))
    return walk_chart(solution, *chart, evaluator, position, count, visit);
  SliceWalk(solution, evaluator, position, count, visit).walk();
}

}  // namespace spinfinity
