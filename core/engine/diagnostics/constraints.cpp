#include "engine/diagnostics/constraints.hpp"

#include <map>

#include "engine/operator/sampler.hpp"
#include "engine/solution/numbers.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

template <class Real>
class Monitoring {
 public:
  Monitoring(const System& system, const Solved& solved, std::vector<SystemRow> rows,
             std::size_t constraints)
      : system_(system),
        solved_(solved),
        rows_(std::move(rows)),
        result_{{}, std::vector<std::vector<double>>(constraints)} {
    // Where each point is dear, a grid that merely interleaves with the nodes has to do.
    const bool dear = solved.n[0] > 0 && solved.n[1] > 0 &&
                      (is_big<Real> || solved.sets > 8 || solved.unknowns > 100'000);
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const std::size_t degree = solved.nodes[axis].size() - 1;
      units_[axis] = chebyshev_extrema<Real>(dear ? degree + 3 : 2 * degree);
    }
  }

  void add_slab(std::size_t slab) {
    Sampler<Real> at(system_, system_.slabs[slab], units_[0], units_[1]);
    const bool in_time = solved_.n[0] > 0;
    const std::size_t first = result_.positions.size();
    for (std::size_t k = 0; k < units_[in_time ? 0 : 1].size(); ++k) {
      result_.positions.push_back(in_time ? at.time_at(k) : at.space_at(0, k));
    }
    for (std::vector<double>& line : result_.largest) line.resize(result_.positions.size());
    for (std::size_t column = 0; column < system_.columns(); ++column) {
      derivatives_.clear();
      for (std::size_t r = 0; r < rows_.size(); ++r) {
        const Matrix<Real> values = residual(rows_[r], at, slab, column);
        double* line = &result_.largest[r % result_.largest.size()][first];
        for (std::size_t k = 0; k < values.values.size(); ++k) {
          // A constraint has no value where its own coefficients diverge.
          double& most = line[in_time ? k / values.columns : k];
          if (isfinite(values.values[k])) most = std::max(most, magnitude(values.values[k]));
        }
      }
    }
  }

  ConstraintResiduals result() { return std::move(result_); }

 private:
  const Matrix<Real>& table(std::size_t axis, int order) {
    Matrix<Real>& known = tables_[axis][order];
    if (known.empty()) {
      known = chebyshev_table(solved_.nodes[axis].size(), units_[axis], order);
      if (axis == 0) known = known.transposed();
    }
    return known;
  }

  const Matrix<Real>& derivative(const Term& term, std::size_t slab, std::size_t column) {
    Matrix<Real>& known = derivatives_[{term.field, term.time_order, term.space_order}];
    if (known.empty()) {
      const std::size_t rows = solved_.nodes[0].size();
      const std::size_t columns = solved_.nodes[1].size();
      known =
          table(0, term.time_order) *
          (block_of<Real>(solved_.slabs[slab],
                          (column * system_.fields + term.field) * rows * columns, rows, columns) *
           table(1, term.space_order));
    }
    return known;
  }

  Matrix<Real> residual(const SystemRow& row, Sampler<Real>& at, std::size_t slab,
                        std::size_t column) {
    Matrix<Real> sum(units_[0].size(), units_[1].size());
    const auto add = [&](const Real& weight, const Matrix<Real>& values) {
      for (std::size_t k = 0; k < sum.values.size(); ++k)
        sum.values[k] += weight * values.broadcast(k / sum.columns, k % sum.columns);
    };
    if (row.source(column) != zero) add(1, at(row.source(column)));
    const std::size_t unknown = system_.problem->scalars.size();
    const std::size_t stored = unknown + system_.problem->scalar_outputs.size();
    for (std::size_t s = 0; s < system_.scalars; ++s) {
      const std::size_t component =
          column * (system_.components() / system_.columns_per_set) + s / unknown;
      add(block_of<Real>(solved_.scalars, component * stored + s % unknown, 1, 1).values[0],
          at(row.scalar_coefficients[s]));
    }
    for (const Term& term : row.terms) {
      const Matrix<Real>& values = derivative(term, slab, column);
      const Matrix<Real>& down = at(term.time);
      const Expr varying = term.mixed != one ? term.mixed : term.space;
      const Matrix<Real>& across = at(varying);
      for (std::size_t i = 0; i < sum.rows; ++i) {
        const Real weight = at(term.scale).values[0] * down.broadcast(i, 0);
        for (std::size_t j = 0; j < sum.columns; ++j) {
          sum(i, j) += varying == one ? weight * values(i, j)
                                      : weight * across.broadcast(i, j) * values(i, j);
        }
      }
    }
    return sum;
  }

  const System& system_;
  const Solved& solved_;
  std::vector<SystemRow> rows_;
  std::array<std::vector<Real>, 2> units_;
  std::array<std::map<int, Matrix<Real>>, 2> tables_;
  std::map<std::tuple<std::size_t, int, int>, Matrix<Real>> derivatives_;
  ConstraintResiduals result_;
};

}  // namespace

ConstraintResiduals measure_constraints(const System& system, const Solved& solved,
                                        const Monitor& monitor) {
  Problem& problem = *system.problem;
  std::vector<Named> constraints;
  for (const Row& row : problem.rows) {
    if (row.kind == SPF_ROW_CONSTRAINT)
      constraints.push_back({"", problem.without_time_derivatives(row.residual), row.origin});
  }
  if (constraints.empty()) return {};
  const auto measure = [&](auto monitoring) {
    for (std::size_t slab = 0; slab < solved.slabs.size(); ++slab) {
      monitor.poll();
      monitoring.add_slab(slab);
    }
    return monitoring.result();
  };
  const PrecisionScope scope(working_bits(solved.precision.digits));
  std::vector<SystemRow> rows = lower_monitored(system, constraints);
  return solved.precision.digits > 16
             ? measure(Monitoring<Big>(system, solved, std::move(rows), constraints.size()))
             : measure(Monitoring<double>(system, solved, std::move(rows), constraints.size()));
}

}  // namespace spinfinity
