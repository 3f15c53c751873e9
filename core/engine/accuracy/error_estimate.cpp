#include "engine/accuracy/error_estimate.hpp"

#include <algorithm>
#include <numeric>

#include "engine/accuracy/comparison.hpp"
#include "engine/accuracy/singularity.hpp"

namespace spinfinity {
namespace {

// A tail within this factor of round-off does not fall on a larger grid, so it asks for none.
constexpr double near_round_off = 50;

// The finer grid's tails should be so much lower. What one domain gets wrong reaches the others,
// where it may be all of their error, so the lesser gain is only for one domain and a loose goal.
constexpr double full_gain = 1000, least_gain = 10;
// Round-off that two solves in double may share, or hide by chance. A looser goal can afford it.
constexpr double unseen_round_off = 1e-13, least_goal_in_double = 5e-12;
// A difference within this factor of the tails is their doing, and no amplified round-off.
constexpr double explained_by_tails = 100;

Request finer(const Expansion& solved, const Tails& tails, const PerAxis<bool>& hides_error,
              double goal, bool is_frugal) {
  Request request{.n = solved.n,
                  .precision = solved.precision,
                  .solver = {.any_solver = true, .checks_condition = true},
                  .other_fit = true};
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    const int n = solved.n[axis];
    const double worst = std::ranges::max(tails.intervals[axis], {}, &Tail::level).level;
    double more = 0;
    for (const Tail& tail : tails.intervals[axis]) {
      if (tail.at_round_off || tail.level <= near_round_off * solved.precision.round_off())
        continue;
      // Only a small tail is trusted to go on falling.
      const double fall = std::log(is_frugal ? least_gain * tail.level / worst : full_gain);
      more = std::max(more, tail.level > 1e-6 ? n : fall / (tail.decay + 1e-3) - 2);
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
    precision.extended = !(solved.sets > 8 && goal > 1e-8);
  }
  return request;
}

// The rounding of a constant shifts a phase in proportion to the nodes that it takes, and two
// iterations stop short in much the same way.
double shared_by_solves_in_double(const System& system, const Expansion& solved, double goal) {
  const auto nodes = static_cast<double>(system.mesh.slabs.size()) * solved.n[time_axis];
  return unseen_round_off + epsilon<double>() * nodes +
         (solved.solver.record.iterations > 1 ? residual_for(goal, solved.axis_count()) : 0);
}

// On a line long double costs little, and round-off is apt to gather in one mode, where two solves
// can agree by chance.
bool double_may_do(const System& system, const Expansion& solved, double goal) {
  return goal >= least_goal_in_double && solved.precision == Precision{} &&
         4 * shared_by_solves_in_double(system, solved, goal) < goal && solved.axis_count() > 1 &&
         !system.has_delicate_constant && system.form.scalars == 0;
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

// The size of the fields that a stored scalar is worked out from. One that is read at a corner of a
// chain of domains may be tiny beside the others, and still have all its digits.
double size_behind(const System& system, const Expansion& solved, std::size_t scalar,
                   double whole) {
  const Model& model = *system.model;
  scalar %= model.scalars.size() + model.scalar_outputs.size();
  if (!model.weight || scalar < model.scalars.size()) return whole;
  const SummedRow& row = system.scalar_outputs[scalar - model.scalars.size()];
  if (row.shares.size() != 1 || row.shares[0].integrated || !row.readings.empty()) return whole;
  const Numbers& cell =
      solved.cells[solved.cells.size() - system.domains.size() + row.shares[0].domain];
  return std::min(whole, 4 * largest(cell.rounded));
}

// Returns, for each data set, the largest error of a scalar that is part of the fields.
std::vector<double> add_scalars(const System& system, const Expansion& solved,
                                const Expansion& reference, Estimate& estimate) {
  const double rounding = 5 * storage_round_off(solved.precision.digits);
  const std::size_t count = solved.scalars.rounded.size() / solved.sets;
  std::vector<double> of_unknowns(solved.sets);
  for (std::size_t k = 0; k < solved.scalars.rounded.size(); ++k) {
    const double error = error_from(difference(solved.scalars, k, reference.scalars, k));
    const double own = std::abs(solved.scalars.rounded[k]);
    const double size = std::max(size_behind(system, solved, k, estimate.sizes[k / count]), own);
    estimate.scalars.push_back(error + system.model->input_error * size +
                               rounding * (system.model->is_solved_for(k) ? size : own));
    if (k % (count / system.form.components()) < system.model->scalars.size())
      of_unknowns[k / count] = std::max(of_unknowns[k / count], error);
  }
  return of_unknowns;
}

void add_cells(const System& system, const Expansion& solved, const std::vector<double>& of_scalars,
               double round_off, Estimate& estimate) {
  const std::size_t fields = solved.layout.fields;
  const std::size_t slabs = system.mesh.slabs.size();
  const std::vector<double> measures = measures_of(system, estimate.field_sizes);
  const double everywhere = std::accumulate(estimate.unseen.begin(), estimate.unseen.end(),
                                            system.model->input_error + round_off);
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

std::vector<double> largest_of_each_set(const std::vector<double>& sizes, std::size_t fields) {
  std::vector<double> most;
  for (std::size_t first = 0; first < sizes.size(); first += fields)
    most.push_back(largest(&sizes[first], fields));
  return most;
}

// Both solves damp a wave that their nodes in time do not follow, and then agree. So an error does
// not fall faster than the solution does, unless the equations damp short waves themselves.
void carry_errors_forward(const System& system, const Expansion& solved,
                          std::vector<std::vector<double>>& errors) {
  constexpr double suspect_fall = 4;
  const std::size_t domains = system.domains.size();
  std::optional<bool> diffuses;
  std::vector<double> carried(errors[0].size());
  std::vector<double> sizes_then(carried.size());
  for (std::size_t first = 0; first < errors.size(); first += domains) {
    std::vector<double> sizes(carried.size());
    std::vector<double> own;
    for (std::size_t cell = first; cell < first + domains; ++cell) {
      include_sizes(system, solved, cell, sizes);
      include(errors[cell], own);
    }
    for (std::size_t k = 0; k < carried.size(); ++k) {
      const double left =
          sizes[k] < sizes_then[k] ? carried[k] * sizes[k] / sizes_then[k] : carried[k];
      if (own[k] >= left) std::tie(carried[k], sizes_then[k]) = std::pair(own[k], sizes[k]);
      if (suspect_fall * own[k] >= left) continue;
      if (!diffuses) diffuses = system.heals || system.coefficients.diffuses(system.graph);
      if (*diffuses) return;
      for (std::size_t cell = first; cell < first + domains; ++cell) errors[cell][k] = left;
    }
  }
}

// An unbounded field may leave those that it drives with no series to judge by, and with no digit.
std::vector<std::size_t> with_those_spoilt(std::set<std::size_t> unbounded, const Expansion& solved,
                                           const Estimate& estimate) {
  for (std::size_t k = 0; k < estimate.field_sizes.size(); ++k) {
    if (estimate.fields.back()[k] > no_digit_right / 2 * estimate.field_sizes[k] &&
        estimate.field_sizes[k] > no_digit_right * estimate.sizes[k / solved.layout.fields])
      unbounded.insert(k % solved.layout.fields);
  }
  return {unbounded.begin(), unbounded.end()};
}

// `round_off` is what the comparison cannot show; if there is any, it need not be sharp.
Estimate measure(const System& system, const Method& method, const Expansion& solved,
                 const Tails& tails, const Resources& resources, const PerAxis<double>& unseen,
                 Request request, double round_off, double goal) {
  Comparison comparison(system, solved, tails.first_size, round_off > 0 ? goal / 8 : 0);
  request.take_cell = [&](const Expansion& reference, const Numbers& cell) {
    comparison.add_cell(reference, cell);
  };
  const Expansion reference = method.solve(request, resources);
  if (system.model->time() == nullptr)
    require_one_solution(system, method, request, {solved.response, reference.response}, resources);

  // Where convergence is slower than usual, the difference is a smaller part of the error.
  for (const Axis& axis : system.model->axes) {
    const double ratio = static_cast<double>(solved.n[axis.index]) / request.n[axis.index];
    const double factor = 1 / (1 - std::pow(ratio, system.slowest_orders[axis.index]));
    for (std::size_t cell = 0; factor > 1 && cell < comparison.errors.size(); ++cell) {
      for (double& error : comparison.errors[cell]) error *= factor;
    }
  }
  if (system.mesh.slabs.size() > 1 && !system.model->space().empty())
    carry_errors_forward(system, solved, comparison.errors);
  Estimate estimate{.fields = std::move(comparison.errors),
                    .field_sizes = std::move(comparison.sizes),
                    .unseen = unseen,
                    .implied = reference.implied};
  estimate.sizes = largest_of_each_set(estimate.field_sizes, solved.layout.fields);
  if (!comparison.unbounded.empty() && system.degenerates_at_the_end())
    estimate.unbounded = with_those_spoilt(std::move(comparison.unbounded), solved, estimate);
  add_cells(system, solved, add_scalars(system, solved, reference, estimate), round_off, estimate);
  return estimate;
}

}  // namespace

void Estimate::add(double relative) {
  const auto raise = [](std::vector<double>& errors, double by) {
    for (double& error : errors) error += error > 0 ? by : 0;
  };
  raise(cells, relative);
  raise(slabs, relative);
  for (std::vector<double>* errors : {&field_errors, &scalars})
    raise(*errors, relative * largest(sizes));
  for (std::vector<double>& errors : fields) raise(errors, relative * largest(sizes));
}

double Estimate::overall() const { return largest(slabs); }

std::pair<double, double> Estimate::own_errors() const {
  std::pair<double, double> range{1, 0};
  for (std::size_t k = 0; k < field_sizes.size(); ++k) {
    const double own = field_errors[k] / field_sizes[k];
    if (own < no_digit_right) range = {std::min(range.first, own), std::max(range.second, own)};
  }
  return range;
}

// On a plane of space, a residual is focused on edges and axes.
double residual_for(double goal, std::size_t axes) {
  return std::min(goal / (axes > 2 ? 1e5 : 1e3), 1e-10);
}

double storage_round_off(int digits) {
  return digits > 16 ? std::pow(10.0, -digits) : epsilon<double>();
}

Estimate estimate_error(const System& system, const Method& method, const Expansion& solved,
                        const Tails& tails, const Resources& resources,
                        const PerAxis<double>& unseen, double goal, int least_digits,
                        const Request& first) {
  const PrecisionScope scope(working_bits(solved.precision.digits));
  PerAxis<bool> hides_error{has_rough_hidden_field(system, solved, tails.first_size)};
  for (const Axis& axis : system.model->axes) {
    hides_error[axis.index] |= (axis.role == Role::space && !system.corners.empty()) ||
                               std::isfinite(system.slowest_orders[axis.index]);
  }
  const bool is_loose = double_may_do(system, solved, goal);
  Request request = finer(solved, tails, hides_error, goal, is_loose && system.domains.size() == 1);
  request.precision.digits = std::max(request.precision.digits, least_digits);
  std::tie(request.start, request.guess) = std::tie(first.start, first.guess);
  if (least_digits <= 16 && request.precision.extended && is_loose) {
    Request quick = request;
    quick.precision = {};
    quick.solver.enough = residual_for(goal, solved.axis_count());
    const double round_off = shared_by_solves_in_double(system, solved, goal);
    Estimate estimate =
        measure(system, method, solved, tails, resources, unseen, quick, round_off, goal);
    const double measured = estimate.overall() - round_off;
    if (measured < std::max(explained_by_tails * tails.worst_level(), round_off) *
                       std::sqrt(system.mesh.slabs.size()))
      return estimate;
  }
  return measure(system, method, solved, tails, resources, unseen, request, 0, goal);
}

Estimate no_estimate(const System& system, const Expansion& solved) {
  const auto unknown = [](std::size_t count) { return std::vector<double>(count, NAN); };
  const std::vector<double> sizes = coefficient_sizes(system, solved);
  return {.cells = unknown(solved.cells.size()),
          .slabs = unknown(system.mesh.slabs.size()),
          .sizes = largest_of_each_set(sizes, solved.layout.fields),
          .fields = std::vector<std::vector<double>>(solved.cells.size()),
          .field_sizes = sizes,
          .field_errors = unknown(sizes.size()),
          .scalars = unknown(solved.scalars.rounded.size())};
}

}  // namespace spinfinity
