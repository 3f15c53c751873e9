#include "engine/spectrum/surveyor.hpp"

namespace spinfinity {

Resolution first_survey(Eigenproblem& problem, std::size_t count) {
  const Eigenproblem::Sheet& sheet = problem.sheet(false);
  // Beside a cut, rounding hides the overtones that lie far beyond a survey's centre.
  constexpr std::size_t most_overtones = 8;
  const auto wanted =
      static_cast<double>(problem.contour != no_expr ? std::min(count, most_overtones) : count);
  const auto domains = static_cast<double>(sheet.stated.domains);
  const auto axes = static_cast<double>(sheet.stated.axes.size());
  // Overtones beside a cut need twice the degree of standing waves.
  const double each = problem.contour != no_expr ? 2.6 : 1.5;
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

Resolution scaled_grid(Eigenproblem& problem, Resolution n, double factor) {
  const auto axes = static_cast<double>(problem.sheet(false).stated.axes.size());
  for (int& each : n)
    each = each == 0 ? 0 : std::max(each + 2, static_cast<int>(each * std::pow(factor, 1 / axes)));
  return n;
}

Surveyor::Surveyor(Eigenproblem& problem, std::size_t count, const Monitor& monitor)
    : problem_(problem), order_(problem.order), count_(count), monitor_(monitor) {
  if (problem.contour != no_expr) find_the_cut();
}

void Surveyor::run(const SurveyGrids& grids, std::complex<double> centre) {
  grids_ = grids;
  centre_ = order_.is_real ? std::complex(centre.real(), -std::abs(centre.imag())) : centre;
  steady.clear();
  suspects.clear();
  branches_.clear();
  add_sheet(false);
  if (problem_.contour != no_expr && !order_.is_real &&
      (!problem_.model.eigenvalues.family || side_ > 0))
    add_sheet(true);
}

bool Surveyor::flips(const Branch& branch) const {
  return branch.is_conjugated || (order_.is_real && side_ > 0);
}
std::complex<double> Surveyor::flipped(const Branch& branch, std::complex<double> value) const {
  return flips(branch) ? std::conj(value) : value;
}

// A contour uncovers a second sheet on one side of the real axis, whose poles are no eigenvalues.
bool Surveyor::is_wanted(const Branch& branch, const Uncertain& listed) const {
  const bool is_lower_only = order_.is_real || problem_.model.eigenvalues.family;
  if (is_lower_only && listed.value.imag() > listed.error) return false;
  const double height = side_ * flipped(branch, listed.value).imag();
  return problem_.contour == no_expr ||
         (branch.is_conjugated && !is_lower_only ? height > listed.error : height >= -listed.error);
}

// A coarse survey about zero, where a cut starts.
void Surveyor::find_the_cut() {
  SeparatedPencils& pencils = problem_.sheet(false).pencils;
  const Resolution n = first_survey(problem_, 1);
  grids_ = {n, scaled_grid(problem_, n, 1.2), Arithmetic::plain, true};
  guess_scale(pencils.first);
  Guesses constant;
  if (pencils.second)
    constant = SeparationConstant::lowest(*pencils.second, n, 1, monitor_)
                   .at(0)
                   .through({0, scale_, -scale_});
  const std::vector<SurveyValue> all = survey(
      pencils.first, powers_with(pencils.first.rows(), constant), grids_, 0, scale_, monitor_);
  side_ = side_without_cut(all);
}

void Surveyor::guess_scale(Pencils& pencils) {
  if (scale_ == 0)
    scale_ =
        eigenvalue_scale(pencils.operator()<double>(grids_.coarse), powers_with(pencils.rows()));
}

std::vector<Candidate> Surveyor::candidates_of(const Branch& branch, const Guesses& constant) {
  Pencils& pencils = problem_.sheet(branch.is_conjugated).pencils.first;
  std::vector<Candidate> wanted;
  for (SurveyValue& each : survey(pencils, powers_with(pencils.rows(), constant), grids_,
                                  flipped(branch, centre_), scale_, monitor_)) {
    each.value = flipped(branch, each.value);
    if (constant.size() > 1) each.error += each.gap / 20;
    if (is_wanted(branch, {each.value, std::min(each.error, each.gap / 20)}))
      wanted.push_back({each, &branch});
  }
  order_.sort(wanted);
  return wanted;
}

// A separation constant that varies is fitted by a parabola, through the values that matter.
void Surveyor::add_candidates(const Branch& branch) {
  const std::complex<double> step = flipped(branch, {0, -scale_});
  Guesses fit =
      branch.constant ? branch.constant->through({0, step, 2.0 * step - scale_}) : Guesses{};
  std::vector<Candidate> own = candidates_of(branch, fit);
  Guesses anchors;
  for (const Candidate& each : own) {
    if (each.is_steady() && anchors.size() <= count_)
      anchors.push_back(flipped(branch, each.value));
  }
  const auto is_off = [&](std::complex<double> z) {
    const std::complex<double> fitted = fit[0] + z * (fit[1] + z * fit[2]);
    return std::abs(fitted - branch.constant->at(z).constant.rounded()) >
           branch.constant->spacing() / 300;
  };
  if (fit.size() > 1 && !anchors.empty() && (is_off(anchors.front()) || is_off(anchors.back()))) {
    const std::complex<double> last = anchors.back() - scale_ / 100;
    own = candidates_of(branch,
                        branch.constant->through({anchors[0], (anchors[0] + last) / 2.0, last}));
  }
  for (const Candidate& each : own) (each.is_steady() ? steady : suspects).push_back(each);
}

void Surveyor::add_sheet(bool is_conjugated) {
  SeparatedPencils& pencils = problem_.sheet(is_conjugated).pencils;
  guess_scale(pencils.first);
  if (!pencils.second) return add_candidates(branches_.emplace_back(Branch{is_conjugated, 0, {}}));
  const std::optional<std::size_t> family = problem_.model.eigenvalues.family;
  numbers_ = family ? *family + 1 : grids_.coarse[first_space_axis + 1] / 3;
  const std::vector<SeparationConstant> constants =
      SeparationConstant::lowest(*pencils.second, grids_.fine, numbers_, monitor_);
  for (std::size_t k = family.value_or(0); k < constants.size(); ++k)
    add_candidates(branches_.emplace_back(Branch{is_conjugated, k, constants[k]}));
}

}  // namespace spinfinity
