#include "engine/accuracy/blow_up.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr int most_doublings = 4;
// By the solvers' models: after a trial that takes so long, no finer one is made.
constexpr double seconds_for_a_trial = 1;
// Of two times of blow-up, relative to the time from the start: an agreement that ends the search,
// and the least that shows a blow-up.
constexpr double sharp_agreement = 2e-6, loose_agreement = 0.03;
constexpr double tail_for_a_time = 1e-8;

// The time T at which the rate diverges, if it goes as a power of T - t.
std::optional<double> time_of_divergence(std::span<const TrialMarch::Step> steps) {
  std::vector<TrialMarch::Step> last;
  for (auto step = steps.rbegin(); step != steps.rend() && last.size() < 3; ++step) {
    if (last.empty() || 1.2 * step->rate < last.back().rate) last.push_back(*step);
  }
  if (last.size() < 3 || !(last[2].rate > 0)) return std::nullopt;
  const double later = last[0].time - last[1].time;
  const double earlier = last[1].time - last[2].time;
  const double measured =
      std::log(last[1].rate / last[2].rate) / std::log(last[0].rate / last[1].rate);
  // For a distance to T of so many times the later step.
  const auto predicted = [&](double distance) {
    return std::log1p(earlier / later / (1 + distance)) / std::log1p(1 / distance);
  };
  double low = 1e-12;
  double high = 30;
  if (predicted(high) < measured) return std::nullopt;
  for (int k = 0; k < 60; ++k) {
    const double middle = std::sqrt(low * high);
    (predicted(middle) < measured ? low : high) = middle;
  }
  return last[0].time + low * later;
}

class BlowUpSearch {
 public:
  BlowUpSearch(const System& system, const Resources& resources)
      : system_(system),
        resources_(resources),
        time_(*system.model->time()),
        start_(constant_value<double>(system.graph, time_.start)),
        end_(constant_value<double>(system.graph, time_.end)) {}

  // Returns the first trial that `is_enough`, or the last. Throws if they show a blow-up.
  TrialMarch run(Request request, double tail, bool (*is_enough)(const TrialMarch&)) {
    std::optional<double> before;
    for (int doublings = 0;; ++doublings) {
      TrialMarch trial = trial_march(system_, request, resources_, tail);
      if (is_enough(trial)) return trial;
      const std::optional<double> time = time_of(trial);
      const double elapsed = time ? std::abs(*time - start_) : 0;
      const bool has_space = !system_.model->space().empty();
      const double uncertainty = !time        ? HUGE_VAL
                                 : !has_space ? 0
                                 : before     ? std::abs(*time - *before)
                                              : HUGE_VAL;
      const bool is_last = !has_space || doublings == most_doublings ||
                           uncertainty < sharp_agreement * elapsed ||
                           (doublings > 0 && trial.seconds > seconds_for_a_trial) ||
                           (doublings > 0 && trial.steps.empty());
      if (is_last && uncertainty < loose_agreement * elapsed) {
        // Past the resolved steps the time is extrapolated, and two grids may err alike.
        const bool is_extrapolated = (trial.solution || !grows(trial)) && !resolved(trial).empty();
        const double extrapolated =
            is_extrapolated ? std::abs(*time - resolved(trial).back().time) : 0;
        throw BlowUp(
            message_for(trial, *time, std::max({uncertainty, extrapolated, 10 * tail * elapsed})));
      }
      if (is_last) return trial;
      before = time;
      tail = std::min(tail, tail_for_a_time);
      for (const Axis& axis : system_.model->space()) request.n[axis.index] *= 2;
    }
  }

  [[nodiscard]] std::string place(double time) const { return time_.name + " = " + shortest(time); }
  [[nodiscard]] double start() const { return start_; }

 private:
  static std::span<const TrialMarch::Step> resolved(const TrialMarch& trial) {
    return {trial.steps.begin(),
            std::ranges::find(trial.steps, false, &TrialMarch::Step::is_resolved)};
  }

  // Whether the solution grows while it is resolved. If not, only a derivative diverges.
  static bool grows(const TrialMarch& trial) {
    const std::span<const TrialMarch::Step> steps = resolved(trial);
    return steps.empty() || steps.back().size > 5 * steps.front().size;
  }

  // From where the slabs collapsed, or else from where the grid in space gave out.
  [[nodiscard]] std::optional<double> time_of(const TrialMarch& trial) const {
    const std::span<const TrialMarch::Step> steps = trial.solution ? resolved(trial) : trial.steps;
    const std::optional<double> time = time_of_divergence(steps);
    if (!time || time_.sign * (*time - end_) > 1e-6 * std::abs(end_ - start_)) return std::nullopt;
    const double reach = trial.solution ? 0.2 : 1e-3;
    return std::abs(*time - steps.back().time) < reach * std::abs(*time - start_) ? time
                                                                                  : std::nullopt;
  }

  [[nodiscard]] std::string message_for(const TrialMarch& trial, double time,
                                        double uncertainty) const {
    const double unit = std::pow(10.0, std::floor(std::log10(uncertainty)));
    const auto rounded = [&](double value) {
      const int digits = static_cast<int>(std::log10(std::abs(value) / unit + 1)) + 1;
      return to_double(Big(value).text(std::min(digits, 16)));
    };
    double reached = start_;
    for (const TrialMarch::Step& step : resolved(trial))
      reached = time_.sign * (time - step.time) >= uncertainty ? step.time : reached;
    return system_.model->name + ": " +
           (grows(trial) ? "the solution" : "a derivative of the solution") +
           " blows up. The time reached is " + place(rounded(reached)) +
           ", and the time of blow-up is about " + place(rounded(time)) + " (to within " +
           brief(uncertainty) + "); set time.end below that";
  }

  const System& system_;
  const Resources& resources_;
  const Axis& time_;
  double start_, end_;
};

}  // namespace

TrialMarch march_to_the_end(const System& system, const Request& request,
                            const Resources& resources, double tail) {
  BlowUpSearch search(system, resources);
  TrialMarch trial =
      search.run(request, tail, [](const TrialMarch& each) { return each.solution != nullptr; });
  if (trial.solution) return trial;
  if (trial.steps.empty()) {
    throw BlowUp(system.model->name + ": no slab from " + search.place(search.start()) +
                 " on is short enough: " +
                 (trial.failure.empty() ? "the solution is singular there" : trial.failure));
  }
  if (trial.steps.back().size > 1e100)
    throw BlowUp(system.model->name +
                 ": the solution grows beyond the range of double; the time reached is " +
                 search.place(trial.steps.back().time));
  throw BlowUp(system.model->name + ": Newton's method finds no solution beyond " +
               search.place(to_double(Big(trial.steps.back().time).text(7))) +
               ", however short the slab" +
               (trial.steps.back().is_resolved ? "" : "; by then the grid in space has given out"));
}

void require_no_blow_up(const System& system, const Request& request, const Resources& resources) {
  BlowUpSearch(system, resources).run(request, tail_for_a_time, [](const TrialMarch& each) {
    return each.solution && each.steps.back().is_resolved;
  });
}

}  // namespace spinfinity
