// Takes one guess to finer grids and more digits, until it is a true eigenvalue or shown to be
// none.
#pragma once

#include "engine/spectrum/inverse_iteration.hpp"

namespace spinfinity {

enum class Arithmetic : std::uint8_t { plain, extended, many_digits };

struct ModeGoal {
  /// Relative to the eigenvalue.
  double error;
  /// The distance to its neighbours, by which a change is judged.
  double gap;
  Arithmetic first;
  /// The most work for one factorisation in double.
  double most_work;
  int most_grids = 100;
  std::vector<const Unknowns<Big>*> known{};
};

struct Mode {
  /// The eigenvalue, and the solve that its error is measured against.
  Eigenpair<Big> pair, other;
  double error;
  /// What the error is relative to: the eigenvalue's size or, near zero, a share of its gap.
  double size;
  /// The error of the eigenfunction over its difference from the other.
  double slowness = 1;
};

/// The next rung of a ladder of resolutions, which modes share.
int finer_degree(int n);

/// `guess` has the first resolution; an axis with n = 0 keeps it. Nothing if it is an artefact.
std::optional<Mode> converge(SeparatedPencils& pencils, const Eigenpair<double>& guess,
                             const ModeGoal& goal, const Monitor& monitor);

/// The same mode on a grid that the user gave. Nothing if that grid does not have it.
std::optional<Mode> on_given_grid(SeparatedPencils& pencils, Mode mode, const Resolution& n,
                                  const ModeGoal& goal, const Monitor& monitor);

}  // namespace spinfinity
