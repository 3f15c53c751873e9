#include "engine/accuracy/comparison.hpp"

#include <algorithm>
#include <numeric>

#include "engine/accuracy/error_estimate.hpp"
#include "engine/accuracy/unbounded.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

constexpr std::size_t few_cells = 8;
// A cell whose coefficients add up to little more than another's has about its size.
constexpr double about_as_large = 1.3;

}  // namespace

double difference(const Numbers& a, std::size_t i, const Numbers& b, std::size_t j) {
  return a.precise.empty() ? a.rounded[i] - b.rounded[j]
                           : static_cast<double>(a.precise[i] - b.precise[j]);
}

Comparison::Comparison(const System& system, const Expansion& solved, double first_size,
                       double harmless)
    : sizes(solved.sets * solved.layout.fields),
      system_(system),
      solved_(solved),
      first_size_(first_size),
      harmless_(solved.cells.size() > few_cells ? harmless : 0),
      sums_(sizes.size()) {
  for_each_index(solved.layout.extents, [&](const Index& index, std::size_t /*offset*/) {
    degrees_.push_back(std::accumulate(index.begin(), index.end(), 0.0));
  });
}

void Comparison::add_cell(const Expansion& reference, const Numbers& coefficients) {
  const Layout& layout = reference.layout;
  if (!on_grid_) {
    Units<double> units;
    for (const Axis& axis : system_.model->axes)
      units[axis.index] = chebyshev_extrema<double>((layout.extents[axis.index] - 1) * 3 / 2);
    on_grid_.emplace(layout.extents, std::move(units));
  }
  const Numbers& own = solved_.cells[errors.size()];
  const bool is_last = system_.model->time() != nullptr &&
                       errors.size() + system_.domains.size() >= solved_.cells.size();
  errors.emplace_back(sizes.size());
  for (std::size_t block = 0; block < layout.blocks; ++block) {
    for (std::size_t f = 0; f < layout.fields; ++f) {
      if (system_.measured[f]) add_field(block, f, own, layout, coefficients);
      if (is_last &&
          looks_unbounded({&own.rounded[solved_.layout.offset(block, f)], solved_.layout.extents,
                           solved_.nodes[time_axis][0]},
                          {&coefficients.rounded[layout.offset(block, f)], layout.extents,
                           reference.nodes[time_axis][0]},
                          std::ldexp(first_size_, system_.scales.of(f) - system_.scales.common))) {
        unbounded.insert(f);
      }
    }
  }
}

double Comparison::largest_value(double enough) {
  if (const double bound = absolute_sum(series_.data(), series_.size()); bound <= enough)
    return bound;
  const std::span<const double> values = (*on_grid_)(series_.data());
  return largest(values.data(), values.size());
}

void Comparison::add_field(std::size_t block, std::size_t field, const Numbers& own,
                           const Layout& layout, const Numbers& reference) {
  const std::size_t place = block / system_.form.components() * layout.fields + field;
  const std::size_t first = layout.offset(block, field);
  series_.assign(&reference.rounded[first], &reference.rounded[first] + layout.points());
  const double bound = absolute_sum(series_.data(), series_.size());
  const bool is_known = bound <= (harmless_ > 0 ? about_as_large * sums_[place] : sizes[place]);
  if (!is_known) sums_[place] = std::max(sums_[place], bound);
  const double size = is_known ? std::min(bound, sizes[place]) : largest_value(0);
  sizes[place] = std::max(sizes[place], size);

  const Extents& extents = solved_.layout.extents;
  const std::size_t length = extents[fastest_axis(extents)];
  const std::size_t own_first = solved_.layout.offset(block, field);
  for_each_index(extents, fastest_axis(extents), [&](const Index& index, std::size_t offset) {
    const std::size_t line = offset_of(layout.extents, index);
    if (own.precise.empty())
      return add_scaled(length, -1, nullptr, &own.rounded[own_first + offset], &series_[line]);
    for (std::size_t j = 0; j < length; ++j)
      series_[line + j] = -difference(own, own_first + offset + j, reference, first + line + j);
  });
  const double most = largest_value(harmless_ * sizes[place]);

  // A bound on the slope, which is how much the rounding of a position matters.
  series_.assign(degrees_.size(), 0);
  add_scaled(degrees_.size(), 1, degrees_.data(), &own.rounded[own_first], series_.data());
  const double slope = absolute_sum(series_.data(), series_.size());
  const double error =
      error_from(most) + storage_round_off(solved_.precision.digits) * (5 * size + slope);
  if (!std::isfinite(error))
    throw Error(Status::numerical,
                "the solution is beyond the range of double; scale the data down");
  errors.back()[place] = std::max(errors.back()[place], error);
}

}  // namespace spinfinity
