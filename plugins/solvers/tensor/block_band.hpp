// An operator that is banded on the coefficients of one coordinate, and anything on the other: a
// band matrix whose entries are dense blocks, one for each pair of degrees.
#pragma once

#include "solvers/shared/dense_lu.hpp"
#include "solvers/tensor/inner_form.hpp"

namespace spinfinity::solvers {

class BlockBand {
 public:
  /// The plan's inner factors must be banded.
  BlockBand(const sdk::Operator& op, Plan plan);
  static sdk::Cost cost(const sdk::Operator& op, const Plan& plan);

  void solve(double* vectors, std::size_t count);

 private:
  /// What the elimination of one degree leaves. With its pivot block D, the degree k has
  /// x[k] = D^-1 (b[k] - sum of above[j] y[k + 1 + j]) - sum of below[j] x[k - 1 - j].
  struct Step {
    DenseLu pivot;
    std::vector<Buffer> below, above;
  };

  /// Adds the block that takes the unknowns of one degree to the equations of another.
  void fill(std::size_t row, std::size_t column, Rows<double> block) const;
  Step& step(std::size_t degree);
  Rows<double> block(std::size_t row, std::size_t column);
  void eliminate(std::size_t degree);
  /// x is [degree][size][width], where the width is 1 or a multiple of `lanes`.
  void substitute(double* x, std::size_t width) const;

  sdk::Operator op_;
  Plan plan_;
  InnerForm inner_;
  /// Of a block, and how many lie below and above the diagonal.
  std::size_t size_, below_ = 0, above_ = 0;
  std::vector<std::optional<Step>> steps_;
  Buffer values_, series_, scratch_;
};

}  // namespace spinfinity::solvers
