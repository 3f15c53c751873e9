// An operator on the fields at one time, as a block for each equation and each field in it.
#pragma once

#include <vector>

#include "solvers/shared/kernels.hpp"

namespace spinfinity::solvers {

struct SpaceOperator {
  struct Block {
    std::size_t row, field;
    /// The diagonal, or else the transpose. Rows are padded with zeros.
    std::vector<double> entries;
    bool is_diagonal = true;
  };

  std::size_t points;
  std::vector<Block> blocks{};

  /// Adds scale * diag(values) * matrix. Null values are ones, and a null matrix is the identity.
  void add(std::size_t row, std::size_t field, double scale, const double* values,
           const double* matrix);
  void add(double scale, const SpaceOperator& other);

  /// y -= block x, for each of `count` rows.
  void subtract_image(const Block& block, std::size_t count, Rows<const double> x,
                      Rows<double> y) const;

 private:
  Block& block_for(std::size_t row, std::size_t field, bool is_diagonal);
};

}  // namespace spinfinity::solvers
