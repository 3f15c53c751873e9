// A problem as its plugins stated it: mathematics in the equation's own coordinates. Once it is
// built, nothing changes it. Whoever needs more expressions works on a copy of its graph.
#pragma once

#include <map>
#include <optional>
#include <span>

#include "input/model/chart.hpp"
#include "input/model/coordinate.hpp"
#include "input/registry/choice.hpp"

namespace spinfinity {

/// What a basis provided, as abi.h describes it. The recurrence is there only for polishing.
struct BasisFormulas {
  Expr nodes = no_expr;
  Expr a = no_expr, b = no_expr, c = no_expr, w1 = no_expr, w2 = no_expr;
};

/// What a map provided, or several composed, as abi.h describes it.
struct MapFormulas {
  Expr position = no_expr;
  Expr gap = no_expr, log_gap = no_expr;
  Expr distance = no_expr, contour = no_expr;
};

/// A coordinate with the settings of its grid.
struct Axis : Coordinate {
  /// -1 if it runs downward, as time may.
  int sign = 1;
  /// The run file's table, with every default, and its key: "time", "space" or "space.x".
  Value settings{};
  std::string key{};

  /// An initial problem has none of the rest, since it is solved on its parent's grid.
  Choice basis{};
  std::vector<Choice> maps{};
  BasisFormulas basis_formulas{};
  MapFormulas map{};
  /// Fixed if the user gave it, else a first guess.
  int n = 0;
  bool n_is_fixed = false;
  /// The points between its slabs or domains, in order. The engine may add to them, if the user
  /// gave neither them nor n.
  std::vector<Expr> breaks{};
  bool may_split = false;

  [[nodiscard]] std::string map_names() const;
  /// "slabs" or "domains".
  [[nodiscard]] const char* breaks_key() const { return role == Role::time ? "slabs" : "domains"; }
};

struct Field {
  std::string name;
  /// Its value at the start of time, then those of its time derivatives. It has none if the
  /// equations fix it at each time.
  std::vector<Expr> initial{};
};

struct Named {
  std::string name;
  Expr value;
  Origin origin{};
};

/// Where a row holds.
struct Place {
  enum Kind : std::uint8_t {
    /// At every point, as an equation does.
    everywhere,
    /// Where the coordinate of `axis` is at its start, its end, or `position`.
    start,
    end,
    point,
    /// At no one point: the row holds integrals and constants.
    whole,
    /// At the end of time, where space is at its end, or at its start.
    last_corner,
    inner_corner
  };
  Kind kind = everywhere;
  std::size_t axis = 0;
  Expr position = no_expr;
};

/// residual = 0. The kinds are those of abi.h.
struct Row {
  int kind;
  Expr residual;
  Place place;
  Origin origin;
  /// In an evolution: the field whose free constant this row fixes at each time.
  std::optional<std::size_t> fixes{};
  /// The time up to which a boundary row holds, if not for ever.
  Expr until = no_expr;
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
  /// Of a curve's file.
  std::vector<std::pair<std::string, long>> attributes{};
};

/// A number that is made of the scalars of parts. abi.h describes it.
struct Total : Named {
  Expr remainder = zero;
};

/// What an equation says of its eigenvalues. abi.h describes each.
struct EigenvalueNotes {
  std::vector<Named> properties{}, labels{};
  std::optional<std::size_t> family{};
};

struct Model {
  Graph graph;
  std::string name;
  Choice equation;
  /// A plugin's table; the plugin may be "auto".
  Value solver;
  /// The correct digits that the run aims for.
  int digits = 0;
  /// The relative error of its tables and callbacks, which no solve can remove.
  double input_error = 0;
  /// The relative error of a restart's data. It adds to the estimate, but a tolerance is for what
  /// this run adds.
  double inherited_error = 0;

  /// Time, if there is one, and then space.
  std::vector<Axis> axes;
  std::vector<Coordinate> labels;

  std::vector<Field> fields;
  std::vector<std::string> scalars;
  /// The scalars that must come out as zero, each with the row that is at fault otherwise.
  std::vector<std::pair<std::size_t, Origin>> multipliers;
  /// Derivatives in them stay as they were written.
  std::vector<Row> rows;
  /// How many boundary rows the start and the end of the first space coordinate take, if the
  /// equation says so itself.
  std::optional<std::array<int, 2>> boundary_counts;
  /// [axis][start, end]: the equation says that its rows are singular there.
  PerAxis<std::array<bool, 2>> singular_ends{};

  /// Where Newton's method starts: pairs of a field or a scalar and its value.
  std::map<Expr, Expr> guesses;

  /// With several sets, expressions hold Symbol::data until `for_set` replaces it.
  std::size_t sets = 1;
  std::vector<Datum> data;
  /// The run file's formulas and tables, so that errors can name the one at fault.
  std::vector<Named> formulas;
  /// Whether the unknowns are complex, and whether results are shown so even if they are not.
  bool complex = false, complex_outputs = false;

  /// The last `derived` outputs are the run file's, and those that the equation only offered.
  std::vector<Named> outputs, scalar_outputs;
  std::size_t derived = 0;
  /// Where each scalar output is taken.
  std::vector<Place> scalar_places;
  /// Combinations of the fields whose series are stored too.
  std::vector<Named> stored_series;
  std::vector<Listing> listings;
  std::vector<Total> totals;
  /// Set for a part that only feeds totals.
  std::optional<double> weight;
  EigenvalueNotes eigenvalues;
  /// Its rows hold a number that stands in for an eigenvalue.
  bool is_eigenproblem = false;
  Atlas atlas;
  /// What the equation found doubtful in its inputs.
  std::vector<std::string> warnings;

  /// Sub-problems, which Symbol::owner counts. An initial one is solved on this one's first slice.
  std::vector<Model> children;
  bool is_initial = false;

  /// Null if it has no such axis.
  [[nodiscard]] const Axis* axis(std::size_t index) const;
  [[nodiscard]] const Axis* time() const { return axis(time_axis); }
  [[nodiscard]] std::span<const Axis> space() const {
    return std::span(axes).subspan(time() != nullptr ? 1 : 0);
  }
  /// Whether a stored scalar, unknown or an output, takes an error from the solve.
  [[nodiscard]] bool is_solved_for(std::size_t scalar) const;
  /// Of the rows that are imposed.
  [[nodiscard]] bool is_nonlinear() const;
  [[nodiscard]] std::size_t count_rows(int kind) const;
  [[nodiscard]] std::vector<Expr> residuals(int kind) const;
  /// The `field_orders` of the rows that are imposed.
  [[nodiscard]] std::vector<int> orders(std::size_t along) const;
  /// Whether the time map crowds the end so that it must give the gap itself.
  [[nodiscard]] bool crowds_the_end() const {
    return time() != nullptr && time()->map.log_gap != no_expr;
  }
  [[nodiscard]] const Origin& origin() const { return equation.options.origin; }
};

/// Whether two positions differ by no more than the rounding of a double.
bool same_point(double a, double b);

/// The expression for one data set. `graph` is the model's, or a copy of it.
Expr for_set(Graph& graph, const Model& model, Expr expr, std::size_t set);

/// The highest order of each field's derivatives along an axis; -1 for a field that is absent.
std::vector<int> field_orders(const Graph& graph, std::span<const Expr> expressions,
                              std::size_t fields, std::size_t axis);

}  // namespace spinfinity
