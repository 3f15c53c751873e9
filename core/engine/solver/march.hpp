// One solve of a system at a given resolution and precision, slab after slab.
#pragma once

#include <limits>

#include "engine/operator/system.hpp"
#include "engine/solution/solution.hpp"
#include "engine/solver/refinement.hpp"

namespace spinfinity {

struct Precision {
  int digits = 16;
  /// At 16 digits: work in long double, and round the result.
  bool extended = false;

  /// The spacing near 1 of the numbers that it works with.
  [[nodiscard]] double round_off() const;
};

struct Solved;

struct Attempt {
  /// For time and space; 0 for a coordinate that the problem lacks.
  std::array<int, 2> n;
  Precision precision;
  /// Takes the solver that "auto" would, whichever the user named.
  bool any_solver = false;
  /// The error estimate's solve: it takes tables' other fits, and looks for a singular system.
  bool is_reference = false;
  /// Solves only the first so many data sets.
  std::size_t most_sets = std::numeric_limits<std::size_t>::max();
  /// By the solver's model. Past it, the attempt throws TooCostly.
  double most_seconds = std::numeric_limits<double>::infinity();
  /// Stops once the solver of the first slab is chosen.
  bool plan_only = false;
  /// If set, takes each slab's coefficients in turn, and none is kept.
  std::function<void(const Solved&, const Numbers&)> take_slab{};
};

struct TooCostly {};

struct Solved {
  std::array<int, 2> n{};
  Precision precision{};
  std::size_t sets = 0;
  /// For time and space. There is one coefficient for each node.
  std::array<std::vector<double>, 2> nodes{};
  /// Each [set][component][field][time][space].
  std::vector<Numbers> slabs{};
  /// [set][component][the unknown scalars, then the scalar outputs]
  Numbers scalars{};

  /// The last slab's solver, and every one that was used.
  Choice solver{};
  std::vector<const Plugin*> solvers{};
  bool solver_changed = false;
  SolverRecord record{};
  std::size_t unknowns = 0;
  double bytes = 0;
};

struct Resources {
  Registry& registry;
  unsigned threads;
  const Monitor& monitor;
};

/// Throws NotFinite if the problem cannot be evaluated at a node.
Solved march(const System& system, const Attempt& attempt, const Resources& resources);

}  // namespace spinfinity
