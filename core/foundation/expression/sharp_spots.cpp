#include "foundation/expression/sharp_spots.hpp"

#include <algorithm>
#include <climits>
#include <set>

#include "foundation/expression/callback.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/piecewise_series.hpp"

namespace spinfinity {
namespace {

constexpr int most_boxes = 3000;
// Of the whole box, or of the position if that is less: a formula cannot tell closer points apart.
constexpr double least_share = 0x1p-50, least_share_at_zero = 0x1p-70;
// A polynomial of this degree has no feature that a grid could miss.
constexpr int low_degree = 16;
constexpr std::size_t lines = 9, points_on_a_line = 2048;

// An argument, and how much it may change before what is made of it changes character.
struct Watch {
  enum Kind : std::uint8_t {
    /// By about 1 near zero, and by its own size far from it: exp, tanh.
    absolute,
    /// By its own size: a denominator, sqrt, a step.
    relative,
    /// The same, but a zero that it crosses at a slope is found well enough within a gap.
    zero_crossing,
    /// By a radian or two.
    periodic,
    /// The base of a high power, whose logarithm times the exponent is absolute.
    base
  };
  Expr argument;
  Kind kind;
  double exponent = 1;

  [[nodiscard]] double allowed(const Range& values) const {
    if (kind == periodic) return 2;
    if (kind == absolute) return std::max(1.0, values.least());
    if (kind == relative || kind == zero_crossing) return values.least();
    const Range logs{std::log(values.least()), std::log(values.most())};
    return values.most() * std::max(1 / exponent, std::min(logs.least(), 1.0) / 2);
  }
  bool operator==(const Watch&) const = default;
};

std::optional<Watch> watch_for(const Graph& graph, Expr expr) {
  const Node node = graph[expr];
  if (node.op == Op::divide) return Watch{node.b, Watch::relative};
  if (node.op == Op::power) {
    if (graph.has(node.b, trait::variable)) return Watch{node.b, Watch::absolute};
    const auto exponent = constant_value<double>(graph, node.b);
    if (exponent > 8) return Watch{node.a, Watch::base, exponent};
    if (exponent > 0 && exponent == std::round(exponent)) return std::nullopt;
    return Watch{node.a, Watch::relative};
  }
  if (node.op != Op::function || graph.is_call(expr, Function::precisely)) return std::nullopt;
  using enum Function;
  const auto function = static_cast<Function>(node.code);
  const Expr argument = graph.arguments_of(expr).back();
  if (is_among(function, std::array{sin, cos, tan, besselj, bessely}))
    return Watch{argument, Watch::periodic};
  const bool is_rough_at_zero = is_among(function, piecewise_functions) ||
                                is_among(function, std::array{sqrt, log, atan2, gamma});
  return Watch{argument, is_rough_at_zero ? Watch::relative : Watch::absolute};
}

class Bisection {
 public:
  Bisection(const SpotSearch& search, const Watch& watch, std::vector<Spot>& found)
      : search_(search),
        watch_(watch),
        bounds_(search.graph, watch.argument, search.meaning),
        found_(found) {}

  [[nodiscard]] bool is_bounded() const { return bounds_.is_bounded(); }

  /// False if it ran out of boxes, as it does along a ridge. `shown` widens the axes that the box
  /// holds at one value.
  bool search(const Box& box, const PerAxis<double>& shown = {}) {
    left_ = most_boxes;
    shown_ = shown;
    visit(box, bounds_(box));
    return left_ > 0;
  }

 private:
  void visit(const Box& box, const Bounds& bounds) {
    const double allowed = watch_.allowed(bounds.value);
    double between_points = 0;
    std::optional<std::size_t> steepest;
    std::pair<double, double> most{};
    bool is_crossed = watch_.kind == Watch::zero_crossing;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const double width = box[axis].width();
      const double slope = bounds.slopes[axis].most();
      if (width == 0 || slope == 0) continue;
      is_crossed &= width < search_.gaps[axis] && slope < 2 * bounds.slopes[axis].least();
      between_points += slope * search_.gaps[axis];
      const double whole = search_.box[axis].width();
      const std::pair change{slope * width, width / whole};
      const double least = std::max(least_share * box[axis].most(), least_share_at_zero * whole);
      if (width > least && change > most) std::tie(most, steepest) = std::pair(change, axis);
    }
    if (between_points <= allowed || --left_ <= 0) return;
    if (bounds.value.width() <= allowed || !steepest || is_crossed) return keep(box);

    std::array<Box, 2> halves{box, box};
    halves[0][*steepest].high = halves[1][*steepest].low = box[*steepest].middle();
    const std::array<Bounds, 2> parts{bounds_(halves[0]), bounds_(halves[1])};
    // The half nearer to zero first, since a pulse is there.
    const std::size_t first = parts[1].value.least() < parts[0].value.least() ? 1 : 0;
    visit(halves[first], parts[first]);
    visit(halves[1 - first], parts[1 - first]);
  }

  void keep(Box box) {
    bool is_small = false;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      is_small |= box[axis].width() > 0 && box[axis].width() < 2 * search_.gaps[axis];
      box[axis] = {box[axis].low - shown_[axis] / 2, box[axis].high + shown_[axis] / 2};
    }
    if (is_small)
      found_.push_back({box, watch_.kind == Watch::relative, watch_.kind == Watch::periodic});
  }

  const SpotSearch& search_;
  Watch watch_;
  RangeEvaluation bounds_;
  std::vector<Spot>& found_;
  int left_ = 0;
  PerAxis<double> shown_{};
};

// Calls visit(line, shown) for a few lines along each axis on which the expression depends.
template <class Visit>
void for_each_line(const SpotSearch& search, Expr expr, Visit visit) {
  const auto varies = [&](std::size_t axis) {
    return search.graph.has(expr, trait::along(axis)) && search.box[axis].width() > 0;
  };
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    bool has_others = true;
    for (std::size_t k = 0; varies(axis) && has_others && k < lines; ++k) {
      Box line = search.box;
      PerAxis<double> shown{};
      has_others = false;
      for (std::size_t other = 0; other < max_axes; ++other) {
        if (other == axis || !varies(other)) continue;
        const auto step = static_cast<double>((k * (other % 2 == 0 ? 1 : 4)) % lines);
        shown[other] = line[other].width() / lines;
        line[other].high = line[other].low += (step + 0.5) * shown[other];
        has_others = true;
      }
      visit(axis, line, shown);
    }
  }
}

// A series has no finer detail than its degree allows.
std::size_t points_to_sample(const Graph& graph, Expr expr) {
  constexpr double for_each_term = 4;
  double points = graph.has(expr, trait::piecewise) ? points_on_a_line : 1;
  for_each_node(graph, {&expr, 1}, trait::position, [&](Expr part) {
    if (graph.is_call(part, Function::jacobi)) points = points_on_a_line;
    if (graph[part].op != Op::callback) return;
    const PiecewiseSeries* series = graph.callback_of(part)->series();
    points = std::max(points, series != nullptr ? for_each_term * series->resolution() : HUGE_VAL);
  });
  return static_cast<std::size_t>(std::min<double>(points, points_on_a_line));
}

void sample_along_lines(const SpotSearch& search, Expr expr, std::vector<Spot>& found) {
  const std::size_t count = points_to_sample(search.graph, expr);
  for_each_line(search, expr, [&](std::size_t axis, Box line, const PerAxis<double>& shown) {
    for (std::size_t other = 0; other < max_axes; ++other)
      line[other] = {line[other].low - shown[other] / 2, line[other].high + shown[other] / 2};
    const double step = line[axis].width() / static_cast<double>(count);
    for (std::size_t k = 0; k < count; ++k) {
      // Off every simple fraction, so that no wave can hide from them too.
      const double shift = 0.3 * std::sin(static_cast<double>(k * k));
      line[axis].low = search.box[axis].low + (static_cast<double>(k) + shift) * step;
      line[axis].high = std::min(line[axis].low + step, search.box[axis].high);
      found.push_back({line, true});
    }
  });
}

// False if the argument cannot be bounded.
bool add_spots(const SpotSearch& search, const Watch& watch, std::vector<Spot>& found) {
  Bisection bisection(search, watch, found);
  if (!bisection.is_bounded()) return false;
  if (bisection.search(search.box)) return true;
  for_each_line(search, watch.argument,
                [&](std::size_t /*axis*/, const Box& line, const PerAxis<double>& shown) {
                  if (shown != PerAxis<double>{}) bisection.search(line, shown);
                });
  return true;
}

// Where two spots overlap, if each is narrow along an axis along which the other is not.
std::optional<Spot> crossing(const SpotSearch& search, Spot a, const Spot& b) {
  std::array<bool, 2> narrows{};
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    const double whole = search.box[axis].width();
    narrows[0] |= a.box[axis].width() < whole && b.box[axis].width() == whole;
    narrows[1] |= b.box[axis].width() < whole && a.box[axis].width() == whole;
    a.box[axis] = {std::max(a.box[axis].low, b.box[axis].low),
                   std::min(a.box[axis].high, b.box[axis].high)};
    if (a.box[axis].width() < 0) return std::nullopt;
  }
  a.near_a_pole |= b.near_a_pole;
  a.is_a_wave &= b.is_a_wave;
  return narrows[0] && narrows[1] ? std::optional(a) : std::nullopt;
}

// A pulse in one coordinate times a pulse in another shows only where their spots cross. So some of
// the spots from `first` on are crossed with those chosen before: the nearest to a zero, and a few
// of every size.
void add_crossings(const SpotSearch& search, std::size_t first, std::vector<Spot>& chosen,
                   std::vector<Spot>& found) {
  constexpr std::size_t nearest = 3, spread = 24, most = 50'000;
  const std::size_t count = found.size() - first;
  const std::size_t earlier = chosen.size();
  for (std::size_t k = 0; k < count; k += k < nearest ? 1 : (count / spread) | 1U) {
    const Spot own = chosen.emplace_back(found[first + k]);
    for (std::size_t j = 0; j < earlier && found.size() < most; ++j) {
      const std::optional<Spot> both = crossing(search, own, chosen[j]);
      if (!both) continue;
      found.push_back(*both);
      if (k < nearest) chosen.push_back(*both);
    }
  }
}

}  // namespace

double Spot::inside(std::size_t axis, std::size_t number) const {
  return box[axis].middle() +
         0.4 * box[axis].width() * std::sin(static_cast<double>(number * (number + axis) + 1));
}

std::vector<Spot> SpotSearch::operator()(Expr expr) const {
  std::vector<Watch> watches;
  bool is_bounded = true;
  for_each_node(graph, {&expr, 1}, trait::position, [&](Expr part) {
    const bool is_jacobi = graph.is_call(part, Function::jacobi);
    if (is_jacobi && graph.as_integer(graph.arguments_of(part)[0]).value_or(INT_MAX) <= low_degree)
      return;
    is_bounded &= graph[part].op != Op::callback && !is_jacobi;
    const std::optional<Watch> watch = watch_for(graph, part);
    if (watch && graph.has(watch->argument, trait::position) &&
        std::ranges::count(watches, *watch) == 0) {
      watches.push_back(*watch);
    }
  });
  std::vector<Spot> found;
  std::vector<Spot> chosen;
  for (const Watch& watch : watches) {
    const std::size_t first = found.size();
    is_bounded &= add_spots(*this, watch, found);
    add_crossings(*this, first, chosen, found);
  }
  // Arguments with one zero, such as the powers of a radius, have the same spots.
  std::set<std::pair<std::array<double, 2 * max_axes>, int>> seen;
  std::erase_if(found, [&](const Spot& spot) {
    std::array<double, 2 * max_axes> ends{};
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      std::tie(ends[2 * axis], ends[2 * axis + 1]) =
          std::pair(spot.box[axis].low, spot.box[axis].high);
    return !seen.emplace(ends, (spot.near_a_pole ? 1 : 0) + (spot.is_a_wave ? 2 : 0)).second;
  });
  if (!is_bounded) sample_along_lines(*this, expr, found);
  return found;
}

std::vector<Spot> SpotSearch::zeros_of(Expr expr) const {
  std::vector<Spot> found;
  if (graph.has(expr, trait::position)) add_spots(*this, {expr, Watch::zero_crossing}, found);
  return found;
}

}  // namespace spinfinity
