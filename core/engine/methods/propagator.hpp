// Equal slabs of an equation that does not depend on time are all the same affine map, from the
// state at the start to the change within the slab. Once it is known, a slab is a matrix product.
#pragma once

#include <vector>

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

template <class Real>
class Propagator {
 public:
  /// Whether finding the map takes less than solving for so many slabs and data sets. The map has
  /// `width` inputs, and a slab `size` unknowns.
  static bool pays(std::size_t solves, std::size_t width, std::size_t size);

  Propagator(std::size_t width, std::size_t size, std::size_t columns);

  /// Row k < width is for the k-th unit state with no source; row width + c is for the sources of
  /// column c from rest.
  Real* change_of(std::size_t row) { return &changes_(row, 0); }
  Real* end_of(std::size_t row) { return &ends_(row, 0); }

  /// Goes through `slabs` from `states`, [column][width], and leaves their end there.
  void run(std::size_t slabs, Real* states);
  /// Of the latest run.
  Real* start(std::size_t slab, std::size_t column) {
    return &starts_(slab * columns_ + column, 0);
  }
  [[nodiscard]] const Real* change(std::size_t slab, std::size_t column) const {
    return &found_(slab * columns_ + column, 0);
  }

 private:
  /// to = from times the map, for whole sets of columns.
  void apply(const Matrix<Real>& map, std::size_t rows, const Real* from, Real* to) const;

  std::size_t width_, columns_;
  /// The change within the slab, and that at its end.
  Matrix<Real> changes_, ends_;
  Matrix<Real> starts_, found_;
};

}  // namespace spinfinity
