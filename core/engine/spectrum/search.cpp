#include "engine/spectrum/search.hpp"

#include <spdlog/spdlog.h>

#include <deque>

#include "engine/spectrum/survey.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// For each arithmetic, the size of a dense solve that takes a few seconds.
constexpr std::array<double, 3> largest_dense{1100, 480, 125};
constexpr double work_by_default = 1e8, work_on_request = 2e9;
// So many surveys in a row that gain nothing end the search at one precision, and so many that find
// a new first member show that there is none.
constexpr int most_idle_surveys = 2, most_new_leaders = 3;
constexpr std::size_t most_ties = 2, most_suspects = 4;

// One pencil's share of the search: a sheet, with one separation constant if it has any.
struct Branch {
  bool is_conjugated;
  std::size_t number;
  std::optional<SeparationConstant> constant;
};

// Its value is as it would be listed.
struct Candidate : Sighting {
  const Branch* branch;
};

class ModeSearch {
 public:
  ModeSearch(Eigenproblem& problem, std::size_t count, double goal, bool is_required,
             const Monitor& monitor)
      : problem_(problem),
        order_(problem.order),
        count_(count),
        goal_(goal),
        most_work_(is_required || goal < 1e-16 ? work_on_request : work_by_default),
        monitor_(monitor) {}

  std::vector<FoundMode> run() {
    if (problem_.contour != no_expr) find_the_cut();
    Resolution start = first_survey(problem_, count_);
    for (const Arithmetic arithmetic :
         {Arithmetic::plain, Arithmetic::extended, Arithmetic::many_digits}) {
      const std::size_t progress_before = progress_;
      int idle = 0;
      for (Resolution n = start; idle < most_idle_surveys; n = scaled(n, 1.6)) {
        grids_ = {n, scaled(n, 1.2), arithmetic, surveys_ == 0};
        if (is_too_large()) break;
        const std::size_t progress = progress_;
        if (attempt()) return std::move(found_);
        // It may take many surveys to get as far as `near`.
        const bool has_no_first =
            new_leaders_ >= most_new_leaders && !order_.near && dense_size() > largest_dense[0] / 4;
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
      if (new_leaders_ >= most_new_leaders) break;
    }
    fail();
  }

 private:
  // By that factor in the unknowns of a dense solve.
  Resolution scaled(Resolution n, double factor) {
    const auto axes = static_cast<double>(problem_.sheet(false).stated.axes.size());
    for (int& each : n)
      each =
          each == 0 ? 0 : std::max(each + 2, static_cast<int>(each * std::pow(factor, 1 / axes)));
    return n;
  }

  double dense_size() {
    const Pencils& pencils = problem_.sheet(false).pencils.first;
    const std::size_t powers =
        std::ranges::max(powers_with(pencils.rows()), {}, &Guesses::size).size();
    return static_cast<double>(pencils.degrees(grids_.fine).size() * (powers - 1)) *
           std::cbrt(static_cast<double>(std::max<std::size_t>(branches_.size(), 1)));
  }

  // On a line, grids that have found nothing by half the limit are unlikely to.
  bool is_too_large() {
    const bool is_hopeless = progress_ == 0 && problem_.model.space().size() == 1;
    const double share = surveys_ == 0 ? 2 : is_hopeless ? 0.4 : 1;
    const double limit = largest_dense[static_cast<std::size_t>(grids_.arithmetic)];
    return dense_size() > std::max(share * limit, largest_dense.back());
  }

  [[nodiscard]] bool flips(const Branch& branch) const {
    return branch.is_conjugated || (order_.is_real && side_ > 0);
  }
  [[nodiscard]] std::complex<double> turned(const Branch& branch,
                                            std::complex<double> value) const {
    return flips(branch) ? std::conj(value) : value;
  }

  // A contour uncovers a second sheet on one side of the real axis, whose poles are no eigenvalues.
  [[nodiscard]] bool is_wanted(const Branch& branch, const Uncertain& listed) const {
    const bool is_lower_only = order_.is_real || problem_.model.eigenvalues.family;
    if (is_lower_only && listed.value.imag() > listed.error) return false;
    const double height = side_ * turned(branch, listed.value).imag();
    return problem_.contour == no_expr ||
           (branch.is_conjugated && !is_lower_only ? height > listed.error
                                                   : height >= -listed.error);
  }

  // A coarse survey about zero, where a cut starts.
  void find_the_cut() {
    SeparatedPencils& pencils = problem_.sheet(false).pencils;
    const Resolution n = first_survey(problem_, 1);
    grids_ = {n, scaled(n, 1.2), Arithmetic::plain, true};
    guess_scale(pencils.first);
    Guesses constant;
    if (pencils.second)
      constant = SeparationConstant::lowest(*pencils.second, n, 1, monitor_)
                     .at(0)
                     .through({0, scale_, -scale_});
    const std::vector<Sighting> all = survey(
        pencils.first, powers_with(pencils.first.rows(), constant), grids_, 0, scale_, monitor_);
    side_ = side_without_cut(all);
  }

  void guess_scale(Pencils& pencils) {
    if (scale_ == 0)
      scale_ =
          eigenvalue_scale(pencils.operator()<double>(grids_.coarse), powers_with(pencils.rows()));
  }

  // A dense solve is accurate from the lowest values up to its centre, and little beyond.
  std::vector<Candidate> sight(const Branch& branch, const Guesses& constant) {
    Pencils& pencils = problem_.sheet(branch.is_conjugated).pencils.first;
    std::complex<double> centre = order_.near.value_or(best_.empty() ? 0 : best_.back().value);
    if (order_.is_real) centre.imag(-std::abs(centre.imag()));
    std::vector<Candidate> wanted;
    for (Sighting& each : survey(pencils, powers_with(pencils.rows(), constant), grids_,
                                 turned(branch, centre), scale_, monitor_)) {
      each.value = turned(branch, each.value);
      if (constant.size() > 1) each.error += each.gap / 20;
      if (is_wanted(branch, {each.value, std::min(each.error, each.gap / 20)}))
        wanted.push_back({each, &branch});
    }
    order_.sort(wanted);
    return wanted;
  }

  // A separation constant that varies is fitted by a parabola, through the values that matter.
  void add_candidates(const Branch& branch) {
    const std::complex<double> step = turned(branch, {0, -scale_});
    Guesses fit =
        branch.constant ? branch.constant->through({0, step, 2.0 * step - scale_}) : Guesses{};
    std::vector<Candidate> own = sight(branch, fit);
    Guesses anchors;
    for (const Candidate& each : own) {
      if (each.is_steady() && anchors.size() <= count_)
        anchors.push_back(turned(branch, each.value));
    }
    const auto is_off = [&](std::complex<double> z) {
      const std::complex<double> fitted = fit[0] + z * (fit[1] + z * fit[2]);
      return std::abs(fitted - branch.constant->at(z).constant.rounded()) >
             branch.constant->spacing() / 300;
    };
    if (fit.size() > 1 && !anchors.empty() && (is_off(anchors.front()) || is_off(anchors.back()))) {
      const std::complex<double> last = anchors.back() - scale_ / 100;
      own = sight(branch, branch.constant->through({anchors[0], (anchors[0] + last) / 2.0, last}));
    }
    for (const Candidate& each : own) (each.is_steady() ? steady_ : suspects_).push_back(each);
  }

  void add_sheet(bool is_conjugated) {
    SeparatedPencils& pencils = problem_.sheet(is_conjugated).pencils;
    guess_scale(pencils.first);
    if (!pencils.second)
      return add_candidates(branches_.emplace_back(Branch{is_conjugated, 0, {}}));
    const std::optional<std::size_t> family = problem_.model.eigenvalues.family;
    numbers_ = family ? *family + 1 : grids_.coarse[first_space_axis + 1] / 3;
    const std::vector<SeparationConstant> constants =
        SeparationConstant::lowest(*pencils.second, grids_.fine, numbers_, monitor_);
    for (std::size_t k = family.value_or(0); k < constants.size(); ++k)
      add_candidates(branches_.emplace_back(Branch{is_conjugated, k, constants[k]}));
  }

  std::optional<FoundMode> polish(const Candidate& candidate, ModeGoal goal) {
    const Branch& branch = *candidate.branch;
    // It starts a little off, since at a defective eigenvalue itself no step is defined.
    const std::complex<double> value = turned(branch, candidate.value) + 1e-10 * candidate.gap;
    Eigenpair<double> guess = branch.constant ? branch.constant->at(value)
                                              : Eigenpair<double>{from_double<double>(value)};
    const bool is_on_a_line = problem_.sheet(false).stated.axes.size() == 1;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      int& n = guess.n[axis] = grids_.fine[axis];
      for (int k = 0; n > 0 && k < (is_on_a_line && axis == first_space_axis ? 2 : 1); ++k)
        n = finer_degree(n);
    }
    std::optional<Mode> mode =
        converge(problem_.sheet(branch.is_conjugated).pencils, guess, goal, monitor_);
    if (!mode) return std::nullopt;
    const std::complex<double> own = turned(branch, mode->pair.value.rounded());
    // Rounding must not make a real eigenvalue the upper one of a pair.
    if (order_.is_real && std::abs(own.imag()) < 100 * mode->error)
      mode->error = std::max(mode->error, 1.1 * std::abs(own.imag()));
    const Uncertain listed{own, mode->error};
    return FoundMode{listed,        std::move(*mode), std::move(goal), branch.is_conjugated,
                     flips(branch), branch.number};
  }

  // What a survey in double has sighted needs no more, whatever the later ones work in.
  [[nodiscard]] Arithmetic arithmetic_for(const Candidate& candidate) const {
    const auto is_same = [&](const Uncertain& other) {
      return std::abs(other.value - candidate.value) < candidate.gap / 100;
    };
    return std::ranges::any_of(in_double_, is_same) ? Arithmetic::plain : grids_.arithmetic;
  }

  std::optional<FoundMode> glance(const Candidate& candidate) {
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
    if (std::ranges::none_of(both_sides, is_infinite) || std::ranges::none_of(suspects_, is_beside))
      return false;
    const std::optional<FoundMode> found = glance(candidate);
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
          std::abs(other.value - candidate.value) < 2 * cluster_radius(candidate.value, scale_))
        apart.known.push_back(&other.mode.pair.u);
    }
    std::optional<FoundMode> mode = apart.known.empty() ? std::nullopt : polish(candidate, apart);
    if (!mode || std::abs(mode->value - candidate.value) > candidate.gap / 4) {
      mode = polish(candidate, goal);
      const bool has_checks = !problem_.system.implied.empty();
      if (!mode) return has_checks || candidate.drift > 1e-5 * candidate.gap;
      if (is_known(*mode, branch)) return !apart.known.empty();
    }
    if (!is_wanted(branch, *mode)) return true;
    mode->goal.known.clear();
    found_.push_back(std::move(*mode));
    order_.sort(found_);
    return true;
  }

  bool take_steady() {
    order_.sort(steady_);
    std::size_t ties = 0;
    for (const Candidate& candidate : steady_) {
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
           std::ranges::count_if(suspects_, [&](const Candidate& each) {
             return shares_branch(mode, *each.branch) &&
                    std::abs(each.value) < std::abs(mode.value) && order_.precedes(each, mode) &&
                    std::abs(std::arg(each.value / mode.value)) < 1e-3;
           }) > 2;
  }

  // With the cut turned away, nothing among the modes should be in doubt.
  [[nodiscard]] bool has_suspect_before(const FoundMode& last) const {
    return std::ranges::any_of(suspects_, [&](const Candidate& each) {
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
      std::erase_if(suspects_,
                    [&](const Candidate& each) { return order_.precedes(each, settled_.back()); });
    }
    if (is_clear && found_.size() > settled_.size() && found_.size() < count_ &&
        !has_suspect_before(found_.back()))
      settled_ = found_;
  }

  // Whether a value that only the finer grid has stands for an eigenvalue before the last.
  bool has_skipped_one() {
    const FoundMode& last = found_[count_ - 1];
    std::erase_if(suspects_,
                  [&](const Candidate& each) { return order_.is_surely_before(last, each); });
    if (problem_.contour != no_expr && has_suspect_before(last)) return true;
    std::ranges::sort(suspects_, {}, [](const Candidate& each) { return each.drift / each.gap; });
    suspects_.resize(std::min(suspects_.size(), most_suspects));
    return std::ranges::any_of(suspects_, [&](const Candidate& each) {
      const std::optional<FoundMode> mode = glance(each);
      return mode && is_wanted(*each.branch, *mode) && !is_known(*mode, *each.branch) &&
             order_.precedes(*mode, last);
    });
  }

  bool attempt() {
    ++surveys_;
    for (auto* list : {&steady_, &suspects_}) list->clear();
    branches_.clear();
    found_.clear();
    const bool has_family = problem_.model.eigenvalues.family.has_value();
    add_sheet(false);
    if (problem_.contour != no_expr && !order_.is_real && (!has_family || side_ > 0))
      add_sheet(true);
    const bool is_clear = take_steady();
    if (grids_.arithmetic == Arithmetic::plain && is_clear)
      in_double_.insert(in_double_.end(), steady_.begin(), steady_.end());
    if (problem_.contour != no_expr && !order_.near && (has_family || numbers_ == 0))
      join_earlier_surveys(is_clear);
    if (!found_.empty()) {
      new_leaders_ = leader_ && order_.precedes(found_[0], *leader_) ? new_leaders_ + 1 : 0;
      leader_ = found_[0];
    }
    found_.erase(
        std::ranges::find_if(found_, [&](const FoundMode& mode) { return lies_on_a_cut(mode); }),
        found_.end());
    spdlog::debug("{}: at n = {}, {} steady values, of which {} were confirmed",
                  problem_.model.name, std::ranges::max(grids_.fine), steady_.size(),
                  found_.size());
    progress_ = std::max(progress_, found_.size() < count_ ? found_.size() : steady_.size());
    if (found_.empty()) return false;
    const auto is_outermost = [&](const FoundMode& mode) {
      return !has_family && numbers_ > 0 && mode.number + 2 >= numbers_;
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
    if (new_leaders_ > 0) {
      throw Error(Status::numerical,
                  start +
                      "each finer grid finds an eigenvalue that comes before all the others, so "
                      "the order seems to have no first member; " +
                      (order_.near ? "move" : "set") + " spectrum.near" +
                      (numbers_ > 1 && !problem_.model.eigenvalues.family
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
  /// As `side_without_cut` gives it.
  int side_ = -1;
  double scale_ = 0;
  SurveyGrids grids_{};
  std::deque<Branch> branches_;
  /// How many separation constants a survey takes.
  std::size_t numbers_ = 0;
  std::vector<Candidate> steady_, suspects_;
  std::vector<FoundMode> found_, settled_;
  std::vector<Uncertain> best_, in_double_;
  std::optional<Uncertain> leader_;
  /// The most eigenvalues that a survey has confirmed; once those are enough, its steady values.
  std::size_t progress_ = 0;
  int surveys_ = 0, new_leaders_ = 0;
};

}  // namespace

Resolution first_survey(Eigenproblem& problem, std::size_t count) {
  const Eigenproblem::Sheet& sheet = problem.sheet(false);
  // Beside a cut, rounding hides the overtones that lie far beyond a survey's centre.
  constexpr std::size_t most_overtones = 8;
  const auto wanted =
      static_cast<double>(problem.contour != no_expr ? std::min(count, most_overtones) : count);
  const auto domains = static_cast<double>(sheet.stated.domains);
  const auto axes = static_cast<double>(sheet.stated.axes.size());
  // Overtones beside a cut need twice the degree of standing waves.
  const double each = problem.contour != no_expr ? 3 : 1.5;
  Resolution n{};
  for (const std::size_t axis : sheet.stated.axes) {
    if (!sheet.stated.uses(problem.system.graph, axis)) continue;
    n[axis] = static_cast<int>(axes > 1 ? 24 / axes - 2 + 1.5 * std::pow(wanted / domains, 1 / axes)
                                        : 12 + (12 + each * (wanted - 3)) / std::sqrt(domains));
  }
  // An early eigenvalue may have short waves, so a line starts with the most that costs little.
  if (axes == 1 && problem.contour == no_expr && n[first_space_axis] > 0) {
    const auto blocks = domains * static_cast<double>(sheet.stated.fields);
    n[first_space_axis] =
        std::max(n[first_space_axis], static_cast<int>(std::min(60.0, 120 / blocks)));
  }
  if (sheet.pencils.second) {
    const std::optional<std::size_t> family = problem.model.eigenvalues.family;
    n[first_space_axis + 1] = static_cast<int>(
        12 + (family ? 2.5 * static_cast<double>(*family) : 3 * std::sqrt(wanted)));
  }
  return n;
}

std::vector<FoundMode> find_modes(Eigenproblem& problem, std::size_t count, double goal,
                                  bool is_required, const Monitor& monitor) {
  return ModeSearch(problem, count, goal, is_required, monitor).run();
}

}  // namespace spinfinity
