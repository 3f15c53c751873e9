#include "input/settings/table.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/text.hpp"
#include "input/settings/table_pieces.hpp"
#include "input/settings/table_reader.hpp"

namespace spinfinity::table {
namespace {

/// The centres of cells stop short of an edge by half a step, and still cover the domain, if there
/// are this many. Both bounds have room for rounded positions and stretched grids.
constexpr double most_steps_short = 0.55, fewest_cells = 7.5;

template <class Real>
bool covers(const std::vector<Sample<Real>>& samples, double start, double end) {
  const auto at = [&](std::size_t k) { return static_cast<double>(samples[k].position); };
  const auto slack = [&](double step) {
    return std::min(most_steps_short * step, (end - start) / (2 * fewest_cells));
  };
  const std::size_t last = samples.size() - 1;
  return at(0) - start <= slack(at(1) - at(0)) && end - at(last) <= slack(at(last) - at(last - 1));
}

/// A periodic grid leaves out one end. If that gap is about one step, this repeats the samples on
/// both sides.
template <class Real>
void wrap_around(std::vector<Sample<Real>>& samples, const Real& period) {
  const std::vector<Sample<Real>> own = samples;
  const auto gap = static_cast<double>(own[0].position + period - own.back().position);
  const auto step = static_cast<double>(own[1].position - own[0].position);
  if (gap < step / 2 || gap > 1.5 * step) return;
  samples.clear();
  for (const int turn : {-1, 0, 1}) {
    for (Sample<Real> sample : own) {
      sample.position += turn * period;
      samples.push_back(std::move(sample));
    }
  }
}

template <class Real>
Fit fit_part(std::span<const Point<Real>> points, const Request& request, const Domain& domain,
             double rounding) {
  // Interpolating more evenly spaced samples is unstable, and fewer samples cannot check a fit.
  constexpr std::size_t most_to_interpolate = 9, fewest_to_check = 5;
  const auto start = convert<Real>(domain.start);
  const auto end = convert<Real>(domain.end);
  if (request.is_guess && points.size() <= most_to_interpolate)
    return interpolate(points, start, end, rounding);
  Fit fit = fit_samples(points, start, end, rounding);
  if (points.size() < fewest_to_check && fit.error() > fit.size / 10) {
    request.fail(0, counted(points.size(), "sample") +
                        " are too few to show the function between them; give more, or a formula");
  }
  return fit;
}

/// The samples are of the type Stored, and are fitted in Real.
template <class Real, class Stored>
ComplexFit fit_parts(std::vector<Sample<Stored>> samples, const Request& request,
                     const Domain& domain, double rounding) {
  const auto start = convert<Stored>(domain.start);
  const auto end = convert<Stored>(domain.end);
  const auto rounded = [](const Stored& x) { return static_cast<double>(x); };
  const std::string range =
      shortest(rounded(samples[0].position)) + " to " + shortest(rounded(samples.back().position));
  if (domain.periodic && !covers(samples, rounded(start), rounded(end)))
    wrap_around<Stored>(samples, end - start);
  if (!covers(samples, rounded(start), rounded(end))) {
    refuse(request.named_at,
           request.source + " does not cover the domain: its positions run from " + range +
               ", and the domain from " + shortest(rounded(start)) + " to " +
               shortest(rounded(end)) + "; extend the table or shrink the domain");
  }
  ComplexFit parts;
  for (const auto part : {&Sample<Stored>::value, &Sample<Stored>::imaginary}) {
    if (!parts.empty() &&
        std::ranges::all_of(samples, [&](const auto& at) { return at.*part == 0; }))
      break;
    std::vector<Point<Real>> points;
    points.reserve(samples.size());
    for (const Sample<Stored>& sample : samples) points.push_back({sample.position, sample.*part});
    const Fit& fit = parts.emplace_back(fit_part<Real>(points, request, domain, rounding));
    const auto is_finite = [](const auto& piece) {
      return std::isfinite(largest(piece.coefficients));
    };
    if (!std::isfinite(fit.error()) || !std::ranges::all_of(fit.series.pieces(), is_finite) ||
        !std::ranges::all_of(fit.deviation.pieces(), is_finite))
      refuse(request.named_at, request.source + ": the numbers are too large to fit; rescale them");
  }
  return parts;
}

}  // namespace

ComplexFit fit_text(std::string_view bytes, const Request& request, const Domain& domain) {
  Samples samples = read_samples(bytes, request);
  const PrecisionScope scope(working_bits(request.digits));
  if (samples.precise.empty())
    return fit_parts<long double>(std::move(samples.rounded), request, domain, epsilon<double>());
  return fit_parts<Big>(std::move(samples.precise), request, domain,
                        std::pow(10.0, -request.digits));
}

}  // namespace spinfinity::table
