#include "input/settings/function_fit.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "foundation/support/text.hpp"
#include "input/settings/function_piece.hpp"

namespace spinfinity {
namespace {

/// Past these, a function keeps the error that it has.
constexpr std::size_t most_pieces = 400, most_coefficients = 100'000;
constexpr double narrowest_share = 1e-11;

double simplest_between(double low, double high) {
  if (low <= 0 && high >= 0) return 0;
  const double middle = (low + high) / 2;
  for (int digits = 2; digits < 17; ++digits) {
    const double rounded = to_double(Big(middle).text(digits));
    if (rounded >= low && rounded <= high) return rounded;
  }
  return middle;
}

template <class Real>
class BoxCutter {
 public:
  explicit BoxCutter(const FitRequest<Real>& request)
      : request_(request), edges_(request.edges), size_(request.least_size) {}

  Fit fit() {
    std::vector<Entry*> pieces = fit_all();
    while (cut_the_worst(pieces)) {
      pieces = fit_all();
      if (!has_stalled()) continue;
      const auto is_as_good = [&](const Stage& stage) {
        return stage.residual <= 4 * stages_.back().residual;
      };
      edges_ = std::ranges::find_if(stages_, is_as_good)->edges;
      pieces = fit_all();
      break;
    }
    Fit fit{.size = size_};
    std::vector<PiecewiseSeries::Piece> series;
    for (Entry* entry : pieces) {
      // The checks may miss the worst point.
      fit.errors.push_back(2 * std::max(entry->piece.residual, error_on_the_faces(*entry)) +
                           request_.rounding * size_);
      series.push_back(std::move(entry->piece.series));
    }
    Columns<Big> edges;
    for (const std::vector<Real>& line : edges_) {
      std::vector<Big>& exact = edges.emplace_back(convert_all<Big>(line));
      for (Big& edge : exact)
        edge = edge == static_cast<double>(edge) ? as_written(static_cast<double>(edge)) : edge;
    }
    fit.series = {std::move(edges), std::move(series)};
    fit.deviate_in_last_terms();
    return fit;
  }

 private:
  struct Entry {
    PieceBox<Real> box;
    FittedPiece piece;
    bool is_final = false;
  };

  /// The edges before a cut, and the largest residual then.
  struct Stage {
    Columns<Real> edges;
    double residual;
  };

  // An interpolant is a little rough at each of its knots. No mesh should follow so many, so its
  // roughness counts as its error.
  [[nodiscard]] bool has_stalled() const {
    constexpr std::size_t patience = 48;
    return stages_.size() > patience && stages_.back().residual < 1e-2 * size_ &&
           100 * stages_.back().residual > stages_[stages_.size() - patience].residual;
  }

  // At a root such as x^(1/3) the series is worst on the face, where the function cannot be called.
  // Its limit there is extrapolated from three points in geometric progression.
  [[nodiscard]] double error_on_the_faces(const Entry& entry) const {
    const PieceBox<Real>& box = entry.box;
    const std::size_t axis = entry.piece.roughest;
    const double unit = request_.rounding * size_;
    const bool is_resolved = entry.piece.is_resolved(unit);
    const double width = magnitude(box.high[axis] - box.low[axis]);
    const bool is_wide = width > 1e-3 * magnitude(edges_[axis].back() - edges_[axis].front());
    if (request_.is_series || (is_resolved && is_wide)) return 0;
    Columns<Big> ends;
    Columns<Real> points;
    for (std::size_t k = 0; k < edges_.size(); ++k) {
      ends.push_back({Big(box.low[k]), Big(box.high[k])});
      points.emplace_back(3, box.low[k] + entry.piece.worst[k] * (box.high[k] - box.low[k]));
    }
    const PiecewiseSeries series(ends, {entry.piece.series});
    double miss = 0;
    for (const int inward : {1, -1}) {
      const Real& face = inward > 0 ? box.low[axis] : box.high[axis];
      const double step = std::max(4e-5 * width, 4 * epsilon<double>() * magnitude(face));
      if (16 * step >= width) continue;
      for (int k = 0; k < 3; ++k) points[axis][k] = face + Real(inward * std::ldexp(step, 2 * k));
      const std::vector<Real> f = request_.function(points);
      std::vector<Real> gaps = series(points);
      for (std::size_t k = 0; k < gaps.size(); ++k) gaps[k] -= f[k];
      if (is_resolved && largest(gaps) <= 2 * entry.piece.residual + 200 * unit) continue;
      const double ratio =
          f[1] == f[2] ? 0
                       : std::clamp(static_cast<double>((f[0] - f[1]) / (f[1] - f[2])), 0.0, 0.99);
      points[axis][0] = face;
      const Real limit = f[0] + (f[0] - f[1]) * Real(ratio / (1 - ratio));
      miss = std::max(miss, magnitude(limit - series(points)[0]));
    }
    return miss;
  }

  std::vector<Entry*> fit_all() {
    Extents grid = one_point;
    for (std::size_t axis = 0; axis < edges_.size(); ++axis) grid[axis] = edges_[axis].size() - 1;
    std::vector<Entry*> pieces;
    for_each_index(grid, [&](const Index& index, std::size_t /*offset*/) {
      PieceBox<Real> box;
      for (std::size_t axis = 0; axis < edges_.size(); ++axis) {
        box.low.push_back(edges_[axis][index[axis]]);
        box.high.push_back(edges_[axis][index[axis] + 1]);
      }
      const auto [place, is_new] =
          known_.try_emplace({convert_all<double>(box.low), convert_all<double>(box.high)});
      if (is_new) place->second = {box, fit_piece(request_, box, size_)};
      pieces.push_back(&place->second);
    });
    return pieces;
  }

  bool cut_the_worst(const std::vector<Entry*>& pieces) {
    Entry* worst = nullptr;
    std::size_t coefficients = 0;
    for (Entry* entry : pieces) {
      coefficients += entry->piece.series.coefficients.size();
      if (entry->is_final || entry->piece.is_resolved(request_.rounding * size_)) continue;
      if (worst == nullptr || entry->piece.residual > worst->piece.residual) worst = entry;
    }
    if (worst == nullptr || pieces.size() >= most_pieces || coefficients >= most_coefficients)
      return false;
    stages_.push_back({edges_, worst->piece.residual});
    const std::size_t axis = worst->piece.roughest;
    std::vector<Real>& line = edges_[axis];
    const auto low = static_cast<double>(worst->box.low[axis]);
    const auto high = static_cast<double>(worst->box.high[axis]);
    worst->is_final =
        high - low < narrowest_share * (magnitude(line.front()) + magnitude(line.back()));
    if (worst->is_final) return true;
    const Real cut = request_.is_series ? (low + high) / 2 : place_to_cut(*worst, low, high);
    line.insert(std::upper_bound(line.begin(), line.end(), cut), cut);
    return true;
  }

  // Closes in on the largest fourth difference until it drowns in noise. At a step it never does.
  [[nodiscard]] double place_to_cut(const Entry& entry, double low, double high) const {
    const std::size_t axis = entry.piece.roughest;
    const double width = high - low;
    const double centre = low + entry.piece.worst[axis] * width;
    const double reach = std::min({width / 16, 0.99 * (centre - low), 0.99 * (high - centre)});
    const double finest = 64 * epsilon<double>() * std::max(std::abs(centre), 1e-3 * width);
    const double noise = 16 * (request_.rounding * size_ + entry.piece.noise);
    constexpr std::size_t steps = 32;
    Columns<Real> points;
    for (std::size_t k = 0; k < edges_.size(); ++k) {
      points.emplace_back(steps + 1, entry.box.low[k] + entry.piece.worst[k] *
                                                            (entry.box.high[k] - entry.box.low[k]));
    }
    double from = centre - reach;
    double step = 2 * reach / steps;
    while (step > finest / steps) {
      for (std::size_t k = 0; k <= steps; ++k) points[axis][k] = Real(from) + Real(step) * Real(k);
      const std::vector<Real> f = request_.function(points);
      std::vector<double> differences;
      for (std::size_t k = 0; k + 4 <= steps; ++k)
        differences.push_back(
            magnitude(f[k] - 4 * f[k + 1] + 6 * f[k + 2] - 4 * f[k + 3] + f[k + 4]));
      const auto peak = std::ranges::max_element(differences);
      if (*peak <= noise) break;
      from +=
          step * std::clamp(static_cast<double>(peak - differences.begin()) - 1, 0.0, steps - 6.0);
      step *= 6.0 / steps;
    }
    const double place = simplest_between(from, from + steps * step);
    const double to_an_end = std::min(place - low, high - place);
    if (to_an_end > width / 8 || steps * step < 1e-6 * to_an_end) return place;
    // What is rough on an end takes ever smaller pieces toward it.
    const double graded = place - low < high - place ? low + width / 8 : high - width / 8;
    return simplest_between(graded - width / 64, graded + width / 64);
  }

  const FitRequest<Real>& request_;
  Columns<Real> edges_;
  double size_;
  std::vector<Stage> stages_;
  std::map<std::pair<std::vector<double>, std::vector<double>>, Entry> known_;
};

/// The integer or half-integer p for which the function goes as distance^p at an end, or 0.
template <class Real>
double power_at(const FitRequest<Real>& request, const Real& end, const Real& other) {
  constexpr int first = -16, stride = -3;
  Columns<Real> points(1);
  for (int k = 0; k < 3; ++k) points[0].push_back(end + ldexp(other - end, first + k * stride));
  const std::vector<Real> f = request.function(points);
  const double far = std::log2(static_cast<double>(f[1] / f[0])) / stride;
  const double near = std::log2(static_cast<double>(f[2] / f[1])) / stride;
  const double power = std::round(2 * near) / 2;
  return std::abs(near - power) < 2e-3 && std::abs(far - power) < 2e-2 && std::abs(power) <= 32
             ? power
             : 0;
}

}  // namespace

// No series follows a pole or a root on an end, so it is divided out. So is a multiple zero, which
// an equation may divide by.
template <class Real>
Fit fit_function(const FitRequest<Real>& request) {
  if (request.edges.size() > 1 || request.is_series) return BoxCutter<Real>(request).fit();
  const Real& low = request.edges[0].front();
  const Real& high = request.edges[0].back();
  std::array powers{power_at(request, low, high), power_at(request, high, low)};
  std::ranges::replace(powers, 1, 0);
  if (powers == std::array<double, 2>{}) return BoxCutter<Real>(request).fit();
  FitRequest<Real> reduced = request;
  reduced.least_size = 0;
  reduced.function = [&](const Columns<Real>& points) {
    std::vector<Real> values = request.function(points);
    for (std::size_t p = 0; p < values.size(); ++p) {
      const Real x = is_big<Real> || request.is_compactified
                         ? points[0][p]
                         : Real(static_cast<double>(points[0][p]));
      values[p] /= pow(x - low, Real(powers[0])) * pow(high - x, Real(powers[1]));
    }
    return values;
  };
  Fit fit = BoxCutter<Real>(reduced).fit();
  fit.powers = powers;
  // An error relative to the reduced function may be large beside the function itself.
  const double spread = std::pow(magnitude(high - low), powers[0] + powers[1]);
  const bool is_bounded = powers[0] >= 0 && powers[1] >= 0;
  if (!is_bounded && fit.error() <= 1e3 * request.rounding * fit.size) return fit;
  Fit plain = BoxCutter<Real>(request).fit();
  const double weight = is_bounded ? spread / plain.size : 1 / fit.size;
  return fit.error() * weight <= std::max(plain.error() / plain.size, 1e3 * request.rounding)
             ? fit
             : plain;
}
template Fit fit_function(const FitRequest<long double>&);
template Fit fit_function(const FitRequest<Big>&);

}  // namespace spinfinity
