#include "input/settings/table.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/table_fit.hpp"

namespace spinfinity {
namespace {

using table::Sample;

/// Gauss nodes stop short of an edge by an eighth of their last step, and still cover the domain.
constexpr double reach = 0.15;

void check_cover(std::span<const Sample> samples, double start, double end,
                 const table::Request& request) {
  const double first = samples.front().position;
  const double last = samples.back().position;
  const auto slack = [&](double step) { return std::min(reach * step, (end - start) / 40); };
  if (first - start <= slack(samples[1].position - first) &&
      end - last <= slack(last - samples[samples.size() - 2].position)) {
    return;
  }
  refuse(request.named_at, request.source + " does not cover the domain: its " +
                               request.coordinate + " runs from " + shortest(first) + " to " +
                               shortest(last) + ", and the domain from " + shortest(start) +
                               " to " + shortest(end) + "; extend the table or shrink the domain");
}

/// The samples in the domain, and the next one past each edge that has none on it.
std::span<const Sample> samples_near(std::span<const Sample> samples, double start, double end) {
  while (samples.size() > 2 && samples[1].position <= start) samples = samples.subspan(1);
  while (samples.size() > 2 && samples[samples.size() - 2].position >= end) {
    samples = samples.first(samples.size() - 1);
  }
  return samples;
}

bool is_finite(const TableFit& fit) {
  const auto finite = [](double number) { return std::isfinite(number); };
  return finite(fit.error) && finite(fit.end - fit.start) &&
         std::all_of(fit.coefficients.begin(), fit.coefficients.end(), finite) &&
         std::all_of(fit.alternative.begin(), fit.alternative.end(), finite);
}

}  // namespace

TableFit table::fit_text(std::string_view bytes, const Request& request, double start, double end) {
  if (end < start) std::swap(start, end);
  const std::vector<Sample> samples = read_samples(bytes, request);
  check_cover(samples, start, end, request);
  TableFit fit = fit_samples(samples, start, end);
  // Samples past the domain help if the function is smooth there, and harm if it is not. Too few
  // on their own could agree by chance.
  constexpr std::size_t enough = 8;
  const std::span<const Sample> near = samples_near(samples, start, end);
  if (near.size() < samples.size() && near.size() >= enough) {
    TableFit local = fit_samples(near, start, end);
    if (!(fit.error < local.error)) fit = std::move(local);
  }
  if (!is_finite(fit)) {
    refuse(request.named_at, request.source + ": the numbers are too large to fit; rescale them");
  }
  return fit;
}

TableFit fit_table(const std::filesystem::path& path, const std::string& column,
                   const std::string& coordinate, double start, double end,
                   const Origin& named_at) {
  return table::fit_text(read_file(path, limits::table_bytes, named_at),
                         {path.string(), column, coordinate, named_at}, start, end);
}

}  // namespace spinfinity
