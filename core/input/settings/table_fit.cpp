// Interpolating evenly spaced samples diverges, so we fit by least squares, in the polynomials that
// are orthonormal on the samples (Forsythe's method). They give the fit of every degree in one
// pass, and their size between the samples shows how much each degree amplifies noise.
#include "input/settings/table_fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace spinfinity::table {
namespace {

// The recurrence loses as many digits as the fit amplifies, so it runs with some to spare.
using Real = long double;
using Vector = std::vector<Real>;

constexpr std::size_t most_degree = 1024;
/// Samples times degrees: about a second.
constexpr std::size_t most_work = 100'000'000;
constexpr Real most_amplification = 1e7;
constexpr Real caution = 3;
constexpr Real rounding = std::numeric_limits<double>::epsilon();

Real dot(const Vector& a, const Vector& b) {
  Real sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

Real largest(const Vector& values) {
  Real most = 0;
  for (const Real value : values) most = std::max(most, std::abs(value));
  return most;
}

void add_multiple(Vector& sum, Real factor, const Vector& term) {
  sum.resize(std::max(sum.size(), term.size()));
  for (std::size_t i = 0; i < term.size(); ++i) sum[i] += factor * term[i];
}

Vector product(Vector values, const Vector& factors) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= factors[i];
  return values;
}

Vector series_times_x(const Vector& series) {
  Vector result(series.size() + 1);
  for (std::size_t j = 0; j < series.size(); ++j) {
    result[j + 1] += series[j] / 2;
    result[j == 0 ? 1 : j - 1] += series[j] / 2;
  }
  return result;
}

/// One polynomial in three forms.
struct Polynomial {
  Vector at_samples{}, across_domain{}, series{};

  void add(Real factor, const Polynomial& other) {
    add_multiple(at_samples, factor, other.at_samples);
    add_multiple(across_domain, factor, other.across_domain);
    add_multiple(series, factor, other.series);
  }
  void normalise() {
    const Real norm = std::sqrt(dot(at_samples, at_samples));
    for (Vector* form : {&at_samples, &across_domain, &series}) {
      for (Real& value : *form) value /= norm;
    }
  }
};

/// The fits of degree 0, 1, 2..., one after another.
class Fits {
 public:
  Fits(Vector positions, Vector values, Vector domain)
      : positions_(std::move(positions)),
        domain_(std::move(domain)),
        residuals_(std::move(values)),
        scale_(largest(residuals_)),
        leverage_(domain_.size()),
        current_{Vector(positions_.size(), 1), Vector(domain_.size(), 1), {1}} {
    take_current();
  }

  void raise_degree() {
    Polynomial next{product(current_.at_samples, positions_),
                    product(current_.across_domain, domain_), series_times_x(current_.series)};
    next.add(-dot(previous_.at_samples, next.at_samples), previous_);
    next.add(-dot(current_.at_samples, next.at_samples), current_);
    previous_ = std::exchange(current_, std::move(next));
    take_current();
  }

  [[nodiscard]] std::size_t degree() const { return steps_.size() - 1; }
  [[nodiscard]] Real scale() const { return scale_; }
  /// The largest standard deviation that noise of unit size causes in the fit.
  [[nodiscard]] Real amplification() const { return std::sqrt(largest(leverage_)); }

  /// What the fit misses at the samples, what noise does to it between them, and the terms that it
  /// lacks. The last two terms count as error, since symmetric data lack every other one.
  [[nodiscard]] Real error() const {
    const std::size_t settled = degree() < 2 ? 0 : degree() - 2;
    const Real noise = likely_noise(settled);
    Real tail = 0;
    for (std::size_t k = settled + 1; k <= degree(); ++k) {
      tail += std::max(std::abs(steps_[k].weight), noise) * steps_[k].height;
    }
    // Where the terms decay slowly, as at a kink, many more like them would follow.
    const auto terms = static_cast<Real>(degree());
    const Real decay = noise > 0 ? std::log(steps_[settled / 2].noise / noise) : terms;
    const Real repeats = terms / std::clamp<Real>(decay, 1, terms);
    const Real unseen = noise * amplification() + std::max(repeats * tail, drift());
    return largest(residuals_) + caution * unseen + 4 * rounding * scale_;
  }

  /// The alternative differs by the error in the highest term, which equations amplify most.
  [[nodiscard]] TableFit fit() const {
    const Real estimate = error();
    Vector alternative = series_;
    if (const Real height = steps_.back().height; height > 0) {
      add_multiple(alternative, estimate / height, current_.series);
    }
    return {.coefficients = {series_.begin(), series_.end()},
            .alternative = {alternative.begin(), alternative.end()},
            .error = static_cast<double>(estimate)};
  }

 private:
  struct Step {
    Real weight;
    /// The polynomial's largest value on the domain.
    Real height;
    /// The standard deviation that would explain the residuals.
    Real noise;
    Vector fit_across_domain;
  };

  void take_current() {
    current_.normalise();
    const Real weight = dot(current_.at_samples, residuals_);
    add_multiple(residuals_, -weight, current_.at_samples);
    add_multiple(series_, weight, current_.series);
    add_multiple(leverage_, 1, product(current_.across_domain, current_.across_domain));
    const auto freedom = std::max<std::size_t>(positions_.size() - steps_.size() - 1, 1);
    const Real noise = std::sqrt(dot(residuals_, residuals_) / static_cast<Real>(freedom));
    Vector fit = steps_.empty() ? Vector() : steps_.back().fit_across_domain;
    add_multiple(fit, weight, current_.across_domain);
    steps_.push_back({weight, largest(current_.across_domain),
                      std::max(noise, rounding * scale_ / 8), std::move(fit)});
  }

  /// A few residuals may be small by chance, so we trust no sudden fall but one to rounding.
  [[nodiscard]] Real likely_noise(std::size_t at_degree) const {
    Real noise = steps_[at_degree].noise;
    if (noise <= 4 * rounding * scale_) return noise;
    for (const std::size_t stride : {2U, 4U}) {
      if (at_degree < 2 * stride) break;
      const Real earlier = steps_[at_degree - stride].noise;
      const Real fall = std::min<Real>(earlier / steps_[at_degree - 2 * stride].noise, 1);
      noise = std::max(noise, earlier * fall * fall);
    }
    return noise;
  }

  [[nodiscard]] Real distance(std::size_t one_degree, std::size_t another) const {
    Vector difference = steps_[one_degree].fit_across_domain;
    add_multiple(difference, -1, steps_[another].fit_across_domain);
    return largest(difference);
  }

  /// How far the fit would still move, judging by its last two strides. This sees what the samples
  /// hide: a singularity at an edge, or last terms that are small by chance.
  [[nodiscard]] Real drift() const {
    const std::size_t stride = std::max<std::size_t>(degree() / 8 * 2, 2);
    if (degree() < 2 * stride) return 0;
    const Real last = distance(degree(), degree() - stride);
    const Real before = distance(degree() - stride, degree() - 2 * stride);
    const Real ratio = last < 0.6 * before ? last / before : 0.6;
    return 4 * last * ratio / (1 - ratio);
  }

  Vector positions_, domain_, residuals_;
  Real scale_;
  Vector leverage_, series_;
  Polynomial current_, previous_;
  std::vector<Step> steps_;
};

TableFit best_of(Fits fits, std::size_t highest_degree) {
  fits.raise_degree();
  TableFit best = fits.fit();
  while (fits.degree() < highest_degree) {
    fits.raise_degree();
    if (!(fits.amplification() < most_amplification)) break;
    if (fits.error() < best.error) best = fits.fit();
    // Data that oscillate show no gain at first, so only a good fit ends the search early.
    const bool stalled = fits.degree() > 2 * best.coefficients.size() + 16;
    if (stalled && best.error <= fits.scale() / 100) break;
  }
  return best;
}

}  // namespace

TableFit fit_samples(std::span<const Sample> samples, double start, double end) {
  const double first = std::min(samples.front().position, start);
  const double last = std::max(samples.back().position, end);
  const auto unit = [&](Real position) {
    return 2 * (position - first) / (static_cast<Real>(last) - first) - 1;
  };
  const std::size_t degree =
      std::min({samples.size() - 1, most_degree, most_work / samples.size()});

  Vector positions;
  Vector values;
  for (const Sample& sample : samples) {
    positions.push_back(unit(sample.position));
    values.push_back(sample.value);
  }
  // On twice as many Chebyshev points as its degree, a polynomial shows nearly its whole size.
  Vector domain(2 * degree + 2);
  for (std::size_t i = 0; i < domain.size(); ++i) {
    const double angle =
        std::numbers::pi * static_cast<double>(i) / static_cast<double>(domain.size() - 1);
    domain[i] = unit(std::lerp(start, end, (1 - std::cos(angle)) / 2));
  }

  TableFit fit = best_of({std::move(positions), std::move(values), std::move(domain)}, degree);
  fit.start = first;
  fit.end = last;
  return fit;
}

}  // namespace spinfinity::table
