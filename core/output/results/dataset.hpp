// Arrays over named dimensions, as netCDF and xarray have them.
#pragma once

#include <string>
#include <vector>

namespace spinfinity {

struct Dimension {
  std::string name;
  std::size_t size;
  /// A name for each index, or none.
  std::vector<std::string> labels{};
};

struct Variable {
  std::string name;
  std::vector<std::string> dimensions;
  /// The last dimension changes fastest.
  std::vector<double> values;
};

struct Dataset {
  std::vector<Dimension> dimensions{};
  /// Where the variables' values lie. One that has its dimension's name indexes it.
  std::vector<Variable> coordinates{};
  std::vector<Variable> variables{};
};

using Shape = std::vector<std::size_t>;

std::size_t element_count(const Shape& shape);

/// Whether an array over `shape` changes only along one axis.
bool varies_only_along(const std::vector<double>& values, const Shape& shape, std::size_t axis);

/// The array's first line along one axis.
std::vector<double> line_along(const std::vector<double>& values, const Shape& shape,
                               std::size_t axis);

/// The real and the imaginary part, as a dimension.
Dimension component_dimension(std::string name, std::size_t components);

}  // namespace spinfinity
