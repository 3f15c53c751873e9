// Interpolating evenly spaced samples diverges, so we fit by least squares, in the polynomials that
// are orthonormal on the samples (Forsythe's method). They give the fit of every degree in one
// pass, and their size between the samples shows how much each degree amplifies noise.
#include "input/settings/table_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

namespace spinfinity::table {
namespace {

/// Samples times degrees: about a second.
template <class Real>
constexpr std::size_t most_work = is_big<Real> ? 2'000'000 : 100'000'000;
constexpr double safety_factor = 3;

template <class Real>
Real dot(const std::vector<Real>& a, const std::vector<Real>& b) {
  Real sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

template <class Real>
void add_multiple(std::vector<Real>& sum, const Real& factor, const std::vector<Real>& term) {
  sum.resize(std::max(sum.size(), term.size()));
  for (std::size_t i = 0; i < term.size(); ++i) sum[i] += factor * term[i];
}

template <class Real>
std::vector<Real> product(std::vector<Real> values, const std::vector<Real>& factors) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= factors[i];
  return values;
}

template <class Real>
std::vector<Real> series_times_x(const std::vector<Real>& series) {
  std::vector<Real> result(series.size() + 1);
  for (std::size_t j = 0; j < series.size(); ++j) {
    result[j + 1] += series[j] / 2;
    result[j == 0 ? 1 : j - 1] += series[j] / 2;
  }
  return result;
}

/// One polynomial in three forms.
template <class Real>
struct Polynomial {
  std::vector<Real> at_samples{}, across_domain{}, series{};

  void add(const Real& factor, const Polynomial& other) {
    add_multiple(at_samples, factor, other.at_samples);
    add_multiple(across_domain, factor, other.across_domain);
    add_multiple(series, factor, other.series);
  }
  void normalise() {
    const Real norm = sqrt(dot(at_samples, at_samples));
    for (std::vector<Real>* form : {&at_samples, &across_domain, &series}) {
      for (Real& value : *form) value /= norm;
    }
  }
};

/// The fits of degree 0, 1, 2..., one after another.
template <class Real>
class Fits {
 public:
  using Vector = std::vector<Real>;

  Fits(Vector positions, Vector values, Vector domain, double rounding)
      : positions_(std::move(positions)),
        domain_(std::move(domain)),
        residuals_(std::move(values)),
        scale_(largest(residuals_)),
        rounding_(rounding),
        leverage_(domain_.size()),
        current_{Vector(positions_.size(), 1), Vector(domain_.size(), 1), {1}} {
    take_current();
  }

  void raise_degree() {
    Polynomial<Real> next{product(current_.at_samples, positions_),
                          product(current_.across_domain, domain_),
                          series_times_x(current_.series)};
    next.add(-dot(previous_.at_samples, next.at_samples), previous_);
    next.add(-dot(current_.at_samples, next.at_samples), current_);
    previous_ = std::exchange(current_, std::move(next));
    take_current();
  }

  [[nodiscard]] std::size_t degree() const { return steps_.size() - 1; }
  [[nodiscard]] double scale() const { return scale_; }
  /// The largest standard deviation that noise of unit size causes in the fit.
  [[nodiscard]] double amplification() const { return std::sqrt(largest(leverage_)); }

  /// What the fit misses at the samples, what noise does to it between them, and the terms that it
  /// lacks. The last two terms count as error, since symmetric data lack every other one.
  [[nodiscard]] double error() const {
    const std::size_t settled = degree() < 2 ? 0 : degree() - 2;
    const double noise = likely_noise(settled);
    double tail = 0;
    for (std::size_t k = settled + 1; k <= degree(); ++k) {
      tail += std::max(steps_[k].weight, noise) * steps_[k].height;
    }
    // Where the terms decay slowly, as at a kink, many more like them would follow.
    const auto terms = static_cast<double>(degree());
    const double decay = noise > 0 ? std::log(steps_[settled / 2].noise / noise) : terms;
    const double repeats = terms / std::clamp<double>(decay, 1, terms);
    const double unseen = noise * amplification() + std::max(repeats * tail, drift());
    return largest(residuals_) + safety_factor * unseen + 4 * rounding_ * scale_;
  }

  [[nodiscard]] const Vector& series() const { return series_; }
  /// The error in the highest term, which equations amplify most.
  [[nodiscard]] Vector deviation() const {
    Vector change(series_.size());
    if (const double height = steps_.back().height; height > 0)
      add_multiple(change, Real(error()) / Real(height), current_.series);
    return change;
  }

 private:
  struct Step {
    double weight;
    /// The polynomial's largest value on the domain.
    double height;
    /// The standard deviation that would explain the residuals.
    double noise;
    Vector fit_across_domain;
  };

  void take_current() {
    current_.normalise();
    const Real weight = dot(current_.at_samples, residuals_);
    add_multiple(residuals_, -weight, current_.at_samples);
    add_multiple(series_, weight, current_.series);
    add_multiple(leverage_, Real(1), product(current_.across_domain, current_.across_domain));
    const auto freedom = std::max<std::size_t>(positions_.size() - steps_.size() - 1, 1);
    const double noise = magnitude(sqrt(dot(residuals_, residuals_) / Real(freedom)));
    Vector fit = steps_.empty() ? Vector() : steps_.back().fit_across_domain;
    add_multiple(fit, weight, current_.across_domain);
    steps_.push_back({magnitude(weight), largest(current_.across_domain),
                      std::max(noise, rounding_ * scale_ / 8), std::move(fit)});
  }

  /// A few residuals may be small by chance, so we trust no sudden fall but one to rounding.
  [[nodiscard]] double likely_noise(std::size_t at_degree) const {
    double noise = steps_[at_degree].noise;
    if (noise <= 4 * rounding_ * scale_) return noise;
    for (const std::size_t stride : {2U, 4U}) {
      if (at_degree < 2 * stride) break;
      const double earlier = steps_[at_degree - stride].noise;
      const double fall = std::min<double>(earlier / steps_[at_degree - 2 * stride].noise, 1);
      noise = std::max(noise, earlier * fall * fall);
    }
    return noise;
  }

  [[nodiscard]] double distance(std::size_t one_degree, std::size_t another) const {
    Vector difference = steps_[one_degree].fit_across_domain;
    add_multiple(difference, Real(-1), steps_[another].fit_across_domain);
    return largest(difference);
  }

  /// How far the fit would still move, judging by its last two strides. This sees what the samples
  /// hide: a singularity at an edge, or last terms that are small by chance.
  [[nodiscard]] double drift() const {
    const std::size_t stride = std::max<std::size_t>(degree() / 8 * 2, 2);
    if (degree() < 2 * stride) return 0;
    const double last = distance(degree(), degree() - stride);
    const double before = distance(degree() - stride, degree() - 2 * stride);
    const double ratio = last < 0.6 * before ? last / before : 0.6;
    return 4 * last * ratio / (1 - ratio);
  }

  Vector positions_, domain_, residuals_;
  double scale_, rounding_;
  Vector leverage_, series_;
  Polynomial<Real> current_, previous_;
  std::vector<Step> steps_;
};

template <class Real>
Fit best_of(Fits<Real> fits, std::size_t least_degree, std::size_t highest_degree,
            const std::vector<Big>& ends) {
  // The recurrence loses as many digits as the fit amplifies, so it runs with some to spare.
  constexpr double most_amplification = 1e7;
  std::vector<Real> series;
  std::vector<Real> deviation;
  double error = HUGE_VAL;
  while (fits.degree() < highest_degree) {
    fits.raise_degree();
    if (!series.empty() && !(fits.amplification() < most_amplification)) break;
    if (fits.degree() <= least_degree || fits.error() < error)
      std::tie(series, deviation, error) =
          std::tuple(fits.series(), fits.deviation(), fits.error());
    // Data that oscillate show no gain at first, so only a good fit ends the search early.
    const bool stalled = fits.degree() > 2 * series.size() + 16;
    if (stalled && error <= fits.scale() / 100) break;
  }
  const auto on_the_domain = [&](const std::vector<Real>& coefficients) {
    return PiecewiseSeries({ends}, {{{coefficients.size()}, convert_all<Big>(coefficients)}});
  };
  return {on_the_domain(series), {error}, on_the_domain(deviation), fits.scale()};
}

template <class Real>
Fit fit_of_degrees(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                   double rounding, std::size_t least_degree, std::size_t most_degree) {
  const std::size_t degree = std::max<std::size_t>(
      std::min({samples.size() - 1, most_degree, most_work<Real> / samples.size()}), 1);
  std::vector<Real> positions;
  std::vector<Real> values;
  for (const Point<Real>& sample : samples) {
    positions.push_back(2 * (sample.position - start) / (end - start) - 1);
    values.push_back(sample.value);
  }
  // On twice as many Chebyshev points as its degree, a polynomial shows nearly its whole size.
  std::vector<Real> domain(2 * degree + 2);
  for (std::size_t i = 0; i < domain.size(); ++i)
    domain[i] = std::cos(std::numbers::pi * static_cast<double>(i) /
                         static_cast<double>(domain.size() - 1));
  return best_of<Real>({std::move(positions), std::move(values), std::move(domain), rounding},
                       least_degree, degree, {Big(start), Big(end)});
}

}  // namespace

template <class Real>
Fit fit_polynomial(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                   double rounding, std::size_t most_degree) {
  return fit_of_degrees(samples, start, end, rounding, 1, most_degree);
}

template <class Real>
Fit interpolate(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                double rounding) {
  return fit_of_degrees(samples, start, end, rounding, samples.size(), samples.size());
}

template Fit interpolate(std::span<const Point<long double>>, const long double&,
                         const long double&, double);
template Fit interpolate(std::span<const Point<Big>>, const Big&, const Big&, double);
template Fit fit_polynomial(std::span<const Point<long double>>, const long double&,
                            const long double&, double, std::size_t);
template Fit fit_polynomial(std::span<const Point<Big>>, const Big&, const Big&, double,
                            std::size_t);

}  // namespace spinfinity::table
