// GMRES, preconditioned by the same equations with their coefficients averaged over the slab. Where
// that takes longer than dense LU would, it changes to that.
#include "solvers/averaged/average.hpp"
#include "solvers/shared/dense_lu.hpp"
#include "solvers/shared/least_squares.hpp"

namespace spinfinity::solvers {
namespace {

constexpr double least_tolerance = 1e-15;
constexpr std::size_t most_iterations = 300;
// Dense LU is the way out up to this size. Beyond it the coefficients must vary less than this.
constexpr double most_dense = 3000, most_variation = 0.8;
// From this size on, `lu` does dense LU better.
constexpr double large = 500;

struct Costs {
  /// To factor the average, for one iteration, and to iterate on all right sides.
  sdk::Cost setup;
  double step, iterating, dense;
  bool may_stall;

  Costs(const sdk::Operator& op, const Average& average)
      : setup(Pencil::cost(op, op->field_count)),
        step(Pencil::solve_seconds(op, op->field_count) + 3e-6 + 2.5e-8 * op.unknowns()) {
    const auto size = static_cast<double>(op.unknowns());
    const double variation = average.variation();
    may_stall = !(variation < most_variation);
    if (size > most_dense && may_stall)
      sdk::refuse("the coefficients change too much within a slab");
    const double iterations = 10 + 40 * std::min(variation, 3.0);
    iterating = setup.seconds + op.right_sides() * iterations * step;
    dense = size > most_dense ? HUGE_VAL
                              : 1.5 * DenseLu::factor_seconds(size) +
                                    op.right_sides() * DenseLu::solve_seconds(size);
    setup.bytes += 8 * size * (size > most_dense ? most_iterations : size);
  }
};

class Averaged {
 public:
  static sdk::Cost accepts(const sdk::Operator& op) {
    const Costs costs(op, Average(op));
    const double expected =
        costs.may_stall ? std::max(costs.iterating, costs.dense) : costs.iterating;
    return {op.unknowns() < large ? std::min(expected, costs.dense) : expected, costs.setup.bytes};
  }

  explicit Averaged(const sdk::Operator& op) : op_(op), average_(op), costs_(op, average_) {
    try {
      if (costs_.iterating < costs_.dense) pencil_.emplace(average_.factored());
    } catch (const sdk::Failure& failure) {
      // The average may be singular where the operator is not.
      if (failure.status() != SPF_NUMERICAL || std::isinf(costs_.dense)) throw;
    }
    if (!pencil_) dense_ = factor_whole(op);
  }

  void aim_for(double enough) { tolerance_ = std::max(enough, least_tolerance); }

  sdk::Report solve(double* vectors, std::size_t count) {
    sdk::Report report;
    for (std::size_t k = 0; k < count; ++k) {
      double* vector = vectors + k * op_.unknowns();
      if (!dense_ && iterate(vector, report)) continue;
      if (std::isinf(costs_.dense)) sdk::fail_numerically("the iteration does not converge");
      if (!dense_) dense_ = factor_whole(op_);
      dense_->solve(vector, 1);
    }
    return report;
  }

 private:
  void precondition(double* vector) {
    scale_each(vector, 1, average_.row_scales());
    pencil_->solve(vector, 1);
  }

  // Takes from the vector `count` of the basis what lies along those before it, twice since once
  // leaves too much. Returns the shares, and last the length that was left.
  std::vector<double> orthonormalise(Rows<double> basis, std::size_t count) const {
    double* vector = basis[count];
    std::vector<double> shares(count + 1);
    for (int pass = 0; pass < 2; ++pass) {
      std::vector<double> dots(count);
      kernels().subtract_image(count, basis.stride, basis, vector, dots.data());
      for (std::size_t j = 0; j < count; ++j) shares[j] += dots[j] = -dots[j];
      kernels().subtract_product(1, basis.stride, count, {dots.data(), count}, basis,
                                 basis.from(count, 0));
    }
    const double scale = normaliser(largest_magnitude({vector, basis.stride}));
    for (std::size_t k = 0; k < basis.stride; ++k) vector[k] *= scale;
    double square = 0;
    kernels().subtract_image(1, basis.stride, basis.from(count, 0), vector, &square);
    const double length = std::sqrt(-square);
    const double inverse = length > 0 ? 1 / length : 0;
    for (std::size_t k = 0; k < basis.stride; ++k) vector[k] *= inverse;
    shares[count] = length / scale;
    return shares;
  }

  // If it gives up, the vector is as it was.
  bool iterate(double* vector, sdk::Report& report) {
    const std::size_t size = op_.unknowns();
    const std::size_t stride = padded(size);
    basis_.assign(vector, vector + size);
    basis_.resize(stride);
    precondition(basis_.data());
    const double length = orthonormalise({basis_.data(), stride}, 0)[0];
    if (!std::isfinite(length)) return false;
    LeastSquares least_squares(1);
    std::size_t steps = 0;
    for (double left = length > 0 ? 1 : 0; !(left <= tolerance_);) {
      if (++steps > most_iterations || (spent_ += costs_.step) > 2 * costs_.dense) return false;
      if (costs_.step > 1e-4) op_.progress(std::log(left) / std::log(tolerance_));
      basis_.resize((steps + 1) * stride);
      const Rows<double> basis{basis_.data(), stride};
      op_.apply(basis[steps - 1], basis[steps]);
      precondition(basis[steps]);
      std::vector<double> column = orthonormalise(basis, steps);
      const double below = column.back();
      column.pop_back();
      left = least_squares.append(std::move(column), below);
    }
    report.iterations = std::max(report.iterations, steps);
    const std::vector<double> weights = least_squares.solution();
    std::fill_n(vector, size, 0.0);
    for (std::size_t j = steps; j-- > 0;)
      kernels().add_multiple(size, length * weights[j], &basis_[j * stride], vector);
    return true;
  }

  sdk::Operator op_;
  Average average_;
  Costs costs_;
  std::optional<Pencil> pencil_;
  std::optional<DenseLu> dense_;
  std::vector<double> basis_;
  double tolerance_ = least_tolerance, spent_ = 0;
};

}  // namespace
}  // namespace spinfinity::solvers

SPINFINITY_PLUGIN(spinfinity::sdk::solver_plugin<spinfinity::solvers::Averaged>(
    {.name = "averaged",
     .version = "1.0.0",
     .summary = "For evolutions whose coefficients change with time; iterates on their average"}))
