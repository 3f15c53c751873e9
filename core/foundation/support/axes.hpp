// Axis 0 is time, and the others are the space coordinates in the order in which they are declared.
// An axis that a problem lacks has one point and no derivative, so that loops need no special case.
#pragma once

#include <array>
#include <cstddef>

namespace spinfinity {

inline constexpr std::size_t max_axes = 4;
inline constexpr std::size_t time_axis = 0, first_space_axis = 1;

template <class T>
using PerAxis = std::array<T, max_axes>;

/// How often something is differentiated along each axis.
using Orders = PerAxis<int>;

/// The number of points along each axis of a box, and one point of such a box. In memory the last
/// axis changes fastest.
using Extents = PerAxis<std::size_t>;
using Index = PerAxis<std::size_t>;

template <class T>
constexpr PerAxis<T> on_every_axis(const T& value) {
  PerAxis<T> all{};
  all.fill(value);
  return all;
}

inline constexpr Extents one_point = on_every_axis<std::size_t>(1);

/// The points of the box that the axes from `first` up to but not including `last` span.
constexpr std::size_t point_count(const Extents& extents, std::size_t first = 0,
                                  std::size_t last = max_axes) {
  std::size_t count = 1;
  for (std::size_t axis = first; axis < last; ++axis) count *= extents[axis];
  return count;
}

/// The place of a point in memory. An axis of one point stands for all.
constexpr std::size_t offset_of(const Extents& extents, const Index& index) {
  std::size_t offset = 0;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (extents[axis] > 1) offset = offset * extents[axis] + index[axis];
  }
  return offset;
}

constexpr Index index_of(const Extents& extents, std::size_t offset) {
  Index index{};
  for (std::size_t axis = max_axes; axis-- > 0; offset /= extents[axis])
    index[axis] = offset % extents[axis];
  return index;
}

/// The last axis with more than one point, along which neighbours in memory lie.
constexpr std::size_t fastest_axis(const Extents& extents) {
  std::size_t axis = max_axes - 1;
  while (axis > 0 && extents[axis] == 1) --axis;
  return axis;
}

/// Calls visit(index, offset) for each point of the axes before `last`, with the later indices at
/// 0.
template <class Visit>
void for_each_index(const Extents& extents, std::size_t last, Visit visit) {
  const std::size_t step = point_count(extents, last);
  const std::size_t total = step * point_count(extents, 0, last);
  Index index{};
  for (std::size_t offset = 0; offset < total; offset += step) {
    visit(static_cast<const Index&>(index), offset);
    for (std::size_t axis = last; axis-- > 0 && ++index[axis] == extents[axis];) index[axis] = 0;
  }
}

template <class Visit>
void for_each_index(const Extents& extents, Visit visit) {
  for_each_index(extents, fastest_axis(extents) + 1, visit);
}

}  // namespace spinfinity
