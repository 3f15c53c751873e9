#include "engine/accuracy/error_estimate.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "engine/accuracy/singularity.hpp"
#include "engine/accuracy/unbounded.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

// Where convergence is as slow as n^-2, the finer solve removes little over half of the error.
constexpr double safety = 2;
// A tail within this factor of round-off does not fall on a larger grid, so it asks for none.
constexpr double near_round_off = 50;

Request finer(const Expansion& solved, const Tails& tails, const PerAxis<bool>& hides_error,
              double goal) {
  Request request{.n = solved.n,
                  .precision = solved.precision,
                  .solver = {.any_solver = true, .checks_condition = true},
                  .other_fit = true};
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    const int n = solved.n[axis];
    double more = 0;
    for (const Tail& tail : tails.intervals[axis]) {
      // Enough for the tail to fall a thousandfold. Only a small tail is trusted to go on falling.
      if (!tail.at_round_off && tail.level > near_round_off * solved.precision.round_off())
        more = std::max(more, tail.level > 1e-6 ? n : 7 / (tail.decay + 1e-3));
    }
    // Beside a corner, and for a hidden field at a degenerate end, the error leaves no tail.
    if (hides_error[axis]) more = n;
    if (n > 0) request.n[axis] += 2 + static_cast<int>(std::clamp(more, n / 16.0, n / 2.0 + 2));
  }
  const bool on_a_plane = solved.axis_count() > 1;
  Precision& precision = request.precision;
  // On a large mesh, the independent round-off of two solves in long double shows well enough.
  const bool is_large =
      solved.cells.size() > 1 && solved.cells.size() * solved.layout.size() > 50'000;
  if (precision.digits > 16) {
    precision.digits += 4;
  } else if (precision.spare_bits > 0 ||
             (precision.extended && !is_large &&
              (on_a_plane || *std::max_element(solved.n.begin(), solved.n.end()) < 200))) {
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

// Whether the last slab of a hidden field is so rough that it may be unbounded.
bool has_rough_hidden_field(const System& system, const Expansion& solved, double size) {
  const Layout& layout = solved.layout;
  const std::size_t degrees = layout.extents[time_axis];
  const std::size_t width = layout.points() / degrees;
  for (std::size_t line = 0; degrees > 1 && line < layout.blocks * layout.fields; ++line) {
    const double* last = &solved.cells.back().rounded[(line + 1) * layout.points() - width];
    if (!system.measured[line % layout.fields] && largest(last, width) > 1e-8 * size)
      return solved.nodes[time_axis][0].back() == 1 && system.degenerates_at_the_end();
  }
  return false;
}

// Takes the reference's cells as they come, so that it needs memory for only one slab.
class Comparison {
 public:
  /// `first_size` is that of the first slab, which an unbounded field does not spoil.
  Comparison(const System& system, const Expansion& solved, double first_size)
      : sizes(solved.sets * solved.layout.fields),
        system_(system),
        solved_(solved),
        first_size_(first_size) {}

  void add_cell(const Expansion& reference, const Numbers& coefficients) {
    const Layout& layout = reference.layout;
    if (!series_) {
      Units<double> units;
      for (const Axis& axis : system_.model->axes)
        units[axis.index] = chebyshev_extrema<double>((layout.extents[axis.index] - 1) * 3 / 2);
      series_.emplace(layout.extents, std::move(units));
    }
    const Numbers& own = solved_.cells[errors.size()];
    const bool is_last = system_.model->time() != nullptr &&
                         errors.size() + system_.domains.size() >= solved_.cells.size();
    errors.emplace_back(sizes.size());
    for (std::size_t block = 0; block < layout.blocks; ++block) {
      for (std::size_t f = 0; f < layout.fields; ++f) {
        if (system_.measured[f]) add_field(block, f, own, layout, coefficients);
        if (is_last && looks_unbounded(
                           {&own.rounded[solved_.layout.offset(block, f)], solved_.layout.extents,
                            solved_.nodes[time_axis][0]},
                           {&coefficients.rounded[layout.offset(block, f)], layout.extents,
                            reference.nodes[time_axis][0]},
                           std::ldexp(first_size_, system_.scales.of(f) - system_.scales.common))) {
          unbounded.insert(f);
        }
      }
    }
  }

  /// [set][field], the largest value; and [cell][set][field], the absolute error.
  std::vector<double> sizes;
  std::vector<std::vector<double>> errors;
  std::set<std::size_t> unbounded;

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
    const std::size_t place = block / system_.form.components() * layout.fields + field;
    sizes[place] = std::max(sizes[place], size);
    errors.back()[place] = std::max(errors.back()[place], error);
  }

  const System& system_;
  const Expansion& solved_;
  double first_size_;
  std::optional<SeriesOnGrid<double>> series_;
};

// Returns, for each data set, the largest error of a scalar that is part of the fields.
std::vector<double> add_scalars(const System& system, const Expansion& solved,
                                const Expansion& reference, Estimate& estimate) {
  const double floor = 5 * storage_round_off(solved.precision.digits) + system.model->input_error;
  const std::size_t count = solved.scalars.rounded.size() / solved.sets;
  std::vector<double> of_unknowns(solved.sets);
  for (std::size_t k = 0; k < solved.scalars.rounded.size(); ++k) {
    const double error = safety * std::abs(difference(solved.scalars, k, reference.scalars, k));
    estimate.scalars.push_back(
        error + floor * std::max(estimate.sizes[k / count], std::abs(solved.scalars.rounded[k])));
    if (k % (count / system.form.components()) < system.model->scalars.size())
      of_unknowns[k / count] = std::max(of_unknowns[k / count], error);
  }
  return of_unknowns;
}

void add_cells(const System& system, const Expansion& solved, const std::vector<double>& of_scalars,
               Estimate& estimate) {
  const std::size_t fields = solved.layout.fields;
  const std::size_t slabs = system.mesh.slabs.size();
  const std::vector<double> measures = measures_of(system, estimate.field_sizes);
  const double everywhere =
      std::accumulate(estimate.unseen.begin(), estimate.unseen.end(), system.model->input_error);
  // A node on the end takes the fields there to be bounded.
  const bool end_is_wrong = !estimate.unbounded.empty() && solved.nodes[time_axis][0].back() == 1;
  estimate.slabs.resize(slabs);
  for (std::size_t cell = 0; cell < solved.cells.size(); ++cell) {
    const std::size_t slab = cell / system.domains.size();
    const double shared = everywhere + (end_is_wrong && slab + 1 == slabs ? 1 : 0);
    std::vector<double>& errors = estimate.fields[cell];
    double relative = 0;
    for (std::size_t set = 0; set < solved.sets; ++set) {
      const double error = largest(&errors[set * fields], fields) + of_scalars[set];
      if (error > 0)
        relative = std::max(relative, error / std::max(estimate.sizes[set], error / 10));
    }
    estimate.cells.push_back(relative + shared);
    for (std::size_t k = 0; k < errors.size(); ++k) {
      // What the nodes miss may be all that there is.
      const double size = measures[k] == 0 && shared >= 1 ? HUGE_VAL : measures[k];
      if (system.measured[k % fields]) errors[k] += shared * size;
    }
    if (system.is_left_out[slab]) continue;
    estimate.slabs[slab] = std::max(estimate.slabs[slab], estimate.cells.back());
    include(errors, estimate.field_errors);
  }
}

}  // namespace

double Estimate::overall() const { return largest(slabs); }

std::pair<double, double> Estimate::own_errors() const {
  std::pair<double, double> range{1, 0};
  for (std::size_t k = 0; k < field_sizes.size(); ++k) {
    const double own = field_errors[k] / field_sizes[k];
    if (own < no_digit_right) range = {std::min(range.first, own), std::max(range.second, own)};
  }
  return range;
}

double storage_round_off(int digits) {
  return digits > 16 ? std::pow(10.0, -digits) : epsilon<double>();
}

Estimate estimate_error(const System& system, const Method& method, const Expansion& solved,
                        const Tails& tails, const Resources& resources,
                        const PerAxis<double>& unseen, double goal, int least_digits) {
  const PrecisionScope scope(working_bits(solved.precision.digits));
  Comparison comparison(system, solved, tails.first_size);
  PerAxis<bool> hides_error = on_every_axis(!system.corners.empty());
  hides_error[time_axis] = has_rough_hidden_field(system, solved, tails.first_size);
  Request request = finer(solved, tails, hides_error, goal);
  request.precision.digits = std::max(request.precision.digits, least_digits);
  request.take_cell = [&](const Expansion& reference, const Numbers& cell) {
    comparison.add_cell(reference, cell);
  };
  const Expansion reference = method.solve(request, resources);
  if (system.model->time() == nullptr)
    require_one_solution(system, method, request, {solved.response, reference.response}, resources);

  Estimate estimate{.fields = std::move(comparison.errors),
                    .field_sizes = std::move(comparison.sizes),
                    .unseen = unseen,
                    .implied = reference.implied};
  for (std::size_t set = 0; set < solved.sets; ++set)
    estimate.sizes.push_back(
        largest(&estimate.field_sizes[set * solved.layout.fields], solved.layout.fields));
  if (!comparison.unbounded.empty() && system.degenerates_at_the_end())
    estimate.unbounded.assign(comparison.unbounded.begin(), comparison.unbounded.end());
  add_cells(system, solved, add_scalars(system, solved, reference, estimate), estimate);
  return estimate;
}

}  // namespace spinfinity
