// The block upper triangular system that a plan leaves, and back-substitution in it.
#pragma once

#include "solvers/shared/band_lu.hpp"
#include "solvers/shared/dense_lu.hpp"
#include "solvers/tensor/inner_form.hpp"
#include "solvers/tensor/outer_form.hpp"

namespace spinfinity::solvers {

/// One thread's scratch memory.
struct Workspace {
  BandLu band;
  Buffer sums, paired, scratch;
};

/// Vectors are [outer index][inner index][field][width], where the width is 1 or `lanes`.
class Blocks {
 public:
  /// All three must outlive it.
  Blocks(const sdk::Operator& op, const Plan& plan, const OuterForm& outer, const InnerForm& inner);

  /// Factors every diagonal block, and keeps the factors. Until then the blocks must be banded,
  /// and each solve factors them in turn in one small buffer. That is faster than touching fresh
  /// memory for all of them, unless many solves follow.
  void keep_factors();
  [[nodiscard]] bool keeps_factors() const { return !kept_bands_.empty() || !kept_dense_.empty(); }
  [[nodiscard]] std::size_t band_bytes() const;

  /// `x` must lie in a Buffer.
  void solve(double* x, std::size_t width, Workspace& workspace) const;

 private:
  /// Adds a diagonal block to `entries`. Its unknowns are ordered
  /// [inner index][field][outer index].
  void assemble(std::size_t block, double* entries, std::size_t row_stride,
                std::size_t column_stride) const;
  void factor_band(std::size_t block, BandLu& lu) const;
  void solve_checked(std::size_t block, const BandLu& lu, double* x, Buffer& scratch) const;
  void solve_diagonal(std::size_t block, double* x, std::size_t width, Workspace& workspace) const;
  /// Moves the blocks that are solved to the right side of this one.
  void subtract_solved(std::size_t block, double* x, std::size_t width, Workspace& workspace) const;

  [[nodiscard]] std::size_t count() const { return outer_.starts.size() - 1; }
  [[nodiscard]] std::size_t height(std::size_t block) const {
    return outer_.starts[block + 1] - outer_.starts[block];
  }

  sdk::Operator op_;
  const Plan& plan_;
  const OuterForm& outer_;
  const InnerForm& inner_;
  /// The band of one slice, if the plan is banded.
  std::size_t below_ = 0, above_ = 0;
  /// For each outer factor: the largest entry that it multiplies, and whether it couples blocks.
  std::vector<double> sizes_;
  std::vector<char> couples_;
  std::vector<BandLu> kept_bands_;
  std::vector<DenseLu> kept_dense_;
};

}  // namespace spinfinity::solvers
