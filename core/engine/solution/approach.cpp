#include "engine/solution/approach.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

// The last step is at 2^-44 of the length, which a double can still tell from the point.
constexpr int steps = 22;
constexpr double distant = 1e6;

}  // namespace

template <class Real>
Approach<Real>::Approach(const Evaluable& of, const Points<Real>& points, std::size_t point)
    : of_(of) {
  for (const std::vector<Real>& line : points) point_.push_back(line[point]);
  for (std::size_t c = 0; c < point_.size(); ++c) {
    for (const bool at_end : {false, true}) {
      const Real edge = of.region.edge<Real>(c, at_end, {point_[0]})[0];
      if (point_[c] == edge ||
          magnitude(point_[c] - edge) < 4 * epsilon<double>() * magnitude(point_[c]))
        coordinates_.push_back(c);
    }
  }
  is_on_an_edge_ = !coordinates_.empty();
  for (std::size_t c = 0; !is_on_an_edge_ && c < point_.size(); ++c) coordinates_.push_back(c);
}

template <class Real>
PointValues<Real>& Approach<Real>::path(std::size_t coordinate, int first) {
  if (const auto known = paths_.find({coordinate, first}); known != paths_.end())
    return known->second;
  const std::vector<double> time{static_cast<double>(point_[0])};
  const double start = of_.region.finite_edge(coordinate, false, time)[0];
  const double end = of_.region.finite_edge(coordinate, true, time)[0];
  const Real& x = point_[coordinate];
  // A power of two, so that the distances are exact.
  const double length = std::ldexp(x < std::midpoint(start, end) ? 1 : -1, std::ilogb(end - start));
  // The path to infinity ends about where the last cell begins, if the engine has cut that far out.
  const double far = x > 0 ? end : start;
  const double origin = std::min(std::abs(start), std::abs(end));
  const double first_far = std::copysign(
      std::max(10 * std::max(origin, 1.0), std::ldexp(std::abs(far), -2 * steps)), far);
  Points<Real> points;
  for (const Real& each : point_) points.emplace_back(steps - first, each);
  for (int step = first; step < steps; ++step) {
    points[coordinate][step - first] =
        isfinite(x) ? x + std::ldexp(length, -2 * (step + 1))
                    : Real(std::ldexp(std::abs(far) > distant ? first_far : far, 2 * step));
  }
  // The edges of space may move with time.
  for (std::size_t c = 1; coordinate == 0 && c < points.size(); ++c) {
    if (of_.solution.coordinates[c].role != Role::space) continue;
    const std::vector<Real> low = of_.region.edge(c, false, points[0]);
    const std::vector<Real> high = of_.region.edge(c, true, points[0]);
    for (std::size_t p = 0; p < low.size(); ++p)
      points[c][p] = std::clamp(points[c][p], low[p], high[p]);
  }
  return paths_.try_emplace({coordinate, first}, of_, std::move(points)).first->second;
}

template <class Real>
std::optional<Measured<Real>> Approach<Real>::limit(Expr expr) {
  std::optional<Measured<Real>> best;
  const long double rounding = 4 * std::max(epsilon<Real>(), std::pow(10.0, -of_.solution.digits));
  for (const std::size_t coordinate : coordinates_) {
    PointValues<Real>& along = path(coordinate, 0);
    std::vector<Real> values = along(expr).spread({steps, 1, 1, 1});
    Errors errors = along.errors(expr);
    for (std::size_t p = 0; p < errors.size(); ++p)
      errors[p] += rounding * std::abs(static_cast<long double>(values[p]));
    std::optional<Measured<Real>> found = extrapolate(std::move(values), std::move(errors));
    if (found && !isfinite(found->value)) return found;
    if (found && (!best || found->error < best->error)) best = std::move(found);
  }
  return best;
}

template <class Real>
long double Approach<Real>::error_nearby(Expr expr) {
  for (const std::size_t coordinate : coordinates_) {
    const long double error = path(coordinate, steps - 1).errors(expr)[0];
    if (std::isfinite(error)) return error;
  }
  // At a corner, a formula may fail along both edges.
  Points<Real> inside;
  for (std::size_t c = 0; c < point_.size(); ++c) {
    const bool moves = std::ranges::count(coordinates_, c) > 0;
    inside.push_back({moves ? path(c, steps - 1).points()[c][0] : point_[c]});
  }
  return PointValues<Real>(of_, std::move(inside)).errors(expr)[0];
}

template class Approach<double>;
template class Approach<Big>;

}  // namespace spinfinity
