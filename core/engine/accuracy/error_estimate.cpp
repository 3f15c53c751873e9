#include "engine/accuracy/error_estimate.hpp"

#include <algorithm>
#include <numeric>

#include "engine/accuracy/unseen.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

// Where convergence is as slow as n^-2, the finer solve removes little over half of the error.
constexpr double safety = 2;
// A tail within this factor of round-off does not fall on a larger grid, so it asks for none.
constexpr double near_round_off = 50;

Request finer(const Expansion& solved, const Tails& tails, double goal) {
  Request request{.n = solved.n,
                  .precision = solved.precision,
                  .solver = {.any_solver = true, .checks_condition = true},
                  .other_fit = true};
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    const int n = solved.n[axis];
    double more = 0;
    for (const auto& slab : tails) {
      // Enough for the tail to fall a thousandfold. Only a small tail is trusted to go on falling.
      const Tail& tail = slab[axis];
      if (!tail.at_round_off && tail.level > near_round_off * solved.precision.round_off())
        more = std::max(more, tail.level > 1e-6 ? n : 7 / (tail.decay + 1e-3));
    }
    if (n > 0) request.n[axis] += 2 + static_cast<int>(std::clamp(more, n / 16.0, n / 2.0 + 2));
  }
  const bool on_a_plane = solved.axis_count() > 1;
  Precision& precision = request.precision;
  if (precision.digits > 16) {
    precision.digits += 4;
  } else if (precision.extended &&
             (on_a_plane || *std::max_element(solved.n.begin(), solved.n.end()) < 200)) {
    precision.digits = 17;
  } else {
    // With many data sets and a loose goal, the solves' independent round-off shows well enough.
    precision.extended = !(on_a_plane && solved.sets > 8 && goal > 1e-8);
  }
  return request;
}

double difference(const Numbers& a, std::size_t i, const Numbers& b, std::size_t j) {
  return a.precise.empty() ? a.rounded[i] - b.rounded[j]
                           : static_cast<double>(a.precise[i] - b.precise[j]);
}

// Takes the reference's cells as they come, so that it needs memory for only one slab.
class Comparison {
 public:
  Comparison(const System& system, const Expansion& solved)
      : sizes(solved.sets), system_(system), solved_(solved) {}

  void add_cell(const Layout& layout, const Numbers& coefficients) {
    if (!series_) {
      Units<double> units;
      for (const Axis& axis : system_.model->axes)
        units[axis.index] = chebyshev_extrema<double>((layout.extents[axis.index] - 1) * 3 / 2);
      series_.emplace(layout.extents, std::move(units));
    }
    const Numbers& own = solved_.cells[errors.size()];
    errors.emplace_back(solved_.sets);
    for (std::size_t block = 0; block < layout.blocks; ++block) {
      for (std::size_t f = 0; f < layout.fields; ++f) {
        if (system_.measured[f]) add_field(block, f, own, layout, coefficients);
      }
    }
  }

  /// For each data set, the largest value; and [cell][set], the absolute error.
  std::vector<double> sizes;
  std::vector<std::vector<double>> errors;

 private:
  double largest_value(const std::vector<double>& coefficients) {
    const std::span<const double> values = (*series_)(coefficients.data());
    return largest(values.data(), values.size());
  }

  void add_field(std::size_t block, std::size_t field, const Numbers& own, const Layout& layout,
                 const Numbers& reference) {
    const std::size_t first = layout.offset(block, field);
    std::vector<double> series(&reference.rounded[first],
                               &reference.rounded[first] + layout.points());
    const double size = largest_value(series);
    // A bound on the slope, which is how much the rounding of a position matters.
    double slope = 0;
    const Extents& extents = solved_.layout.extents;
    const std::size_t fastest = fastest_axis(extents);
    const std::size_t own_first = solved_.layout.offset(block, field);
    for_each_index(extents, fastest, [&](const Index& index, std::size_t offset) {
      const std::size_t line = offset_of(layout.extents, index);
      const std::size_t degree = std::accumulate(index.begin(), index.end(), std::size_t{0});
      for (std::size_t j = 0; j < extents[fastest]; ++j) {
        slope += static_cast<double>(degree + j) * std::abs(series[line + j]);
        series[line + j] = -difference(own, own_first + offset + j, reference, first + line + j);
      }
    });
    const double error = safety * largest_value(series) +
                         storage_round_off(solved_.precision.digits) * (5 * size + slope);
    if (!std::isfinite(error))
      throw Error(Status::numerical,
                  "the solution is beyond the range of double; scale the data down");
    const std::size_t set = block / system_.form.components();
    sizes[set] = std::max(sizes[set], size);
    errors.back()[set] = std::max(errors.back()[set], error);
  }

  const System& system_;
  const Expansion& solved_;
  std::optional<SeriesOnGrid<double>> series_;
};

}  // namespace

double Estimate::overall() const { return largest(slabs); }

double storage_round_off(int digits) {
  return digits > 16 ? std::pow(10.0, -digits) : epsilon<double>();
}

Estimate estimate_error(const System& system, const Method& method, const Expansion& solved,
                        const Tails& tails, const Resources& resources, double floor, double goal) {
  const PrecisionScope scope(working_bits(solved.precision.digits));
  Comparison comparison(system, solved);
  Request request = finer(solved, tails, goal);
  request.take_cell = [&](const Expansion& reference, const Numbers& cell) {
    comparison.add_cell(reference.layout, cell);
  };
  const Expansion reference = method.solve(request, resources);
  const double round_off = storage_round_off(solved.precision.digits);
  const std::size_t scalars = solved.scalars.rounded.size() / solved.sets;
  Estimate estimate{.cells = std::vector<double>(solved.cells.size()),
                    .slabs = std::vector<double>(tails.size()),
                    .sizes = comparison.sizes,
                    .implied = reference.implied};

  for (std::size_t set = 0; set < solved.sets; ++set) {
    const double size = estimate.sizes[set];
    double of_scalars = 0;
    for (std::size_t k = set * scalars; k < (set + 1) * scalars; ++k) {
      const double value = std::abs(solved.scalars.rounded[k]);
      estimate.scalars.push_back(safety *
                                     std::abs(difference(solved.scalars, k, reference.scalars, k)) +
                                 (5 * round_off + floor) * std::max(size, value));
      // An unknown scalar is part of the fields; a scalar output is not.
      if (k % (scalars / system.form.components()) < system.model->scalars.size()) {
        of_scalars = std::max(
            of_scalars, safety * std::abs(difference(solved.scalars, k, reference.scalars, k)));
      }
    }
    for (std::size_t cell = 0; cell < solved.cells.size(); ++cell) {
      const double error = comparison.errors[cell][set] + of_scalars;
      if (error > 0)
        estimate.cells[cell] = std::max(estimate.cells[cell], error / std::max(size, error / 10));
    }
  }
  estimate.unseen = unseen_input(system, solved, estimate.sizes);
  const double everywhere = std::accumulate(estimate.unseen.begin(), estimate.unseen.end(), floor);
  for (std::size_t cell = 0; cell < solved.cells.size(); ++cell) {
    double& slab = estimate.slabs[cell / system.domains.size()];
    slab = std::max(slab, estimate.cells[cell] += everywhere);
  }
  return estimate;
}

}  // namespace spinfinity
