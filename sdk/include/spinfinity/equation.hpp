// An equation plugin states a problem in its own coordinates. It sees no grid and no map.
#pragma once

#include <spinfinity/function.hpp>
#include <spinfinity/plugin.hpp>

namespace spinfinity::sdk {

struct Edge {
  Expr coordinate;
  int side;
  /// The coordinate's value there.
  Expr value;
};

struct Coordinate : Expr {
  /// Where a space coordinate has a constant value.
  struct Point {
    Expr coordinate, value;
  };

  Edge start, end;

  [[nodiscard]] Point at(Expr value) const { return {Expr::from_id(id()), value}; }

  /// The derivative operator: `const auto dt = tau.derivative();`.
  [[nodiscard]] auto derivative() const {
    return [id = id()](Expr of) {
      return Expr::from_id(detail::call(&spf_host::derivative, of.id(), id));
    };
  }
};

/// Another equation to solve first, once for each data set.
struct Request {
  std::string name;
  std::string plugin;
  /// Names and values, as TOML.
  std::vector<std::pair<std::string, std::string>> options{};
  std::vector<std::string> data_names{};
  std::vector<std::vector<Expr>> data_sets{};
};

class Subproblem {
 public:
  explicit Subproblem(std::uint32_t handle) : handle_(handle) {}
  /// One of its fields or scalars, for one data set.
  [[nodiscard]] Expr output(const std::string& name, std::size_t set = 0) const {
    return Expr::from_id(detail::call(&spf_host::subproblem_output, handle_, set, name.c_str()));
  }

 private:
  std::uint32_t handle_;
};

enum class Cell { number = SPF_VALUE_FLOAT, integer = SPF_VALUE_INTEGER, flag = SPF_VALUE_BOOLEAN };

struct Column {
  std::string name;
  Expr value;
  Cell type = Cell::number;
};

/// In a diagram: an edge of time or of space, or with both a corner.
struct Mark {
  std::string label;
  int time_edge = 0, space_edge = 0;
};

// NOLINTBEGIN(readability-convert-member-functions-to-static): valid only on the host's call.
/// Wherever it appears, `where` is the run file's value that errors should point at.
class Problem {
 public:
  /// The default, as TOML, of a run-file key such as "time.basis" or "space.end".
  void suggest(const char* key, const std::string& value) {
    detail::call(&spf_host::suggest, key, value.c_str());
  }
  /// Refuses the run because of a run-file key such as "time.end".
  [[noreturn]] void refuse(const char* key, const std::string& reason) {
    detail::call(&spf_host::refuse_key, key, reason.c_str());
    sdk::refuse(reason);
  }
  void warn(const char* key, const std::string& message) {
    detail::call(&spf_inputs::warn, key, message.c_str());
  }
  /// What the run file itself says at a key such as "space.map", if anything.
  Value setting(const char* key) { return Value(detail::call(&spf_inputs::setting, key)); }

  Coordinate time(const std::string& name, Value where = {}) {
    return coordinate(name, SPF_TIME, "time.start", "time.end", where);
  }
  /// Call it once for each space coordinate.
  Coordinate space(const std::string& name, Value where = {}) {
    return coordinate(name, SPF_SPACE, "space.start", "space.end", where);
  }
  /// A coordinate that only outputs depend on.
  Expr label(const std::string& name, Expr start, Expr end, bool periodic = false) {
    return Expr::from_id(detail::call(&spf_host::coordinate, name.c_str(), SPF_LABEL, start.id(),
                                      end.id(), static_cast<int>(periodic), nullptr));
  }

  /// An unknown function, which is also an output.
  Expr field(const std::string& name, Value where = {}) {
    return Expr::from_id(detail::call(&spf_host::field, name.c_str(), 0, where.handle()));
  }
  Expr hidden_field(const std::string& name) {
    return Expr::from_id(detail::call(&spf_host::field, name.c_str(), 1, nullptr));
  }
  /// An unknown number. Each needs one `condition`.
  Expr scalar(const std::string& name) {
    return Expr::from_id(detail::call(&spf_host::scalar, name.c_str()));
  }

  /// The entry `name` of the run file's [data].
  Expr data(const std::string& name) {
    return Expr::from_id(detail::call(&spf_host::data, name.c_str(), 0U));
  }
  Expr data(const std::string& name, Expr fallback) {
    return Expr::from_id(detail::call(&spf_host::data, name.c_str(), fallback.id()));
  }
  /// A name for the run file's formulas. Numeric options have theirs already.
  void parameter(const std::string& name, Expr value) {
    detail::call(&spf_host::define, name.c_str(), value.id(), nullptr);
  }
  void parameter(const std::string& name, Value formula) {
    detail::call(&spf_host::define, name.c_str(), 0U, formula.handle());
  }

  /// Each row states residual = 0. There is one equation for each field.
  void equation(Expr residual, Value where = {}) { row(SPF_ROW_EQUATION, residual, where); }
  /// Monitored, not imposed.
  void constraint(Expr residual, Value where = {}) { row(SPF_ROW_CONSTRAINT, residual, where); }
  /// `field` may be dt(u) too, if the equations hold dt(dt(u)).
  void initial(Expr field, Expr value) { detail::call(&spf_host::initial, field.id(), value.id()); }
  /// Where Newton's method starts for a field or a scalar, unless the run file's [guess] says.
  void guess(Expr unknown, Expr value) { detail::call(&spf_rows::guess, unknown.id(), value.id()); }

  void boundary(const Edge& edge, Expr residual, Value where = {}) {
    row(SPF_ROW_BOUNDARY, residual, where, edge.coordinate.id(), edge.side);
  }
  /// The latest boundary row holds only up to this time. State the `boundary_counts` too.
  void hold_until(Expr time) { detail::call(&spf_rows::hold_until, time.id()); }
  /// For an edge on which the rows are singular: a node there moves a little way in.
  void keep_nodes_off(const Edge& edge) {
    detail::call(&spf_rows::keep_nodes_off, edge.coordinate.id(), edge.side);
  }
  /// For boundary rows: the value on the side of the larger coordinate, less that on the other.
  Expr jump(Expr of) { return call("jump", of); }
  /// For boundary rows, conditions and scalar outputs: the integral over all of space.
  Expr integral(Expr of) { return call("integral", of); }
  /// A row at an interior point, in place of one at an end. One that holds `jump` makes a break.
  void boundary(const Coordinate::Point& point, Expr residual, Value where = {}) {
    detail::call(&spf_rows::row_at, SPF_ROW_BOUNDARY, residual.id(), point.coordinate.id(),
                 point.value.id(), where.handle());
  }
  /// A row whose fields all stand in an `integral`, in place of one at an end.
  void integral_row(Expr residual, Value where = {}) {
    detail::call(&spf_rows::row_at, SPF_ROW_BOUNDARY, residual.id(), 0U, 0U, where.handle());
  }
  /// The highest order of a field's derivatives by a coordinate, in the rows imposed so far.
  int order(Expr field, Expr coordinate) {
    return detail::call(&spf_rows::order, field.id(), coordinate.id());
  }
  /// Fixes a scalar, in a problem of one coordinate.
  void condition(const Edge& edge, Expr residual) {
    row(SPF_ROW_CONDITION, residual, {}, edge.coordinate.id(), edge.side);
  }
  void condition(const Coordinate::Point& point, Expr residual) {
    detail::call(&spf_rows::row_at, SPF_ROW_CONDITION, residual.id(), point.coordinate.id(),
                 point.value.id(), nullptr);
  }
  /// One whose fields all stand in an `integral`, in a problem with no time.
  void condition(Expr residual) {
    detail::call(&spf_rows::row_at, SPF_ROW_CONDITION, residual.id(), 0U, 0U, nullptr);
  }
  /// How many boundary rows each edge takes, where the host cannot count characteristics.
  void boundary_counts(int at_start, int at_end) {
    detail::provide("conditions.start", at_start);
    detail::provide("conditions.end", at_end);
  }

  void output(const std::string& name, Expr value) {
    detail::call(&spf_host::output, SPF_OUTPUT_FIELD, name.c_str(), value.id());
  }
  /// Makes the run complex even where every number happens to be real, so that results keep one
  /// shape.
  void complex_outputs() { detail::provide("complex", 1); }
  /// A number for the summary: `value` at the end of each coordinate's interval.
  void scalar_output(const std::string& name, Expr value) {
    detail::call(&spf_host::output, SPF_OUTPUT_SCALAR, name.c_str(), value.id());
  }
  /// The same at the end of time and the start of space. The result stands for it in outputs.
  Expr scalar_at_start(const std::string& name, Expr value) {
    return Expr::from_id(detail::call(&spf_outputs::scalar_at_start, name.c_str(), value.id()));
  }
  /// A name for the run file's formulas, unless the run file has its own use for it.
  void offer(const std::string& name, Expr value) {
    detail::call(&spf_outputs::offer, name.c_str(), value.id(), 0);
  }
  /// The same, and an output after those of the run file.
  void offer_output(const std::string& name, Expr value) {
    detail::call(&spf_outputs::offer, name.c_str(), value.id(), 1);
  }
  /// Stores the series of `value`, a function of the fields, as if it were a field.
  void store_series(const std::string& name, Expr value) {
    detail::call(&spf_outputs::store_series, name.c_str(), value.id());
  }

  /// A real number for the summary, made of the scalars of parts, that must be accurate relative to
  /// itself. The size of `remainder` is added to its error, for the terms that a sum leaves out.
  void total(const std::string& name, Expr value, Expr remainder = 0) {
    detail::call(&spf_outputs::total, name.c_str(), value.id(), remainder.id());
  }
  /// In a part that only feeds totals: about the most by which its relative error is multiplied in
  /// theirs. A small term of a sum is then solved to fewer digits.
  void weight(Expr factor) { detail::provide("weight", factor); }

  /// Whether the run file asks for eigenvalues.
  bool is_spectrum() { return static_cast<bool>(setting("spectrum")); }
  /// Rows with no time may be polynomials in it. In an evolution, modes go as exp(eigenvalue t).
  Expr eigenvalue() { return Expr::from_id(detail::call(&spf_spectra::eigenvalue)); }
  /// Lists a function of the eigenvalue beside each.
  void eigenvalue_property(const std::string& name, Expr value) {
    detail::call(&spf_spectra::property, name.c_str(), value.id());
  }
  void eigenvalue_label(const std::string& text, Expr value) {
    detail::call(&spf_spectra::label, text.c_str(), value.id());
  }
  /// Keeps to one separation constant, as abi.h describes.
  void eigenvalue_family(std::size_t index) { detail::call(&spf_spectra::family, index); }

  /// Stands for the coordinate of that number in a `chart`.
  Expr argument(std::size_t index) {
    return Expr::from_id(detail::call(&spf_charts::argument, index));
  }
  /// Lets users give points by other names. `own` has the coordinates, time first, as functions of
  /// each `argument`.
  void chart(const std::vector<std::string>& names, const std::vector<Expr>& own) {
    std::vector<spf_expr> ids;
    ids.reserve(own.size());
    for (const Expr coordinate : own) ids.push_back(coordinate.id());
    detail::call(&spf_charts::chart, detail::c_strings(names).data(), names.size(), ids.data(),
                 ids.size());
  }
  /// Has the report draw the solution with each point at these two functions of its coordinates.
  void diagram(Expr across, Expr up, const std::vector<Mark>& marks) {
    detail::call(&spf_charts::diagram, across.id(), up.id());
    for (const Mark& mark : marks)
      detail::call(&spf_charts::mark, mark.label.c_str(), mark.time_edge, mark.space_edge);
  }

  /// A problem on the initial slice, whose outputs serve as initial data.
  Subproblem initial_problem(const Request& request) { return subproblem(request, 1); }
  /// A problem with grids of its own, whose outputs serve in outputs. Parts are solved in parallel.
  Subproblem part(const Request& request) { return subproblem(request, 0); }

  /// Adds a row to the table `name` in the summary.
  void table_row(const std::string& name, const std::vector<Column>& cells) {
    listing(name, nullptr, cells, 0, {});
  }
  /// Runs from 0 to 1 along a curve.
  Expr curve_parameter() { return detail::input("unit"); }
  /// Samples the columns along `path`, pairs of a coordinate and its value, into FILE.h5.
  void curve(const std::string& file, const std::string& name, const std::vector<Column>& columns,
             std::size_t points, const std::vector<std::pair<Expr, Expr>>& path) {
    listing(file, name.c_str(), columns, points, path);
  }
  /// Gives FILE.h5 an attribute, once it has a curve.
  void file_attribute(const std::string& file, const std::string& name, std::int64_t value) {
    detail::call(&spf_outputs::file_attribute, file.c_str(), name.c_str(), value);
  }

 private:
  Coordinate coordinate(const std::string& name, int role, const char* start, const char* end,
                        Value where) {
    const Expr self = Expr::from_id(
        detail::call(&spf_host::coordinate, name.c_str(), role, 0U, 0U, 0, where.handle()));
    return {self, {self, SPF_START, detail::input(start)}, {self, SPF_END, detail::input(end)}};
  }

  void row(int kind, Expr residual, Value where, spf_expr coordinate = 0, int side = 0) {
    detail::call(&spf_host::row, kind, residual.id(), coordinate, side, where.handle());
  }

  Subproblem subproblem(const Request& request, int initial) {
    std::vector<const char*> names;
    std::vector<const char*> values;
    for (const auto& [name, value] : request.options) {
      names.push_back(name.c_str());
      values.push_back(value.c_str());
    }
    std::vector<spf_expr> data;
    for (const auto& set : request.data_sets) {
      if (set.size() != request.data_names.size()) {
        throw std::logic_error("each data set needs one value for each name");
      }
      for (const Expr value : set) data.push_back(value.id());
    }
    const auto data_names = detail::c_strings(request.data_names);
    const spf_subproblem table{sizeof(spf_subproblem),
                               request.name.c_str(),
                               request.plugin.c_str(),
                               initial,
                               names.size(),
                               names.data(),
                               values.data(),
                               request.data_names.size(),
                               request.data_sets.size(),
                               data_names.data(),
                               data.data()};
    return Subproblem(detail::call(&spf_host::subproblem, &table));
  }

  void listing(const std::string& group, const char* name, const std::vector<Column>& columns,
               std::size_t points, const std::vector<std::pair<Expr, Expr>>& path) {
    std::vector<const char*> names;
    std::vector<spf_expr> values;
    std::vector<std::int32_t> types;
    for (const Column& column : columns) {
      names.push_back(column.name.c_str());
      values.push_back(column.value.id());
      types.push_back(static_cast<std::int32_t>(column.type));
    }
    std::vector<spf_expr> coordinates;
    std::vector<spf_expr> positions;
    for (const auto& [coordinate, position] : path) {
      coordinates.push_back(coordinate.id());
      positions.push_back(position.id());
    }
    const spf_listing table{sizeof(spf_listing), group.c_str(),   name,
                            columns.size(),      names.data(),    values.data(),
                            types.data(),        points,          path.size(),
                            coordinates.data(),  positions.data()};
    detail::call(&spf_host::listing, &table);
  }
};
// NOLINTEND(readability-convert-member-functions-to-static)

template <void (*Describe)(Problem&)>
detail::Export equation_plugin(Info info) {
  return {std::move(info), SPF_EQUATION, 0, detail::describe<Problem, Describe>};
}

}  // namespace spinfinity::sdk
