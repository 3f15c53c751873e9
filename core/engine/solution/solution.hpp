// A solution as plain data: coefficients, and expressions in a graph of its own. It needs no plugin
// to be evaluated, and solution.h5 holds exactly this.
#pragma once

#include "engine/mesh/interval.hpp"
#include "engine/mesh/layout.hpp"
#include "engine/solution/numbers.hpp"
#include "input/model/chart.hpp"
#include "input/model/coordinate.hpp"

namespace spinfinity {

/// One side of a cell.
struct CellAxis : Interval {
  /// Index into Solution::coordinates.
  std::size_t coordinate = 0;
  /// The plugins that were used, for the record.
  std::string basis{}, map{};
  /// The grid's units, ascending, with the start of time. There is one coefficient for each.
  std::vector<double> nodes{};
};

/// A box of the domain with one expansion in the polynomials T_j(2 unit - 1).
struct Cell {
  std::vector<CellAxis> axes;
  /// [set][component][field][axis 0]...; the components are the real and the imaginary part.
  Numbers coefficients{};
  /// Relative to the part's largest value.
  double error_estimate = 0;
  /// [set][field], absolute. A result of the first release has none.
  std::vector<long double> field_errors{};
};

/// One solved problem.
struct Part {
  std::string name;
  std::string equation{};
  std::vector<std::string> fields{};
  /// How many data sets were solved.
  std::size_t sets = 1;
  /// 1 for real, 2 for complex.
  std::size_t components = 1;
  /// The number of intervals along each axis. The cells lie as the points of this box.
  Extents mesh = one_point;
  std::vector<Cell> cells{};
  std::vector<std::string> scalar_names{};
  /// [set][component][scalar]
  Numbers scalars{};
  /// Absolute; empty like the errors of the fields.
  std::vector<long double> scalar_errors{};
  /// The fields that have no value at the end of time.
  std::vector<std::size_t> unbounded{};
  /// The same solution on the cells that the run file states, if the engine has cut those and a
  /// polynomial on each can hold it. Its coefficients are the ones that users are shown.
  std::shared_ptr<const Part> merged{};

  [[nodiscard]] const Part& shown() const { return merged ? *merged : *this; }

  /// The block of a solved_field or solved_scalar among the coefficients or the scalars.
  [[nodiscard]] std::size_t block_of(const Symbol& symbol) const {
    return symbol.set * components + (symbol.component == Symbol::imaginary ? 1 : 0);
  }
  [[nodiscard]] std::size_t domains() const { return point_count(mesh, first_space_axis); }
  /// The largest error estimate among the cells of a slab.
  [[nodiscard]] double error_of_slab(std::size_t slab) const;
};

struct Output {
  std::string name;
  Expr value;
};

struct Solution {
  /// Its symbols are coordinates, labels, units, and solved fields and scalars, whose owner is
  /// their part. It holds the functions of plugins that the expressions call.
  Graph graph{};
  int digits = 16;
  bool complex = false;
  /// Time first, then space, then labels.
  std::vector<Coordinate> coordinates{};
  std::vector<Part> parts{};
  std::vector<Output> outputs{};
  Atlas atlas{};

  [[nodiscard]] Layout layout_of(const Part& part, const Cell& cell) const;
  /// The index of a coordinate or a label.
  [[nodiscard]] std::size_t index_of(const Symbol& symbol) const;
  /// What a point needs in a chart, with the labels; for null, the solution's own coordinates.
  [[nodiscard]] std::vector<std::string> names_in(const Chart* chart) const;
  /// The smallest chart that has all these names. Null if the solution's own coordinates do, or if
  /// no chart does.
  [[nodiscard]] const Chart* chart_for(const std::vector<std::string>& names) const;
  /// Refuses a name that is no output's.
  [[nodiscard]] const Output& output(const std::string& name) const;
  /// The names of the plugins' functions that it needs to be evaluated.
  [[nodiscard]] std::vector<std::string> callback_names() const;
};

/// Throws an Error unless every index and size in the solution agrees with the rest.
void require_consistent(const Solution& solution);

}  // namespace spinfinity
