#include "output/results/dataset.hpp"

#include <functional>
#include <numeric>

namespace spinfinity {
namespace {

std::size_t stride_of(const Shape& shape, std::size_t axis) {
  return element_count({shape.begin() + static_cast<std::ptrdiff_t>(axis) + 1, shape.end()});
}

}  // namespace

std::size_t element_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

bool varies_only_along(const std::vector<double>& values, const Shape& shape, std::size_t axis) {
  const std::size_t stride = stride_of(shape, axis);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] != values[i / stride % shape[axis] * stride]) return false;
  }
  return true;
}

std::vector<double> line_along(const std::vector<double>& values, const Shape& shape,
                               std::size_t axis) {
  const std::size_t stride = stride_of(shape, axis);
  std::vector<double> line(shape[axis]);
  for (std::size_t i = 0; i < line.size(); ++i) line[i] = values[i * stride];
  return line;
}

Dimension component_dimension(std::string name, std::size_t components) {
  Dimension dimension{std::move(name), components, {"real", "imaginary"}};
  dimension.labels.resize(components);
  return dimension;
}

}  // namespace spinfinity
