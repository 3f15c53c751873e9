#include "engine/solution/regularity.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace spinfinity {
namespace {

using Decay = Regularity::Decay;

struct Line {
  double amplitude, slope;
  /// Of the slope, and of the points about the line.
  double slope_error, scatter;
};

// Least squares for log(envelope) = log(amplitude) - slope * x, with x = log j or j.
Line fit(const std::vector<double>& envelope, std::size_t first, std::size_t last,
         bool logarithmic) {
  const auto x = [&](std::size_t j) { return logarithmic ? std::log(j) : static_cast<double>(j); };
  const auto count = static_cast<double>(last - first + 1);
  double mean_x = 0;
  double mean_y = 0;
  for (std::size_t j = first; j <= last; ++j) {
    mean_x += x(j) / count;
    mean_y += std::log(envelope[j]) / count;
  }
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (std::size_t j = first; j <= last; ++j) {
    const double dy = std::log(envelope[j]) - mean_y;
    xx += (x(j) - mean_x) * (x(j) - mean_x);
    xy += (x(j) - mean_x) * dy;
    yy += dy * dy;
  }
  const double residual = std::max(0.0, yy - xy * xy / xx) / std::max(1.0, count - 2);
  return {std::exp(mean_y - xy / xx * mean_x), -xy / xx, std::sqrt(residual / xx),
          std::sqrt(residual)};
}

// How much steeper the last octave before `top` is than the one before, on logarithmic axes:
// 1 for a power of j, and 2 for an exponential.
double steepening(const std::vector<double>& envelope, std::size_t top) {
  return fit(envelope, top / 2, top, true).slope /
         fit(envelope, std::max<std::size_t>(top / 4, 1), top / 2, true).slope;
}

// The series ends where its decay so far would have gone on well above what follows.
bool ends_abruptly(const std::vector<double>& magnitudes, const std::vector<double>& envelope,
                   std::size_t last, double plateau) {
  if (last + 2 >= magnitudes.size()) return false;
  if (last == 0) return true;
  double before = magnitudes[last - 1];
  if (before < magnitudes[last])
    before = std::max(magnitudes[last], last > 1 ? magnitudes[last - 2] : 0);
  const double expected = magnitudes[last] * (magnitudes[last] / before);
  return magnitudes[last] > 300 * plateau && expected > 30 * envelope[last + 1] &&
         expected > plateau / 3;
}

bool read_algebraic(const std::vector<double>& magnitudes, std::size_t last, Regularity& result) {
  // The upper half of a slowly decaying spectrum is aliased.
  std::size_t top = std::min(last, (magnitudes.size() - 1) / 2);
  const std::vector<double> envelope = inner_envelope(magnitudes);
  while (top > 0 && envelope[top] < 30 * result.plateau) --top;
  if (top < 12) return false;
  const Line line = fit(envelope, top / 2, top, true);
  const double ratio = steepening(envelope, top);
  const double drift =
      fit(envelope, 3 * top / 4, top, true).slope - fit(envelope, top / 2, 3 * top / 4, true).slope;
  const double uncertainty = std::abs(drift) + 2 * line.slope_error;
  const std::size_t far = std::min(last, (magnitudes.size() - 1) * 3 / 4);
  const double observed_over_fit = envelope[far] / (line.amplitude * std::pow(far, -line.slope));
  if (!(ratio > 0.6 && ratio < 1.25 && line.slope > 0.5 && line.scatter < 0.15 &&
        uncertainty < 1 + line.slope / 20 && observed_over_fit > 0.03))
    return false;
  result.kind = Decay::algebraic;
  result.exponent = line.slope;
  result.uncertainty = uncertainty;
  result.amplitude = line.amplitude;
  result.first = top / 2;
  result.last = top;
  return true;
}

void read_fast(const std::vector<double>& envelope, std::size_t last, Regularity& result) {
  const std::size_t top = std::min(last, envelope.size() - 2);
  const bool converged = last + 1 < envelope.size();
  if (top < (converged ? 1 : 8) || envelope[top] > 1e-3 * envelope[0]) return;
  // A series that reaches round-off in so few terms is too short to show that it slows down.
  const double ratio = top < (converged ? 16 : 8) ? 2 : steepening(envelope, top);
  if (!(ratio > 1.25)) return;
  result.kind = ratio > 1.7 ? Decay::geometric : Decay::subgeometric;
  result.first = top / 3;
  result.last = top;
  const Line line = fit(envelope, result.first, top, false);
  result.rate = std::exp(line.slope);
  result.amplitude = line.amplitude;
}

double rounded(double value, double step) {
  return std::round(value / step) / std::round(1 / step);
}

}  // namespace

std::vector<double> envelope_of(std::vector<double> magnitudes) {
  for (std::size_t j = magnitudes.size(); j-- > 1;)
    magnitudes[j - 1] = std::max(magnitudes[j - 1], magnitudes[j]);
  return magnitudes;
}

std::vector<double> inner_envelope(std::vector<double> magnitudes) {
  magnitudes.resize(magnitudes.size() - magnitudes.size() / 8);
  return envelope_of(std::move(magnitudes));
}

double plateau_of(const std::vector<double>& magnitudes, double noise) {
  const std::vector<double> envelope = envelope_of(magnitudes);
  const std::size_t size = envelope.size();
  if (size < 12) return noise;
  // An equation may amplify round-off, but what it leaves is flat.
  const std::vector<double> inner = inner_envelope(magnitudes);
  const std::size_t late = size - std::max<std::size_t>(size / 4, 5);
  const double level = envelope[late];
  const bool flat = level < 10 * std::min(envelope[size - 3], inner[late]) && level < 1e3 * noise;
  if (flat) return std::max(noise, 3 * level);
  // Amplified that far, it must be flat for longer to be believed.
  const double wide = envelope[size * 6 / 10];
  const bool amplified = size >= 30 && wide < 3 * inner[size * 17 / 20] &&
                         wide < 1e-6 * envelope[0] && wide < 1e9 * noise;
  return amplified ? std::max(noise, 3 * wide) : noise;
}

Regularity read_regularity(const std::vector<double>& magnitudes, double noise) {
  Regularity result{.plateau = plateau_of(magnitudes, noise)};
  const std::vector<double> envelope = envelope_of(magnitudes);
  std::size_t last = 0;
  while (last + 1 < envelope.size() && envelope[last + 1] > result.plateau) ++last;
  if (ends_abruptly(magnitudes, envelope, last, result.plateau)) {
    result.kind = Decay::polynomial;
    result.degree = last;
  } else if (envelope.size() > 2 && !read_algebraic(magnitudes, last, result)) {
    read_fast(envelope, last, result);
  }
  return result;
}

Value Regularity::to_value() const {
  constexpr std::array names{"polynomial", "geometric", "subgeometric", "algebraic", "unresolved"};
  Value value = Value::table({{"kind", names[static_cast<std::size_t>(kind)]}});
  if (kind == Decay::polynomial) value["degree"] = degree;
  if (kind == Decay::geometric) value["rate"] = rounded(rate, 0.001);
  if (kind == Decay::algebraic) {
    value["exponent"] = rounded(exponent, 0.01);
    value["uncertainty"] = std::max(0.01, rounded(uncertainty, 0.01));
    // The coefficients of delta^k ln(delta), and of delta^k for half-integer k, fall as j^-(2k+1).
    const long nearest = std::lround(exponent);
    if (uncertainty <= 0.5 && std::abs(exponent - static_cast<double>(nearest)) < 0.4) {
      value["term"] = nearest % 2 == 1 ? "δ^" + std::to_string(nearest / 2) + " ln δ"
                                       : "δ^(" + std::to_string(nearest - 1) + "/2)";
    }
  }
  return value;
}

}  // namespace spinfinity
