// Dense LU with partial pivoting: the reference, which takes any operator. It uses LAPACK where
// it can, and otherwise the solvers' own routine.
#include <spinfinity/solver.hpp>

#include <climits>
#include <optional>

#include "solvers/lu/openblas.hpp"
#include "solvers/shared/dense_lu.hpp"

namespace spinfinity::solvers {
namespace {

/// The square of this is the most entries that LAPACK's 32-bit indices reach.
constexpr std::size_t most_unknowns = 46340;
/// Less work than this, in floating-point operations, is faster on one thread.
constexpr double threaded_from = 1e8;

class LapackLu {
 public:
  LapackLu(const sdk::Operator& op, const OpenBlas& blas)
      : blas_(&blas),
        n_(static_cast<int>(op.unknowns())),
        threads_(op->threads),
        pivots_(op.unknowns()) {
    const std::size_t n = op.unknowns();
    factors_ = Buffer(n * n);
    op->dense(op.operator->(), factors_.data());
    scaling_ = equilibrate(factors_.data(), n, n);

    // LAPACK reads our row-major matrix as its transpose.
    const BlasThreads held(*blas_, threads_for(2.0 * n_ / 3));
    int info = 0;
    blas_->dgetrf(&n_, &n_, factors_.data(), &n_, pivots_.data(), &info);
    if (info != 0) fail_as_singular("a pivot is zero");
    expect_regular(scaling_.norm * inverse_norm());
  }

  void solve(double* vectors, std::size_t count) const {
    const BlasThreads held(*blas_, threads_for(2.0 * static_cast<double>(count)));
    scale_each(vectors, count, scaling_.rows);
    const std::size_t batch = INT_MAX / pivots_.size();
    for (std::size_t done = 0; done < count; done += batch) {
      substitute("T", vectors + done * pivots_.size(), std::min(batch, count - done));
    }
    scale_each(vectors, count, scaling_.columns);
  }

 private:
  [[nodiscard]] int threads_for(double operations_per_entry) const {
    return operations_per_entry * n_ * n_ < threaded_from ? 1 : static_cast<int>(threads_);
  }

  void substitute(const char* transpose, double* vectors, std::size_t count) const {
    const int columns = static_cast<int>(count);
    int info = 0;
    blas_->dgetrs(transpose, &n_, &columns, factors_.data(), &n_, pivots_.data(), vectors, &n_,
                  &info, 1);
  }

  /// Hager's estimate, as in dgecon but with the fast substitutions.
  [[nodiscard]] double inverse_norm() const {
    std::vector<double> work(pivots_.size());
    std::vector<double> x(pivots_.size());
    std::vector<int> signs(pivots_.size());
    std::vector<int> state(3);
    double estimate = 0;
    int request = 0;
    while (true) {
      blas_->dlacn2(&n_, work.data(), x.data(), signs.data(), &estimate, &request, state.data());
      if (request == 0) return estimate;
      substitute(request == 1 ? "N" : "T", x.data(), 1);
    }
  }

  const OpenBlas* blas_;
  int n_;
  std::size_t threads_;
  std::vector<int> pivots_;
  Buffer factors_;
  Scaling scaling_;
};

class Lu {
 public:
  static sdk::Cost accepts(const sdk::Operator& op) {
    const auto n = static_cast<double>(op.unknowns());
    return {.seconds = 1e-4 + 1e-8 * n * n + 2 * n * n * n / 3 / 4e10, .bytes = 8 * n * (n + 8)};
  }

  explicit Lu(const sdk::Operator& op) : size_(op.unknowns()) {
    // Not in `accepts`, so that the host can first say how much memory such a matrix would need.
    if (size_ > most_unknowns) {
      sdk::refuse("a dense matrix holds at most " + std::to_string(most_unknowns) +
                  " unknowns, and this problem has " + std::to_string(size_));
    }
    op.progress(0);
    if (const OpenBlas* blas = openblas()) {
      lapack_.emplace(op, *blas);
    } else {
      own_ = factor_whole(op, op->threads);
    }
    op.progress(1);
  }

  sdk::Report solve(double* vectors, std::size_t count) const {
    if (lapack_) lapack_->solve(vectors, count);
    for (std::size_t k = 0; own_ && k < count; ++k) own_->solve(vectors + k * size_, 1);
    return {};
  }

 private:
  std::size_t size_;
  std::optional<LapackLu> lapack_;
  std::optional<DenseLu> own_;
};

}  // namespace
}  // namespace spinfinity::solvers

SPINFINITY_PLUGIN(spinfinity::sdk::solver_plugin<spinfinity::solvers::Lu>(
    {.name = "lu",
     .version = "1.0.0",
     .summary = "Dense LU with partial pivoting; takes any operator that fits in memory"}))
