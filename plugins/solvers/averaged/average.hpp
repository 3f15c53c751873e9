// An evolution with its coefficients averaged over the slab, which makes it separable.
#pragma once

#include "solvers/shared/pencil.hpp"

namespace spinfinity::solvers {

class Average {
 public:
  /// Refuses an operator that is no first-order evolution in one coordinate of space.
  explicit Average(const sdk::Operator& op);

  /// What each equation is multiplied by first, so that a common factor does not count as change.
  [[nodiscard]] const std::vector<double>& row_scales() const { return row_scales_; }
  /// How far a leading coefficient strays from its average, relative to its size at that place.
  [[nodiscard]] double variation() const;
  [[nodiscard]] Pencil factored() const;

 private:
  /// The terms that differ only in their coefficients, which are summed over the grid.
  struct Term {
    std::size_t row, field;
    const spf_matrix *in_time, *in_space;
    std::vector<double> values, mean{};
  };

  void add(const spf_term& term);
  void scale_rows();

  sdk::Operator op_;
  std::size_t times_ = 0, points_ = 0;
  std::vector<Term> terms_;
  std::vector<double> row_scales_;
};

}  // namespace spinfinity::solvers
