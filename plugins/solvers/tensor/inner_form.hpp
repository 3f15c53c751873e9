// The inner factors as matrices: banded on coefficients where the plan allows, else on the nodes.
#pragma once

#include "solvers/tensor/inner_factor.hpp"
#include "solvers/tensor/plan.hpp"

namespace spinfinity::solvers {

/// On coefficients, unknowns are in the trial functions of chebyshev.hpp and equations in the
/// ultraspherical polynomials C^(order), where derivatives and polynomial factors are banded. Taken
/// modulo the node polynomial, these are exactly the equations at the nodes.
class InnerForm {
 public:
  explicit InnerForm(const Plan& plan);

  [[nodiscard]] const InnerFactor& factor(std::size_t index) const { return factors_[index]; }
  /// Both map [node][columns] to the same shape: right sides into the form, solutions out of it.
  void to_equations(const double* values, double* equations, std::size_t columns,
                    Buffer& scratch) const;
  void to_values(const double* unknowns, double* values, std::size_t columns,
                 Buffer& scratch) const;

 private:
  /// The matrices of T_p * (d/dunit)^derivative, for p = 0...degree.
  [[nodiscard]] std::vector<Strip> monomials(int derivative, std::size_t degree) const;
  [[nodiscard]] Strip derivative_matrix(int derivative) const;
  /// Folds the coefficient of degree n into the lower ones.
  void reduce(double* series) const;
  /// to = matrix * from. The kernel reads `from` through `copy`, which must lie in a Buffer.
  void transform(const double* matrix, std::size_t rows, const double* from, double* to,
                 std::size_t columns, double* copy) const;

  const spf_axis* axis_;
  /// 1 or 2 on coefficients, and 0 on the nodes.
  int order_ = 0;
  /// The node polynomial in C^(order), with leading coefficient 1. It is zero below `fold_from_`.
  Series nodes_;
  std::size_t fold_from_ = 0;
  std::vector<double> trial_values_;
  std::vector<InnerFactor> factors_;
};

}  // namespace spinfinity::solvers
