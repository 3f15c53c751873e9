// Evenly spaced samples allow a polynomial of only a low degree, but in the middle of its range it
// is far better than at the ends. So each piece is fitted to its neighbours' samples too.
#include "input/settings/table_pieces.hpp"

#include <algorithm>

namespace spinfinity::table {
namespace {

/// Too few samples on their own could agree by chance.
constexpr std::size_t enough_samples = 8, fewest_in_a_window = 16;
constexpr std::size_t degree_of_a_piece = 48;
/// Beyond so many, halving only closes in on one rough place.
constexpr int most_halvings = 8;
/// Pieces do not quite join, so they must gain this much.
constexpr double worthwhile_gain = 10;

template <class Real>
class PiecewiseFitter {
 public:
  PiecewiseFitter(std::span<const Point<Real>> samples, double rounding)
      : samples_(samples), rounding_(rounding) {}

  /// Samples past the domain help if the function is smooth there, and harm if it is not.
  [[nodiscard]] Fit whole(const Real& start, const Real& end) const {
    Fit fit = fit_polynomial(samples_, start, end, rounding_);
    const auto [first, last] = range_of(start, end);
    if (last - first == samples_.size() || last - first < enough_samples) return fit;
    Fit local = fit_polynomial(samples_.subspan(first, last - first), start, end, rounding_);
    return fit.error() < local.error() ? fit : local;
  }

  struct Halving {
    std::vector<Fit> pieces;
    /// The least error that any halving reaches. Were each level judged by the next, small
    /// allowances would multiply.
    double least_error;
  };

  /// The pieces into which halving turns `fit`, where that is better.
  [[nodiscard]] Halving halved(Fit fit, const Real& start, const Real& end, double floor,
                               int depth = 0) const {
    const auto [first, last] = range_of(start, end);
    Halving found{{}, fit.error()};
    if (fit.error() > floor && last - first > 2) {
      const Real& middle = samples_[(first + last - 1) / 2].position;
      Fit left = piece(start, middle);
      Fit right = piece(middle, end);
      const bool is_local = worthwhile_gain * std::min(left.error(), right.error()) < fit.error();
      if (depth < most_halvings || is_local) {
        found = halved(std::move(left), start, middle, floor, depth + 1);
        Halving rest = halved(std::move(right), middle, end, floor, depth + 1);
        std::ranges::move(rest.pieces, std::back_inserter(found.pieces));
        found.least_error = std::min(fit.error(), std::max(found.least_error, rest.least_error));
      }
    }
    const double gain = depth == 0 && fit.error() < fit.size / 10 ? worthwhile_gain : 2;
    if (!(gain * found.least_error < fit.error())) found.pieces = {std::move(fit)};
    return found;
  }

  /// The typical error of a fit to a few neighbours. Where that is noise, no piece does better.
  [[nodiscard]] double typical_error(const Real& start, const Real& end) const {
    constexpr std::size_t places = 9;
    const auto [first, last] = range_of(start, end);
    std::vector<double> errors;
    for (std::size_t k = 0; k < places; ++k) {
      const std::size_t at = first + (last - first - 2) * k / (places - 1);
      errors.push_back(piece(samples_[at].position, samples_[at + 1].position).error());
    }
    std::ranges::sort(errors);
    return errors[places / 2];
  }

 private:
  /// The samples between the two, and the next one past each that has none on it.
  [[nodiscard]] std::pair<std::size_t, std::size_t> range_of(const Real& start,
                                                             const Real& end) const {
    const auto first = std::partition_point(samples_.begin() + 1, samples_.end() - 1,
                                            [&](const auto& at) { return at.position <= start; });
    const auto last = std::partition_point(first, samples_.end() - 1,
                                           [&](const auto& at) { return at.position < end; });
    return {first - 1 - samples_.begin(), last + 1 - samples_.begin()};
  }

  [[nodiscard]] Fit piece(const Real& start, const Real& end) const {
    const std::pair range = range_of(start, end);
    const std::size_t first = range.first;
    const std::size_t last = range.second;
    const std::size_t own = last - first;
    const auto with_margins = [&](std::size_t before, std::size_t after) {
      const std::size_t count = std::min(before + own + after, samples_.size());
      const std::size_t from = std::min(first - std::min(first, before), samples_.size() - count);
      return fit_polynomial(samples_.subspan(from, count), start, end, rounding_,
                            degree_of_a_piece);
    };
    Fit best = with_margins(own / 8 + 7, own / 8 + 7);
    const auto consider = [&](Fit fit, double gain) {
      if (gain * fit.error() < best.error()) best = std::move(fit);
    };
    for (const std::size_t margin : {own / 4 + 10, own / 2 + 16})
      consider(with_margins(margin, margin), 1);
    // Beside a kink, only the samples on one side help, and across it a straight line is best.
    consider(with_margins(fewest_in_a_window, 0), worthwhile_gain);
    consider(with_margins(0, fewest_in_a_window), worthwhile_gain);
    // So few samples hide most of a root on the table's edge.
    if (own < enough_samples && (first == 0 || last == samples_.size())) best.errors[0] *= 5;
    // A fit that gains little on straight lines may cross a kink, and then gains nothing.
    double miss = 0;
    for (std::size_t k = std::max<std::size_t>(first, 1); k + 1 < last && k + 2 < samples_.size();
         ++k) {
      miss = std::max(miss, std::min(bend(k), bend(k + 1)) *
                                magnitude(samples_[k + 1].position - samples_[k].position));
    }
    if (30 * best.error() > miss) best.errors[0] = std::max(best.error(), 2 * miss);
    if (own == 2) consider(chord(first, start, end), 1);
    return best;
  }

  [[nodiscard]] Real slope(std::size_t k) const {
    return (samples_[k + 1].value - samples_[k].value) /
           (samples_[k + 1].position - samples_[k].position);
  }

  /// The change of slope at an inner sample.
  [[nodiscard]] double bend(std::size_t k) const { return magnitude(slope(k) - slope(k - 1)); }

  [[nodiscard]] Fit chord(std::size_t first, const Real& start, const Real& end) const {
    const bool is_inner = first > 0 && first + 2 < samples_.size();
    // The chord misses a kink by at most the width times the change of slope.
    const double change = is_inner ? std::max(bend(first), bend(first + 1)) : 0;
    const Real middle =
        samples_[first].value + slope(first) * ((start + end) / 2 - samples_[first].position);
    Fit fit{PiecewiseSeries(Columns<Big>(1, {Big(start), Big(end)}),
                            {{{2}, {Big(middle), Big(slope(first) * (end - start) / 2)}}}),
            {is_inner ? change * magnitude(end - start) + 4 * rounding_ * magnitude(middle)
                      : HUGE_VAL}};
    fit.deviate_in_last_terms();
    return fit;
  }

  std::span<const Point<Real>> samples_;
  double rounding_;
};

Fit side_by_side(const std::vector<Fit>& parts, double size) {
  std::vector<Big> edges{parts[0].series.edges()[0][0]};
  std::vector<PiecewiseSeries::Piece> series;
  std::vector<PiecewiseSeries::Piece> deviations;
  std::vector<double> errors;
  for (const Fit& part : parts) {
    edges.push_back(part.series.edges()[0][1]);
    series.push_back(part.series.pieces()[0]);
    deviations.push_back(part.deviation.pieces()[0]);
    errors.push_back(part.error());
  }
  return {{{edges}, std::move(series)}, std::move(errors), {{edges}, std::move(deviations)}, size};
}

}  // namespace

template <class Real>
Fit fit_samples(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                double rounding) {
  const PiecewiseFitter<Real> fitter(samples, rounding);
  Fit whole = fitter.whole(start, end);
  const double size = whole.size;
  const double round_off = 30 * rounding * size;
  if (!(whole.error() > worthwhile_gain * round_off) || samples.size() < 2 * fewest_in_a_window)
    return whole;
  const double floor = std::max(round_off, worthwhile_gain * fitter.typical_error(start, end));
  return side_by_side(fitter.halved(std::move(whole), start, end, floor).pieces, size);
}

template Fit fit_samples(std::span<const Point<long double>>, const long double&,
                         const long double&, double);
template Fit fit_samples(std::span<const Point<Big>>, const Big&, const Big&, double);

}  // namespace spinfinity::table
