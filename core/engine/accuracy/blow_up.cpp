#include "engine/accuracy/blow_up.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr int most_doublings = 4;
// By the solvers' models: after so long a course, there is no finer one.
constexpr double seconds_for_a_course = 1;
// Of two times of blow-up, relative to the time from the start: an agreement that ends the search,
// and the least that shows a blow-up.
constexpr double sharp_agreement = 2e-6, loose_agreement = 0.03;
constexpr double tail_for_a_time = 1e-8;

// The time T at which the rate diverges, if it goes as a power of T - t.
std::optional<double> time_of_divergence(std::span<const Course::Step> steps) {
  std::vector<Course::Step> last;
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

  // Returns the first course that `will_do`, or the last. Throws if they show a blow-up.
  Course run(Request request, double tail, bool (*will_do)(const Course&)) {
    std::optional<double> before;
    for (int doublings = 0;; ++doublings) {
      Course course = find_course(system_, request, resources_, tail);
      if (will_do(course)) return course;
      const std::optional<double> time = time_of(course);
      const double elapsed = time ? std::abs(*time - start_) : 0;
      const bool has_space = !system_.model->space().empty();
      const double doubt = !time        ? HUGE_VAL
                           : !has_space ? 0
                           : before     ? std::abs(*time - *before)
                                        : HUGE_VAL;
      const bool is_last = !has_space || doublings == most_doublings ||
                           doubt < sharp_agreement * elapsed ||
                           (doublings > 0 && course.seconds > seconds_for_a_course) ||
                           (doublings > 0 && course.steps.empty());
      if (is_last && doubt < loose_agreement * elapsed) {
        // Past the resolved steps the time is extrapolated, and two grids may err alike.
        const bool is_blind = (course.solution || !grows(course)) && !resolved(course).empty();
        const double blind = is_blind ? std::abs(*time - resolved(course).back().time) : 0;
        throw BlowUp(account(course, *time, std::max({doubt, blind, 10 * tail * elapsed})));
      }
      if (is_last) return course;
      before = time;
      tail = std::min(tail, tail_for_a_time);
      for (const Axis& axis : system_.model->space()) request.n[axis.index] *= 2;
    }
  }

  [[nodiscard]] std::string place(double time) const { return time_.name + " = " + shortest(time); }
  [[nodiscard]] double start() const { return start_; }

 private:
  static std::span<const Course::Step> resolved(const Course& course) {
    return {course.steps.begin(),
            std::ranges::find(course.steps, false, &Course::Step::is_resolved)};
  }

  // If it does not while it is resolved, only a derivative diverges.
  static bool grows(const Course& course) {
    const std::span<const Course::Step> steps = resolved(course);
    return steps.empty() || steps.back().size > 5 * steps.front().size;
  }

  // From where the slabs collapsed, or else from where the grid in space gave out.
  [[nodiscard]] std::optional<double> time_of(const Course& course) const {
    const std::span<const Course::Step> steps = course.solution ? resolved(course) : course.steps;
    const std::optional<double> time = time_of_divergence(steps);
    if (!time || time_.sign * (*time - end_) > 1e-6 * std::abs(end_ - start_)) return std::nullopt;
    const double reach = course.solution ? 0.2 : 1e-3;
    return std::abs(*time - steps.back().time) < reach * std::abs(*time - start_) ? time
                                                                                  : std::nullopt;
  }

  [[nodiscard]] std::string account(const Course& course, double time, double doubt) const {
    const double unit = std::pow(10.0, std::floor(std::log10(doubt)));
    const auto rounded = [&](double value) {
      const int digits = static_cast<int>(std::log10(std::abs(value) / unit + 1)) + 1;
      return to_double(Big(value).text(std::min(digits, 16)));
    };
    double reached = start_;
    for (const Course::Step& step : resolved(course))
      reached = time_.sign * (time - step.time) >= doubt ? step.time : reached;
    return system_.model->name + ": " +
           (grows(course) ? "the solution" : "a derivative of the solution") +
           " blows up. The time reached is " + place(rounded(reached)) +
           ", and the time of blow-up is about " + place(rounded(time)) + " (to within " +
           brief(doubt) + "); set time.end below that";
  }

  const System& system_;
  const Resources& resources_;
  const Axis& time_;
  double start_, end_;
};

}  // namespace

Course course_to_the_end(const System& system, const Request& request, const Resources& resources,
                         double tail) {
  BlowUpSearch search(system, resources);
  Course course =
      search.run(request, tail, [](const Course& each) { return each.solution != nullptr; });
  if (course.solution) return course;
  if (course.steps.empty()) {
    throw BlowUp(system.model->name + ": no slab from " + search.place(search.start()) +
                 " on is short enough: " +
                 (course.failure.empty() ? "the solution is singular there" : course.failure));
  }
  if (course.steps.back().size > 1e100)
    throw BlowUp(system.model->name +
                 ": the solution grows beyond the range of double; the time reached is " +
                 search.place(course.steps.back().time));
  throw BlowUp(
      system.model->name + ": Newton's method finds no solution beyond " +
      search.place(to_double(Big(course.steps.back().time).text(7))) + ", however short the slab" +
      (course.steps.back().is_resolved ? "" : "; by then the grid in space has given out"));
}

void require_no_blow_up(const System& system, const Request& request, const Resources& resources) {
  BlowUpSearch(system, resources).run(request, tail_for_a_time, [](const Course& each) {
    return each.solution && each.steps.back().is_resolved;
  });
}

}  // namespace spinfinity
