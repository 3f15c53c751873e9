// Surveys every sheet and separation constant of a problem, and sorts what it sees into steady
// values and suspects.
#pragma once

#include <deque>

#include "engine/spectrum/eigenproblem.hpp"
#include "engine/spectrum/survey.hpp"

namespace spinfinity {

// One pencil's share of the search: a sheet, with one separation constant if it has any.
struct Branch {
  bool is_conjugated;
  std::size_t number;
  std::optional<SeparationConstant> constant;
};

// Its value is as it would be listed.
struct Candidate : SurveyValue {
  const Branch* branch;
};

/// The resolution of the first dense solve.
Resolution first_survey(Eigenproblem& problem, std::size_t count);

/// Larger by that factor in the unknowns of a dense solve.
Resolution scaled_grid(Eigenproblem& problem, Resolution n, double factor);

class Surveyor {
 public:
  /// For so many eigenvalues.
  Surveyor(Eigenproblem& problem, std::size_t count, const Monitor& monitor);

  /// A dense solve is accurate from the lowest values up to its centre, and little beyond.
  void run(const SurveyGrids& grids, std::complex<double> centre);

  /// Whether what is listed is the conjugate of what is solved.
  [[nodiscard]] bool flips(const Branch& branch) const;
  /// The conjugate of the value if the branch flips, and else the value.
  [[nodiscard]] std::complex<double> flipped(const Branch& branch,
                                             std::complex<double> value) const;
  [[nodiscard]] bool is_wanted(const Branch& branch, const Uncertain& listed) const;

  /// About the size of the lowest eigenvalues.
  [[nodiscard]] double scale() const { return scale_; }
  /// How many separation constants the last survey took, and how many pencils.
  [[nodiscard]] std::size_t numbers() const { return numbers_; }
  [[nodiscard]] std::size_t branches() const { return branches_.size(); }

  std::vector<Candidate> steady, suspects;

 private:
  void find_the_cut();
  void guess_scale(Pencils& pencils);
  std::vector<Candidate> candidates_of(const Branch& branch, const Guesses& constant);
  void add_candidates(const Branch& branch);
  void add_sheet(bool is_conjugated);

  Eigenproblem& problem_;
  const EigenvalueOrder& order_;
  std::size_t count_;
  const Monitor& monitor_;
  /// As `side_without_cut` gives it.
  int side_ = -1;
  double scale_ = 0;
  SurveyGrids grids_{};
  std::complex<double> centre_;
  std::deque<Branch> branches_;
  std::size_t numbers_ = 0;
};

}  // namespace spinfinity
