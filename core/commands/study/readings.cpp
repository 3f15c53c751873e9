#include "commands/study/readings.hpp"

#include <algorithm>

#include "commands/study/accuracy.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

Value tail_of(const Result& result, const std::string& field) {
  for (const Spectrum& spectrum : result.spectra) {
    if (spectrum.field != field || spectrum.axis != "time") continue;
    const std::vector<double> envelope = envelope_of(spectrum.magnitudes);
    return envelope[envelope.size() * 9 / 10] / envelope[0];
  }
  return {};
}

}  // namespace

std::optional<Spectrum> edge_spectrum(const Result& result, const std::string& field,
                                      const std::string& axis) {
  if (result.solution.parts.size() != 1) return std::nullopt;
  const Part& part = result.solution.parts[0].shown();
  const auto name = std::ranges::find(part.fields, field);
  const Cell& cell = part.cells[0];
  if (name == part.fields.end() || part.cells.size() > 1 || cell.axes.size() != 2)
    return std::nullopt;
  const Layout layout = result.solution.layout_of(part, cell);
  const double* series = &cell.coefficients.rounded[layout.offset(0, name - part.fields.begin())];
  const std::size_t width = cell.axes[1].nodes.size();
  const bool in_time = axis == "time";
  std::vector<double> sums(in_time ? layout.points() / width : width);
  // T_j is 1 at the end, and (-1)^j at the start.
  for (std::size_t k = 0; k < layout.points(); ++k)
    sums[in_time ? k / width : k % width] += in_time && k % width % 2 == 1 ? -series[k] : series[k];
  for (double& sum : sums) sum = std::abs(sum);
  const double noise = 32 * epsilon<double>() * largest(series, layout.points());
  return Spectrum{0, field, axis, sums, read_regularity(sums, noise)};
}

Value read_value(const Result& result, const std::string& path) {
  const std::vector<std::string> steps = split(path, '.');
  if (path == "error") return exact_error(result).value_or(NAN);
  if (steps.size() == 2 && steps[0] == "tail") return tail_of(result, steps[1]);
  if (steps.size() == 4 && steps[0] == "edge") {
    const std::optional<Spectrum> spectrum = edge_spectrum(result, steps[1], steps[2]);
    return spectrum ? spectrum->regularity.to_value().at(steps[3]) : Value();
  }
  const Value* at = &result.summary;
  for (const std::string& step : steps) {
    const double index = to_double(step);
    const bool indexed = at->is_array() && index >= 0 && index < static_cast<double>(at->size());
    at = indexed ? &at->items()[static_cast<std::size_t>(index)] : at->find(step);
    if (at == nullptr) return {};
  }
  return *at;
}

}  // namespace spinfinity
