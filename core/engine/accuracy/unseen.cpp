#include "engine/accuracy/unseen.hpp"

#include <algorithm>
#include <map>

#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

// Inputs that are taken at the same points of one domain.
struct Inputs {
  std::size_t domain;
  /// Along each axis, the one unit at which they are taken, or no_expr.
  PerAxis<Expr> at;
  /// Each, with the size that it is measured against; 0 stands for its own.
  std::map<Expr, double> sizes{};
  bool are_data = false;
};

std::vector<Inputs> inputs_of(const System& system, const std::vector<double>& sizes) {
  const std::size_t columns = sizes.size() * system.form.columns_per_set;
  const auto size_of = [&](std::size_t column) {
    return sizes[column / system.form.columns_per_set];
  };
  const auto add_row = [&](const LinearRow& row, Inputs& inputs) {
    for (std::size_t column = 0; column < columns; ++column)
      inputs.sizes.emplace(row.source(column), size_of(column));
    for (const Term& term : row.terms) {
      for (const Expr factor : term.factors) inputs.sizes.emplace(factor, 0);
      inputs.sizes.emplace(term.mixed, 0);
    }
  };
  std::vector<Inputs> all;
  const auto add_shares = [&](const SummedRow& row) {
    for (const Share& share : row.shares)
      add_row(share.row, all.emplace_back(Inputs{share.domain, share.at}));
  };
  for (std::size_t k = 0; k < system.domains.size(); ++k) {
    const Domain& domain = system.domains[k];
    Inputs data{k, {zero}, {}, true};
    for (std::size_t column = 0; column < columns && !domain.initial.empty(); ++column) {
      for (const Expr value : domain.initial[column]) data.sizes.emplace(value, size_of(column));
    }
    all.push_back(std::move(data));
    all.push_back({k, {}});
    for (const LinearRow& row : domain.equations) add_row(row, all.back());
    for (const PlacedRow& placed : domain.placed) add_shares(placed.row);
  }
  for (const SummedRow& row : system.conditions) add_shares(row);
  return all;
}

// Compares inputs with their interpolants along one axis, on a few lines of the others.
template <class Real>
class Scan {
 public:
  Scan(const CellGeometry& cell, const Units<double>& lines, std::size_t axis,
       const std::vector<double>& nodes, const std::vector<double>& between)
      : axis_(axis),
        on_nodes_(cell, with(lines, nodes)),
        between_(cell, with(lines, between)),
        to_series_(Interpolation<Real>(convert_all<Real>(nodes)).to_chebyshev().transposed()),
        from_series_(chebyshev_table(nodes.size(), convert_all<Real>(between))) {}

  struct Finding {
    /// Zero unless it is far more than the interpolant's own tail leads one to expect.
    double defect = 0;
    double size = 0;
    std::size_t where = 0;
  };

  Finding operator()(Expr expr) {
    const Matrix<Real> sampled = along_rows(on_nodes_(expr));
    const Matrix<Real> truth = along_rows(between_(expr));
    if (sampled.columns != to_series_.rows || !std::isfinite(largest(sampled.values))) return {};
    const Matrix<Real> series = sampled * to_series_;
    const Matrix<Real> interpolated = series * from_series_;
    Finding finding;
    double tail = 0;
    for (std::size_t i = 0; i < truth.rows; ++i) {
      const std::size_t count = std::min<std::size_t>(series.columns, 3);
      tail = std::max(tail, largest(&series(i, series.columns - count), count));
      for (std::size_t j = 0; j < truth.columns; ++j) {
        const double defect = magnitude(truth(i, j) - interpolated(i, j));
        if (!std::isfinite(defect)) continue;
        finding.size = std::max(finding.size, magnitude(truth(i, j)));
        if (defect > finding.defect) std::tie(finding.defect, finding.where) = std::pair(defect, j);
      }
    }
    const auto expected =
        static_cast<double>(30 + series.columns) * (tail + 8 * epsilon<double>() * finding.size);
    return finding.defect > expected ? finding : Finding{};
  }

 private:
  [[nodiscard]] Units<Real> with(const Units<double>& lines,
                                 const std::vector<double>& along) const {
    Units<Real> units;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      units[axis] = convert_all<Real>(axis == axis_ ? along : lines[axis]);
    return units;
  }

  // One row for each line.
  [[nodiscard]] Matrix<Real> along_rows(const Array<Real>& array) const {
    const std::size_t length = array.extents[axis_];
    const std::size_t inner = point_count(array.extents, axis_ + 1);
    Matrix<Real> lines(array.values.size() / length, length, array.values);
    for (std::size_t k = 0; inner > 1 && k < array.values.size(); ++k)
      lines(k / (length * inner) * inner + k % inner, k / inner % length) = array.values[k];
    return lines;
  }

  std::size_t axis_;
  Sampler<Real> on_nodes_, between_;
  Matrix<Real> to_series_, from_series_;
};

// Evenly spread, and off every simple fraction, so that no wave can hide from them too.
std::vector<double> sample_points(std::size_t count, double from, double to) {
  std::vector<double> points(count);
  for (std::size_t k = 0; k < count; ++k) {
    const double shift = 0.5 + 0.3 * std::sin(static_cast<double>(k * k));
    points[k] = from + (to - from) * (static_cast<double>(k) + shift) / static_cast<double>(count);
  }
  return points;
}

class Search {
 public:
  // `grid` is the system whose nodes these are: an initial problem's are its parent's.
  Search(const System& system, const System& grid, const Expansion& expansion, std::size_t samples)
      : system_(system), grid_(grid), expansion_(expansion), samples_(samples) {}

  double along(std::size_t axis, Inputs inputs) const {
    const Graph& graph = system_.graph;
    const std::vector<double> nodes = expansion_.nodes_of(grid_.mesh, inputs.domain)[axis];
    std::erase_if(inputs.sizes, [&](const auto& input) {
      return !graph.has(input.first, trait::along(axis)) || graph.has(input.first, trait::given) ||
             polynomial_degree(graph, input.first, trait::along(axis),
                               std::min(4, static_cast<int>(nodes.size()) / 2));
    });
    if (inputs.sizes.empty()) return 0;
    Units<double> lines;
    for (const Axis& other : system_.model->axes) {
      const Expr at = inputs.at[other.index];
      lines[other.index] = at != no_expr
                               ? std::vector{constant_value<double>(graph, at)}
                               : std::vector{0.02, 0.13, 0.27, 0.39, 0.5, 0.62, 0.76, 0.88, 0.99};
    }
    // Between a singular end and its nearest node, a coefficient may do anything.
    const std::array<bool, 2> singular =
        inputs.are_data ? std::array<bool, 2>{} : grid_.singular_ends[axis];
    const std::vector<double> between =
        sample_points(std::max(samples_ / system_.mesh.intervals[axis].size(), 4 * nodes.size()),
                      singular[at_start] ? nodes.front() : 0, singular[at_end] ? nodes.back() : 1);
    // Space is scanned in a few slabs only.
    const std::size_t slabs = inputs.are_data ? 1 : system_.mesh.slabs.size();
    double worst = 0;
    for (std::size_t slab = 0; slab < slabs; slab += axis == time_axis ? 1 : slabs / 4 + 1) {
      const CellGeometry cell = system_.cell(slab, inputs.domain);
      Scan<double> scan(cell, lines, axis, nodes, between);
      for (const auto& [expr, size] : inputs.sizes) {
        const auto suspect = scan(expr);
        if (suspect.defect == 0) continue;
        // It may be no more than a formula that cancels in double.
        const PrecisionScope scope(160);
        const double defect =
            Scan<Big>(cell, lines, axis, nodes, {between[suspect.where]})(expr).defect;
        if (defect > suspect.defect / 2)
          worst = std::max(worst, defect / std::max(size > 0 ? size : suspect.size, defect));
      }
    }
    return worst;
  }

 private:
  const System& system_;
  const System& grid_;
  const Expansion& expansion_;
  std::size_t samples_;
};

void add_unseen(const System& system, const System& grid, const Expansion& expansion,
                const std::vector<double>& sizes, PerAxis<double>& unseen) {
  const Search search(system, grid, expansion, sizes.size() > 8 ? 512 : 2048);
  for (const Inputs& inputs : inputs_of(system, sizes)) {
    for (const Axis& axis : system.model->axes) {
      if (inputs.at[axis.index] == no_expr)
        unseen[axis.index] = std::max(unseen[axis.index], search.along(axis.index, inputs));
    }
  }
  for (const System& child : system.initial_systems) {
    if (child.model != nullptr) add_unseen(child, grid, expansion, sizes, unseen);
  }
}

}  // namespace

PerAxis<double> unseen_input(const System& system, const Expansion& expansion,
                             const std::vector<double>& sizes) {
  PerAxis<double> unseen{};
  add_unseen(system, system, expansion, sizes, unseen);
  return unseen;
}

}  // namespace spinfinity
