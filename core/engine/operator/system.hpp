// A problem in the grid's coordinates: real, linear, and with its rows scaled. It holds no numbers
// yet, so one system serves every resolution and precision.
#pragma once

#include "input/model/problem.hpp"

namespace spinfinity {

/// scale * time * space * mixed * (a derivative of a field by the grid's coordinates)
struct Term {
  std::size_t field;
  int time_order, space_order;
  Expr scale, time, space, mixed;
};

/// terms + scalar coefficients * scalars + source = 0
struct SystemRow {
  std::vector<Term> terms;
  std::vector<Expr> scalar_coefficients;
  /// One for each column, or one for all.
  std::vector<Expr> sources;
  /// SPF_START or SPF_END, unless it holds everywhere.
  int edge;
  Origin origin;
  /// A boundary row takes the place of this equation, so many nodes in from its edge.
  std::size_t replaces = 0, inset = 0;

  [[nodiscard]] Expr source(std::size_t column) const {
    return sources[sources.size() == 1 ? 0 : column];
  }
};

/// An interval of time, with the symbols that depend on it as functions of Symbol::time_unit.
struct Slab {
  Expr start = zero, end = one;
  Expr time = zero, gap = one, log_gap = zero, speed = one, ratio = one;
};

/// Complex data make two columns of each set. Complex coefficients make two real fields, rows and
/// scalars of each, the imaginary parts after all the real ones. Either way a set's numbers lie
/// as [component][field].
struct System {
  Problem* problem = nullptr;
  std::size_t fields = 0, scalars = 0;
  std::size_t columns_per_set = 1;

  std::vector<SystemRow> equations{}, boundary{}, conditions{}, scalar_outputs{};
  /// [column][field]
  std::vector<std::vector<Expr>> initial{};
  /// The space coordinate, as a function of Symbol::space_unit and Symbol::time.
  Expr position = zero;
  /// One, if there is no time.
  std::vector<Slab> slabs{};
  /// Whether the outputs use the field. Only those count toward the error.
  std::vector<bool> measured{};
  /// For the problem's children, in order; empty for those that are no initial problem.
  std::vector<System> initial_systems{};

  [[nodiscard]] std::size_t columns() const { return problem->sets * columns_per_set; }
  [[nodiscard]] std::size_t components() const { return problem->complex ? 2 : 1; }
};

/// Also checks the boundary rows, and gives each its place.
System lower(Problem& problem);

/// Expressions that are only evaluated, as unscaled rows: one for each, and then with complex
/// coefficients one more for each.
std::vector<SystemRow> lower_monitored(const System& system, const std::vector<Named>& expressions);

/// The whole interval of time as one slab with no map.
Slab plain_slab(Problem& problem);

}  // namespace spinfinity
