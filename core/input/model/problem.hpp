// A problem as its plugins stated it: mathematics in the equation's own coordinates.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "foundation/expression/graph.hpp"
#include "input/registry/choice.hpp"

namespace spinfinity {

/// What a basis provided, as abi.h describes it. The recurrence is there only for polishing.
struct BasisFormulas {
  Expr nodes = no_expr;
  Expr a = no_expr, b = no_expr, c = no_expr, w1 = no_expr, w2 = no_expr;
};

/// What a map provided. The last two may be no_expr.
struct MapFormulas {
  Expr position = no_expr;
  Expr gap = no_expr, log_gap = no_expr;
};

/// The time or the space coordinate, with its grid.
struct Direction {
  std::string name;
  Expr start = zero, end = one;
  /// -1 if it runs downward, as time may.
  int sign = 1;
  /// The run file's table, with every default.
  Value settings{};

  Choice basis{}, map{};
  BasisFormulas basis_formulas{};
  MapFormulas map_formulas{};
  /// Fixed if the user gave it, else a first guess.
  int n = 0;
  bool n_is_fixed = false;
};

struct Label {
  std::string name;
  Expr start, end;
  bool periodic;
};

struct Field {
  std::string name;
  Expr initial = no_expr;
};

struct Named {
  std::string name;
  Expr value;
  Origin origin{};
};

/// residual = 0. Kinds and edges are those of abi.h.
struct Row {
  int kind;
  Expr residual;
  int edge;
  Origin origin;
};

/// An entry of the data, with its value in each set.
struct Datum {
  std::string name;
  std::vector<Expr> values;
  Origin origin;
  /// For an initial problem: what its parent passed, in the parent's graph.
  Expr in_parent = no_expr;
};

/// A curve, or with no name a row of a table. abi.h describes both.
struct Listing {
  std::string group, name;
  std::vector<Named> columns;
  std::vector<int> types;
  std::size_t points;
  std::vector<std::pair<Expr, Expr>> path;
};

struct Problem {
  Graph graph;
  std::string name;
  Choice equation;
  /// A plugin's table; the plugin may be "auto".
  Value solver;

  std::optional<Direction> time, space;
  std::vector<Label> labels;
  /// The slabs' ends, with the start of the first.
  std::vector<Expr> breaks;

  std::vector<Field> fields;
  std::vector<std::string> scalars;
  std::vector<Row> rows;
  /// How many boundary rows the start and the end take, if the equation says so itself.
  std::optional<std::array<int, 2>> boundary_counts;

  /// With several sets, expressions hold Symbol::data until `for_set` replaces it.
  std::size_t sets = 1;
  std::vector<Datum> data;
  /// The run file's formulas and tables, so that errors can name the one at fault.
  std::vector<Named> formulas;
  /// Whether the unknowns are complex, and whether results are shown so even if they are not.
  bool complex = false, complex_outputs = false;

  std::vector<Named> outputs, scalar_outputs;
  std::vector<Listing> listings;

  /// Sub-problems, which Symbol::owner counts. An initial one is solved on this one's first slice.
  std::vector<std::unique_ptr<Problem>> children;
  bool is_initial = false;

  /// The expression for one data set.
  Expr for_set(Expr expr, std::size_t set);
  /// The expression with time derivatives replaced, as far as they can be, through the equations.
  Expr without_time_derivatives(Expr expr);
  [[nodiscard]] std::size_t count_rows(int kind) const;
  /// Whether the time map crowds the end so that it must give the gap itself.
  [[nodiscard]] bool crowds_the_end() const {
    return time && time->map_formulas.log_gap != no_expr;
  }
};

}  // namespace spinfinity
