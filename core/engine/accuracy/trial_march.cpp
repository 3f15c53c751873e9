#include "engine/accuracy/trial_march.hpp"

#include <algorithm>

#include "engine/accuracy/spectra.hpp"
#include "engine/methods/march.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// The narrowest slab, relative to its time. With space it is wider, since the grid gives out first.
constexpr double narrowest_slab = 0x1p-42, narrowest_with_space = 0x1p-24;
// The same near the start, relative to the whole of time.
constexpr double narrowest_at_the_start = 1e-20;
constexpr double resolved_in_space = 1e-4;

class StepControl {
 public:
  StepControl(System system, Request request, const Resources& resources, double tail)
      : system_(std::move(system)),
        time_(*system_.model->time()),
        request_(std::move(request)),
        quiet_{{}, resources.monitor.interrupted},
        resources_{resources.registry, resources.threads, quiet_},
        grid_(system_, request_.n),
        expansion_(empty_expansion(system_, grid_, request_)),
        march_({system_, grid_, request_, resources_, 0, expansion_}),
        monitor_(resources.monitor),
        start_(constant_value<double>(system_.graph, time_.start)),
        end_(constant_value<double>(system_.graph, time_.end)),
        degenerates_(system_.degenerates_at_the_end()),
        tail_(tail),
        points_{time_.start},
        trial_{request_.n},
        sizes_(expansion_.sets * expansion_.layout.fields) {}

  TrialMarch run() {
    march_.set_initial_values();
    const std::vector<Interval> stated = system_.mesh.intervals[time_axis];
    const std::vector<bool> left_out = system_.is_left_out;
    bool goes_on = true;
    for (std::size_t slab = 0; slab < stated.size() && goes_on; ++slab)
      goes_on = march_to(stated[slab].end, left_out[slab]);
    trial_.seconds = expansion_.solver.seconds;
    trial_.newton = expansion_.newton;
    if (goes_on) {
      cut_time(system_.graph, time_, time_.map, points_, system_.mesh);
      trial_.solution = std::make_shared<const Approximation>(system_, expansion_);
    }
    return std::move(trial_);
  }

 private:
  struct SlabMeasures {
    double in_time = 0, in_space = 0, rate = 0;
    std::vector<double> sizes{};
  };

  [[nodiscard]] double now() const {
    return trial_.steps.empty() ? start_ : trial_.steps.back().time;
  }

  [[nodiscard]] double least_width() const {
    const double elapsed = std::abs(now() - start_);
    return std::max({narrowest_slab * std::abs(now()),
                     narrowest_at_the_start * std::abs(end_ - start_),
                     system_.model->space().empty() ? 0 : narrowest_with_space * elapsed});
  }

  // Goes on to a time. False if it cannot.
  bool march_to(Expr goal, bool is_left_out) {
    const auto last = constant_value<double>(system_.graph, goal);
    while (points_.back() != goal) {
      monitor_.report("finding slabs", (now() - start_) / (end_ - start_));
      const double left = std::abs(last - now());
      const double width = left < 1.2 * width_ ? left : std::min(width_, left / 2);
      const double to = width == left ? last : now() + time_.sign * width;
      const Expr end = width == left ? goal : system_.graph.number(to);
      const std::vector<double> state = march_.state();
      const std::optional<SlabMeasures> found = attempt(end, width);
      // A shorter slab removes neither the error of the grid in space nor a singularity at the end.
      const bool is_excused =
          is_left_out || (degenerates_ && end == time_.end &&
                          (system_.model->crowds_the_end() || 8 * width < std::abs(end_ - start_)));
      const double excess =
          !found ? HUGE_VAL
          : is_excused
              ? 0
              : found->in_time / std::max(tail_, std::min(found->in_space, resolved_in_space));
      const double factor = 0.9 * std::pow(excess, -1.2 / request_.n[time_axis]);
      if (excess > 1) {
        march_.go_back(state);
        expansion_.cells.resize(trial_.steps.size() * system_.domains.size());
        if (width < least_width()) return false;
        width_ = width * std::clamp(factor, 0.3, 0.7);
        if (!found) ceiling_ = 0.6 * width;
        continue;
      }
      accept(end, to, *found);
      if (std::ssize(points_) > limits::slabs || (width < least_width() && width < left))
        return false;
      width_ = std::min(std::max(width * std::min(factor, 2.0), width < left ? 0 : width_),
                        ceiling_ *= 1.15);
    }
    return true;
  }

  void accept(Expr end, double time, const SlabMeasures& found) {
    points_.push_back(end);
    sizes_ = found.sizes;
    const bool was_resolved = trial_.steps.empty() || trial_.steps.back().is_resolved;
    trial_.steps.push_back(
        {time, largest(sizes_), found.rate, was_resolved && found.in_space < resolved_in_space});
  }

  std::optional<SlabMeasures> attempt(Expr end, double width) try {
    std::vector<Expr> points{points_.back(), end};
    if (end != time_.end) points.push_back(time_.end);
    cut_time(system_.graph, time_, time_.map, points, system_.mesh);
    march_.solve_slab(0);
    return measure_slab(width);
  } catch (const Error& error) {
    if (error.status() != Status::numerical) throw;
    trial_.failure = error.what();
    return std::nullopt;
  }

  [[nodiscard]] SlabMeasures measure_slab(double width) const {
    const Layout& layout = expansion_.layout;
    const std::size_t first = expansion_.cells.size() - system_.domains.size();
    SlabMeasures found{.sizes = sizes_};
    for (std::size_t cell = first; cell < expansion_.cells.size(); ++cell)
      include_sizes(system_, expansion_, cell, found.sizes);
    const std::vector<double> weights = weights_of(system_, found.sizes);
    Units<double> units = expansion_.nodes_of(system_.mesh, 0);
    units[time_axis] = {1};
    SeriesOnGrid<double> at_the_end(layout.extents, std::move(units));
    for (const Numbers& cell : std::span(expansion_.cells).subspan(first)) {
      const auto spectra = spectra_of(layout, cell, weights);
      for (const Axis& axis : system_.model->axes) {
        double& tail = axis.role == Role::time ? found.in_time : found.in_space;
        tail = std::max(tail, largest(&spectra[axis.index].end()[-2], 2));
      }
      for (std::size_t line = 0; line < layout.blocks * layout.fields; ++line) {
        const std::span<const double> rates =
            at_the_end(&cell.rounded[line * layout.points()], {1});
        found.rate = std::max(found.rate, largest(rates.data(), rates.size()) / width);
      }
    }
    return found;
  }

  System system_;
  const Axis& time_;
  Request request_;
  Monitor quiet_;
  Resources resources_;
  Grid<double> grid_;
  Expansion expansion_;
  March<double> march_;
  const Monitor& monitor_;
  double start_, end_;
  bool degenerates_;
  double tail_;
  /// The width to try next, and one that stays clear of where Newton's method failed.
  double width_ = HUGE_VAL, ceiling_ = HUGE_VAL;
  std::vector<Expr> points_;
  TrialMarch trial_;
  std::vector<double> sizes_;
};

}  // namespace

TrialMarch trial_march(System system, Request request, const Resources& resources, double tail) {
  request.n[time_axis] = std::clamp(request.n[time_axis], 12, 20);
  request.precision = {};
  request.solver = {.any_solver = true, .enough = tail * 1e-4};
  request.start = nullptr;
  return StepControl(std::move(system), std::move(request), resources, tail).run();
}

}  // namespace spinfinity
