// Numbers over a box of points, and matrices that act along one of its axes.
#pragma once

#include "foundation/numeric/matrix.hpp"
#include "foundation/support/axes.hpp"

namespace spinfinity {

/// It has one point along each axis along which it does not vary.
template <class Real>
struct Array {
  Extents extents = one_point;
  std::vector<Real> values{};

  static Array zeros(const Extents& extents) {
    return {extents, std::vector<Real>(point_count(extents))};
  }
  static Array single(Real value) { return {one_point, std::vector<Real>(1, std::move(value))}; }
  static Array along(std::size_t axis, std::vector<Real> line) {
    Extents extents = one_point;
    extents[axis] = line.size();
    return {extents, std::move(line)};
  }
  /// Values at a list of points that form no box.
  static Array list(std::vector<Real> line) { return along(0, std::move(line)); }

  [[nodiscard]] const Real& at(const Index& index) const {
    return values[offset_of(extents, index)];
  }
  /// For an array that varies along one axis at most.
  [[nodiscard]] const Real& at(std::size_t position) const {
    return values[values.size() == 1 ? 0 : position];
  }

  /// The values over a box that this one's extents broadcast to.
  [[nodiscard]] std::vector<Real> spread(const Extents& box) const {
    if (box == extents) return values;
    std::vector<Real> all;
    all.reserve(point_count(box));
    const std::size_t fastest = fastest_axis(box);
    for_each_index(box, fastest, [&](const Index& index, std::size_t /*offset*/) {
      const Real* line = &at(index);
      if (extents[fastest] > 1) {
        all.insert(all.end(), line, line + box[fastest]);
      } else {
        all.insert(all.end(), box[fastest], *line);
      }
    });
    return all;
  }
};

inline Extents broadcast(Extents a, const Extents& b) {
  for (std::size_t axis = 0; axis < max_axes; ++axis) a[axis] = a[axis] == 1 ? b[axis] : a[axis];
  return a;
}

/// A matrix that acts along one axis of a box.
template <class Real>
struct LineMap {
  /// Products along the fastest axis need the transposed matrix to be quick, and all others the
  /// matrix itself. One that is not needed may be empty.
  Matrix<Real> matrix{}, transposed{};

  [[nodiscard]] std::size_t rows() const {
    return matrix.empty() ? transposed.columns : matrix.rows;
  }

  /// Writes the image of `from`, which has these extents, and returns the image's.
  Extents apply(std::size_t axis, Extents extents, const Real* from, Real* to) const {
    const std::size_t outer = point_count(extents, 0, axis);
    const std::size_t inner = point_count(extents, axis + 1);
    const std::size_t columns = extents[axis];
    if (inner == 1 && !transposed.empty()) {
      multiply(outer, rows(), columns, from, transposed.values.data(), to);
    } else {
      for (std::size_t k = 0; k < outer; ++k) {
        multiply(rows(), inner, columns, matrix.values.data(), from + k * columns * inner,
                 to + k * rows() * inner);
      }
    }
    extents[axis] = rows();
    return extents;
  }
};

/// Applies a map along each axis that has one, the last axis first, in memory that it keeps.
template <class Real>
class TensorProduct {
 public:
  using Maps = PerAxis<const LineMap<Real>*>;

  /// The result is `from` itself if there is no map, and lasts until the next call.
  const Real* operator()(const Maps& maps, Extents extents, const Real* from) {
    std::size_t turn = 0;
    for (std::size_t axis = max_axes; axis-- > 0;) {
      if (maps[axis] == nullptr) continue;
      std::vector<Real>& buffer = buffers_[turn++ % 2];
      const std::size_t size = point_count(extents) / extents[axis] * maps[axis]->rows();
      if (buffer.size() < size) buffer.resize(size);
      extents = maps[axis]->apply(axis, extents, from, buffer.data());
      from = buffer.data();
    }
    return from;
  }

 private:
  std::array<std::vector<Real>, 2> buffers_;
};

}  // namespace spinfinity
