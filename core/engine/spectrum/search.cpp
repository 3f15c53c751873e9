#include "engine/spectrum/search.hpp"

#include <spdlog/spdlog.h>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// For each arithmetic, the size of a dense solve that takes a few seconds.
constexpr std::array<double, 3> largest_dense{1100, 480, 125};
constexpr double work_by_default = 1e8, work_on_request = 2e9;
// So many surveys in a row that gain nothing end the search at one precision, and so many that find
// a new first member show that there is none.
constexpr int most_idle_surveys = 2, most_new_firsts = 3;
constexpr std::size_t most_ties = 2, most_suspects = 4;

class ModeSearch {
 public:
  ModeSearch(Eigenproblem& problem, std::size_t count, double goal, bool is_required,
             const Monitor& monitor)
      : problem_(problem),
        order_(problem.order),
        count_(count),
        goal_(goal),
        most_work_(is_required || goal < 1e-16 ? work_on_request : work_by_default),
        monitor_(monitor),
        surveyor_(problem, count, monitor) {}

  std::vector<FoundMode> run() {
    Resolution start = first_survey(problem_, count_);
    for (const Arithmetic arithmetic :
         {Arithmetic::plain, Arithmetic::extended, Arithmetic::many_digits}) {
      const std::size_t progress_before = progress_;
      int idle = 0;
      for (Resolution n = start; idle < most_idle_surveys; n = scaled_grid(problem_, n, 1.6)) {
        grids_ = {n, scaled_grid(problem_, n, 1.2), arithmetic, surveys_ == 0};
        if (is_too_large()) break;
        const std::size_t progress = progress_;
        if (attempt()) return std::move(found_);
        // It may take many surveys to get as far as `near`.
        const bool has_no_first =
            new_firsts_ >= most_new_firsts && !order_.near && dense_size() > largest_dense[0] / 4;
        if (has_no_first || grids_.fine == n) fail();
        // A finer grid that has fewer has lost them to rounding.
        if (problem_.contour != no_expr && found_.size() < best_.size()) break;
        // With no value yet, the grids may still be too coarse for any.
        idle = progress_ > progress || progress_ == 0 ? 0 : idle + 1;
        if (progress_ > progress) start = n;
      }
      // If three more digits gained nothing, precision is not what it lacks.
      if (arithmetic == Arithmetic::extended && progress_ == progress_before && progress_ > 0)
        break;
      if (new_firsts_ >= most_new_firsts) break;
    }
    fail();
  }

 private:
  double dense_size() {
    const Pencils& pencils = problem_.sheet(false).pencils.first;
    const std::size_t powers =
        std::ranges::max(powers_with(pencils.rows()), {}, &Guesses::size).size();
    return static_cast<double>(pencils.degrees(grids_.fine).size() * (powers - 1)) *
           std::cbrt(static_cast<double>(std::max<std::size_t>(surveyor_.branches(), 1)));
  }

  // On a line, grids that have found nothing by half the limit are unlikely to.
  bool is_too_large() {
    const bool is_hopeless = progress_ == 0 && problem_.model.space().size() == 1;
    const double share = surveys_ == 0 ? 2 : is_hopeless ? 0.4 : 1;
    const double limit = largest_dense[static_cast<std::size_t>(grids_.arithmetic)];
    return dense_size() > std::max(share * limit, largest_dense.back());
  }

  std::optional<FoundMode> polish(const Candidate& candidate, ModeGoal goal) {
    const Branch& branch = *candidate.branch;
    // It starts a little off, since at a defective eigenvalue itself no step is defined.
    const std::complex<double> value =
        surveyor_.flipped(branch, candidate.value) + 1e-10 * candidate.gap;
    Eigenpair<double> guess = branch.constant ? branch.constant->at(value)
                                              : Eigenpair<double>{from_double<double>(value)};
    const bool is_on_a_real_line =
        problem_.sheet(false).stated.axes.size() == 1 && problem_.contour == no_expr;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      int& n = guess.n[axis] = grids_.fine[axis];
      for (int k = 0; n > 0 && k < (is_on_a_real_line && axis == first_space_axis ? 2 : 1); ++k)
        n = finer_degree(n);
    }
    std::optional<Mode> mode =
        converge(problem_.sheet(branch.is_conjugated).pencils, guess, goal, monitor_);
    if (!mode) return std::nullopt;
    const std::complex<double> own = surveyor_.flipped(branch, mode->pair.value.rounded());
    // Rounding must not make a real eigenvalue the upper one of a pair.
    if (order_.is_real && std::abs(own.imag()) < 100 * mode->error)
      mode->error = std::max(mode->error, 1.1 * std::abs(own.imag()));
    const Uncertain listed{own, mode->error};
    return FoundMode{listed,
                     std::move(*mode),
                     std::move(goal),
                     branch.is_conjugated,
                     surveyor_.flips(branch),
                     branch.number};
  }

  // What a survey in double has found needs only double, whatever the later ones work in.
  [[nodiscard]] Arithmetic arithmetic_for(const Candidate& candidate) const {
    const auto is_same = [&](const Uncertain& other) {
      return std::abs(other.value - candidate.value) < candidate.gap / 100;
    };
    return std::ranges::any_of(in_double_, is_same) ? Arithmetic::plain : grids_.arithmetic;
  }

  std::optional<FoundMode> polish_roughly(const Candidate& candidate) {
    const Arithmetic arithmetic = std::min(arithmetic_for(candidate), Arithmetic::extended);
    return polish(candidate, {1e-7, candidate.gap, arithmetic, most_work_ / 10, 4});
  }

  [[nodiscard]] static bool shares_branch(const FoundMode& mode, const Branch& branch) {
    return mode.is_on_conjugate_sheet == branch.is_conjugated && mode.number == branch.number;
  }

  [[nodiscard]] bool is_known(const FoundMode& mode, const Branch& branch) const {
    return std::ranges::any_of(found_, [&](const FoundMode& other) {
      return shares_branch(other, branch) &&
             (mode.mode.pair.value - other.mode.pair.value).size() <=
                 2 * (mode.error + other.error) + 1e-300;
    });
  }

  // Such a solution is bounded, but does not decay toward infinity, and has artefacts beside it.
  bool ends_a_continuum(const Candidate& candidate) {
    const auto is_beside = [&](const Candidate& each) {
      return std::abs(each.value - candidate.value) < 1.5 * candidate.gap;
    };
    const Axis& axis = problem_.model.space().front();
    const auto is_infinite = [&](Side side) {
      return problem_.model.graph.is_infinite(side == at_start ? axis.start : axis.end);
    };
    if (std::ranges::none_of(both_sides, is_infinite) ||
        std::ranges::none_of(surveyor_.suspects, is_beside))
      return false;
    const std::optional<FoundMode> found = polish_roughly(candidate);
    if (!found) return false;
    const Unknowns<Big>& u = found->mode.pair.u;
    return std::ranges::any_of(both_sides, [&](Side side) {
      return is_infinite(side) &&
             largest_size(u.on<double>(u.degrees).end_values(side)) > 1e-4 * largest_size(u.values);
    });
  }

  // Beside a mode that is known, it looks first for one with another eigenfunction. False if the
  // guess is clear but leads nowhere.
  bool take(const Candidate& candidate) {
    if (ends_a_continuum(candidate)) return true;
    const Branch& branch = *candidate.branch;
    const ModeGoal goal{goal_, candidate.gap, arithmetic_for(candidate), most_work_};
    ModeGoal apart = goal;
    for (const FoundMode& other : found_) {
      if (shares_branch(other, branch) &&
          std::abs(other.value - candidate.value) <
              2 * cluster_radius(candidate.value, surveyor_.scale()))
        apart.known.push_back(&other.mode.pair.u);
    }
    std::optional<FoundMode> mode = apart.known.empty() ? std::nullopt : polish(candidate, apart);
    if (!mode || std::abs(mode->value - candidate.value) > candidate.gap / 4) {
      mode = polish(candidate, goal);
      const bool has_checks = !problem_.system.implied.empty();
      if (!mode) return has_checks || candidate.drift > 1e-5 * candidate.gap;
      if (is_known(*mode, branch)) return !apart.known.empty();
    }
    if (!surveyor_.is_wanted(branch, *mode)) return true;
    mode->goal.known.clear();
    found_.push_back(std::move(*mode));
    order_.sort(found_);
    return true;
  }

  bool take_steady() {
    order_.sort(surveyor_.steady);
    std::size_t ties = 0;
    for (const Candidate& candidate : surveyor_.steady) {
      monitor_.report("eigenvalues", static_cast<double>(std::min(found_.size(), count_)) /
                                         static_cast<double>(count_));
      if (found_.size() >= count_) {
        const FoundMode& last = found_[count_ - 1];
        // A few ties show whether the order goes on rising.
        if (order_.is_surely_before(last, candidate) ||
            (!order_.precedes(candidate, last) && ++ties > most_ties)) {
          continue;
        }
      }
      const std::complex<double> before = found_.size() >= count_ ? found_[count_ - 1].value : 0;
      if (!take(candidate)) return false;
      if (found_.size() >= count_ && found_[count_ - 1].value != before) ties = 0;
    }
    return true;
  }

  // A true eigenvalue among the artefacts of a cut cannot vouch for those before it.
  [[nodiscard]] bool lies_on_a_cut(const FoundMode& mode) const {
    return problem_.contour == no_expr &&
           std::ranges::count_if(surveyor_.suspects, [&](const Candidate& each) {
             return shares_branch(mode, *each.branch) &&
                    std::abs(each.value) < std::abs(mode.value) && order_.precedes(each, mode) &&
                    std::abs(std::arg(each.value / mode.value)) < 1e-3;
           }) > 2;
  }

  // With the cut turned away, nothing among the modes should be in doubt.
  [[nodiscard]] bool has_suspect_before(const FoundMode& last) const {
    return std::ranges::any_of(surveyor_.suspects, [&](const Candidate& each) {
      return order_.precedes(each, last) && std::abs(each.value) < std::abs(last.value) &&
             std::abs(each.value) > std::abs(found_[0].value) &&
             each.value.imag() * last.value.imag() >= 0;
    });
  }

  // A survey about a high overtone loses the lowest, so it builds on those before, if they overlap.
  void join_earlier_surveys(bool is_clear) {
    const auto is_found = [&](const FoundMode& mode) {
      return is_known(mode, {mode.is_on_conjugate_sheet, mode.number, {}});
    };
    if (!settled_.empty() && is_found(settled_.back())) {
      for (const FoundMode& mode : settled_) {
        if (!is_found(mode)) found_.push_back(mode);
      }
      order_.sort(found_);
      std::erase_if(surveyor_.suspects,
                    [&](const Candidate& each) { return order_.precedes(each, settled_.back()); });
    }
    if (is_clear && found_.size() > settled_.size() && found_.size() < count_ &&
        !has_suspect_before(found_.back()))
      settled_ = found_;
  }

  // Whether a value that only the finer grid has stands for an eigenvalue before the last.
  bool has_skipped_one() {
    const FoundMode& last = found_[count_ - 1];
    std::erase_if(surveyor_.suspects,
                  [&](const Candidate& each) { return order_.is_surely_before(last, each); });
    if (problem_.contour != no_expr && has_suspect_before(last)) return true;
    std::ranges::sort(surveyor_.suspects, {},
                      [](const Candidate& each) { return each.drift / each.gap; });
    surveyor_.suspects.resize(std::min(surveyor_.suspects.size(), most_suspects));
    return std::ranges::any_of(surveyor_.suspects, [&](const Candidate& each) {
      const std::optional<FoundMode> mode = polish_roughly(each);
      return mode && surveyor_.is_wanted(*each.branch, *mode) && !is_known(*mode, *each.branch) &&
             order_.precedes(*mode, last);
    });
  }

  bool attempt() {
    ++surveys_;
    found_.clear();
    const bool has_family = problem_.model.eigenvalues.family.has_value();
    surveyor_.run(grids_, order_.near.value_or(best_.empty() ? 0 : best_.back().value));
    const bool is_clear = take_steady();
    if (grids_.arithmetic == Arithmetic::plain && is_clear)
      in_double_.insert(in_double_.end(), surveyor_.steady.begin(), surveyor_.steady.end());
    if (problem_.contour != no_expr && !order_.near && (has_family || surveyor_.numbers() == 0))
      join_earlier_surveys(is_clear);
    if (!found_.empty()) {
      new_firsts_ = first_ && order_.precedes(found_[0], *first_) ? new_firsts_ + 1 : 0;
      first_ = found_[0];
    }
    found_.erase(
        std::ranges::find_if(found_, [&](const FoundMode& mode) { return lies_on_a_cut(mode); }),
        found_.end());
    spdlog::debug("{}: at n = {}, {} steady values, of which {} were confirmed",
                  problem_.model.name, std::ranges::max(grids_.fine), surveyor_.steady.size(),
                  found_.size());
    progress_ =
        std::max(progress_, found_.size() < count_ ? found_.size() : surveyor_.steady.size());
    if (found_.empty()) return false;
    const auto is_outermost = [&](const FoundMode& mode) {
      return !has_family && surveyor_.numbers() > 0 && mode.number + 2 >= surveyor_.numbers();
    };
    const bool is_done = is_clear && found_.size() >= count_ &&
                         std::ranges::none_of(std::span(found_).first(count_), is_outermost) &&
                         !has_skipped_one();
    if (found_.size() >= best_.size()) best_.assign(found_.begin(), found_.end());
    if (is_done) found_.erase(found_.begin() + static_cast<std::ptrdiff_t>(count_), found_.end());
    return is_done;
  }

  [[noreturn]] void fail() const {
    const std::string start = problem_.model.name + ": ";
    if (new_firsts_ > 0) {
      throw Error(Status::numerical,
                  start +
                      "each finer grid finds an eigenvalue that comes before all the others, so "
                      "the order seems to have no first member; " +
                      (order_.near ? "move" : "set") + " spectrum.near" +
                      (surveyor_.numbers() > 1 && !problem_.model.eigenvalues.family
                           ? ", or ask the equation for one family of modes"
                           : ""));
    }
    if (best_.size() >= count_) {
      throw Error(Status::numerical, start +
                                         "two grids do not agree on which eigenvalues come first; "
                                         "lower spectrum.count, or set spectrum.near");
    }
    std::vector<std::string> values;
    for (const Uncertain& each : std::span(best_).first(std::min<std::size_t>(best_.size(), 6))) {
      const double height = std::abs(each.value.imag()) > each.error ? each.value.imag() : 0;
      values.push_back(
          brief(each.value.real()) +
          (height == 0 ? "" : (height < 0 ? " - " : " + ") + brief(std::abs(height)) + "i"));
    }
    throw Error(Status::numerical,
                start + "it finds only " + std::to_string(best_.size()) + " of the " +
                    counted(count_, "eigenvalue") + " asked for" +
                    (values.empty()
                         ? ""
                         : " (" + join(values) + (best_.size() > values.size() ? ", ...)" : ")")) +
                    ". There may be no more. If there are, they need a better space.map: " +
                    "on an infinite domain another scale, and beside a branch cut one that leaves "
                    "the real axis");
  }

  Eigenproblem& problem_;
  const EigenvalueOrder& order_;
  std::size_t count_;
  double goal_, most_work_;
  const Monitor& monitor_;
  Surveyor surveyor_;
  SurveyGrids grids_{};
  std::vector<FoundMode> found_, settled_;
  std::vector<Uncertain> best_, in_double_;
  std::optional<Uncertain> first_;
  /// The most eigenvalues that a survey has confirmed; once those are enough, its steady values.
  std::size_t progress_ = 0;
  int surveys_ = 0, new_firsts_ = 0;
};

}  // namespace

std::vector<FoundMode> find_modes(Eigenproblem& problem, std::size_t count, double goal,
                                  bool is_required, const Monitor& monitor) {
  std::vector<FoundMode> modes = ModeSearch(problem, count, goal, is_required, monitor).run();
  // A survey squares the gaps between values, so it cannot put smaller ones in order.
  constexpr double least_size = 1e-145;
  for (const FoundMode& mode : modes) {
    if (const double size = std::abs(mode.value); size > mode.error && size < least_size) {
      throw Error(Status::numerical, problem.model.name + ": the eigenvalues are below " +
                                         brief(least_size) + "; state the problem in other units");
    }
  }
  return modes;
}

}  // namespace spinfinity
