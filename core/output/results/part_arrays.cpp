#include "output/results/part_arrays.hpp"

#include <algorithm>
#include <limits>

#include "engine/solution/field_values.hpp"

namespace spinfinity {
namespace {

using Texts = std::vector<std::string>;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
constexpr const char* cell_dimension = "patch";
constexpr const char* full_suffix = "_full";

template <class List>
List joined(List first, const List& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Calls visit(index in the block, index in the stack) for each row of block number `position`,
/// which is padded to `padded_shape` in the stack.
template <class Visit>
void for_each_row(const Shape& block, const Shape& padded_shape, std::size_t position,
                  const Visit& visit) {
  const std::size_t count = element_count(block);
  const std::size_t start = position * element_count(padded_shape);
  if (block == padded_shape) return visit(0, start, count);
  for (std::size_t at = 0; at < count; at += block.back()) {
    std::size_t offset = start;
    for (std::size_t axis = block.size(), rest = at, stride = 1; axis-- > 0;) {
      offset += rest % block[axis] * stride;
      rest /= block[axis];
      stride *= padded_shape[axis];
    }
    visit(at, offset, block.back());
  }
}

template <class T>
void put(const std::vector<T>& values, const Shape& block, const Shape& padded_shape,
         std::size_t position, std::vector<T>& stack) {
  if (values.size() != element_count(block)) throw std::logic_error("a cell has the wrong size");
  for_each_row(block, padded_shape, position,
               [&](std::size_t at, std::size_t offset, std::size_t count) {
                 std::copy_n(values.data() + at, count, stack.data() + offset);
               });
}

template <class T>
std::vector<T> take(const std::vector<T>& stack, const Shape& block, const Shape& padded_shape,
                    std::size_t position) {
  if (stack.empty()) return {};
  std::vector<T> values(element_count(block));
  for_each_row(block, padded_shape, position,
               [&](std::size_t at, std::size_t offset, std::size_t count) {
                 std::copy_n(stack.data() + offset, count, values.data() + at);
               });
  return values;
}

/// The names and sizes of a part's arrays.
struct Stacks {
  Stacks(const Solution& solution, const Part& part, std::vector<Shape> shapes)
      : cells(std::move(shapes)),
        padded_shape(stacked_shape(cells)),
        lead{part.sets, part.components, part.fields.size()} {
    for (std::size_t a = 0; a < padded_shape.size(); ++a) {
      axes.push_back(solution.coordinates.at(part.cells.front().axes.at(a).coordinate).name);
    }
  }
  Stacks(const Solution& solution, const Part& part) : Stacks(solution, part, shapes_of(part)) {}

  [[nodiscard]] Texts per_axis(const std::string& prefix) const {
    Texts names = axes;
    for (std::string& name : names) name.insert(0, prefix);
    return names;
  }
  [[nodiscard]] Texts field_dimensions(const std::string& prefix) const {
    return joined({cell_dimension, "set", "component", "field"}, per_axis(prefix));
  }
  [[nodiscard]] Shape field_block(std::size_t cell) const { return joined(lead, cells[cell]); }
  [[nodiscard]] Shape padded_field_block() const { return joined(lead, padded_shape); }
  [[nodiscard]] Shape stack_of(const Shape& block) const { return joined({cells.size()}, block); }

  template <class T>
  [[nodiscard]] std::vector<T> empty_stack(const Shape& block, const T& padding) const {
    return std::vector<T>(element_count(stack_of(block)), padding);
  }

  std::vector<Shape> cells;
  Shape padded_shape, lead;
  Texts axes;
};

/// Text that reads back as the same numbers at this precision.
Texts full_texts(const std::vector<Big>& numbers, long bits) {
  const PrecisionScope precision(bits);
  Texts texts;
  texts.reserve(numbers.size());
  for (const Big& number : numbers) texts.push_back((number * Big(1)).text());
  return texts;
}

std::vector<Big> full_numbers(const Texts& texts, long bits) {
  const PrecisionScope precision(bits);
  return {texts.begin(), texts.end()};
}

/// The fields at the nodes, for readers of the file. The solution does not depend on them.
Dataset nodal_dataset(const Solution& solution, const Part& part, const Stacks& stacks) {
  Dataset dataset{.dimensions = {{cell_dimension, part.cells.size()},
                                 {"set", part.sets},
                                 component_dimension("component", part.components),
                                 {"field", part.fields.size(), part.fields}}};
  const Texts nodes = stacks.per_axis("node_");
  for (std::size_t a = 0; a < stacks.axes.size(); ++a) {
    dataset.dimensions.push_back({nodes[a], stacks.padded_shape[a]});
    dataset.dimensions.push_back({"degree_" + stacks.axes[a], stacks.padded_shape[a]});
    // Only the later axes, those of space, can move.
    const Texts dimensions =
        joined(Texts{cell_dimension}, Texts(nodes.begin(), nodes.begin() + a + 1));
    const Shape padded_shape(stacks.padded_shape.begin(), stacks.padded_shape.begin() + a + 1);
    dataset.coordinates.push_back(
        {"grid_" + stacks.axes[a], dimensions, stacks.empty_stack(padded_shape, no_value)});
  }
  Variable values{"values", stacks.field_dimensions("node_"),
                  stacks.empty_stack(stacks.padded_field_block(), no_value)};
  for (std::size_t p = 0; p < part.cells.size(); ++p) {
    const NodalValues nodal = nodal_values(solution, part, part.cells[p]);
    put(nodal.values, stacks.field_block(p), stacks.padded_field_block(), p, values.values);
    for (std::size_t a = 0; a < stacks.axes.size(); ++a) {
      const Shape block(stacks.cells[p].begin(), stacks.cells[p].begin() + a + 1);
      const Shape padded_shape(stacks.padded_shape.begin(), stacks.padded_shape.begin() + a + 1);
      const std::size_t count = element_count(block);
      const Shape flat{count, nodal.coordinates[a].size() / count};
      put(line_along(nodal.coordinates[a], flat, 0), block, padded_shape, p,
          dataset.coordinates[a].values);
    }
  }
  dataset.variables.push_back(std::move(values));
  return dataset;
}

void write_cells(hdf5::GroupWriter& group, const Solution& solution, const Part& part,
                 const Stacks& stacks) {
  group.numbers(stacked_coefficients(solution, part));
  if (!part.cells.front().coefficients.precise.empty()) {
    const long bits = precision_of(part);
    Texts stack = stacks.empty_stack<std::string>(stacks.padded_field_block(), "0.0");
    for (std::size_t p = 0; p < part.cells.size(); ++p) {
      put(full_texts(part.cells[p].coefficients.precise, bits), stacks.field_block(p),
          stacks.padded_field_block(), p, stack);
    }
    group.texts(std::string("coefficients") + full_suffix, stacks.field_dimensions("degree_"),
                stack);
  }
  for (std::size_t a = 0; a < stacks.axes.size(); ++a) {
    Variable nodes{"unit_" + stacks.axes[a],
                   {cell_dimension, "node_" + stacks.axes[a]},
                   stacks.empty_stack({stacks.padded_shape[a]}, no_value)};
    for (std::size_t p = 0; p < part.cells.size(); ++p) {
      put(part.cells[p].axes[a].nodes, {stacks.cells[p][a]}, {stacks.padded_shape[a]}, p,
          nodes.values);
    }
    group.numbers(nodes);
  }
  Variable errors{"error_estimate", {cell_dimension}, {}};
  for (const Cell& cell : part.cells) errors.values.push_back(cell.error_estimate);
  group.numbers(errors);
  Variable of_fields{"field_errors", {cell_dimension, "set", "field"}, {}};
  for (const Cell& cell : part.cells)
    std::ranges::copy(convert_all<double>(cell.field_errors), std::back_inserter(of_fields.values));
  if (!of_fields.values.empty()) group.numbers(of_fields);
}

void write_scalars(hdf5::GroupWriter& group, const Part& part) {
  const Texts dimensions{"set", "component", "scalar"};
  group.dataset({.dimensions = {{"scalar", part.scalar_names.size(), part.scalar_names}}});
  group.numbers({"scalars", dimensions, part.scalars.rounded});
  if (!part.scalar_errors.empty())
    group.numbers({"scalar_errors", dimensions, convert_all<double>(part.scalar_errors)});
  if (part.scalars.precise.empty()) return;
  group.texts(std::string("scalars") + full_suffix, dimensions,
              full_texts(part.scalars.precise, precision_of(part)));
}

std::vector<long double> errors_in(const hdf5::FileReader& file, const std::string& path,
                                   const Shape& shape) {
  return convert_all<long double>(file.contains(path) ? file.numbers(path, shape)
                                                      : std::vector<double>());
}

Texts full_texts_in(const hdf5::FileReader& file, const std::string& path, const Shape& shape) {
  return file.contains(path + full_suffix) ? file.texts(path + full_suffix, shape) : Texts();
}

}  // namespace

Shape shape_of(const Cell& cell) {
  Shape shape;
  for (const CellAxis& axis : cell.axes) shape.push_back(axis.nodes.size());
  return shape;
}

std::vector<Shape> shapes_of(const Part& part) {
  std::vector<Shape> shapes(part.cells.size());
  std::transform(part.cells.begin(), part.cells.end(), shapes.begin(), shape_of);
  return shapes;
}

Shape stacked_shape(const std::vector<Shape>& cells) {
  Shape padded_shape(cells.empty() ? 0 : cells.front().size());
  for (const Shape& shape : cells) {
    for (std::size_t a = 0; a < padded_shape.size(); ++a)
      padded_shape[a] = std::max(padded_shape[a], shape.at(a));
  }
  return padded_shape;
}

long precision_of(const Part& part) {
  long bits = 0;
  const auto include = [&](const Numbers& numbers) {
    for (const Big& number : numbers.precise) bits = std::max(bits, mpfr_get_prec(number.get()));
  };
  include(part.scalars);
  for (const Cell& cell : part.cells) include(cell.coefficients);
  return bits;
}

Variable stacked_coefficients(const Solution& solution, const Part& part) {
  const Stacks stacks(solution, part);
  Variable stack{"coefficients", stacks.field_dimensions("degree_"),
                 stacks.empty_stack(stacks.padded_field_block(), 0.0)};
  for (std::size_t p = 0; p < part.cells.size(); ++p) {
    put(part.cells[p].coefficients.rounded, stacks.field_block(p), stacks.padded_field_block(), p,
        stack.values);
  }
  return stack;
}

Part with_components(Part part, std::size_t components) {
  const auto resize = [&]<class T>(std::vector<T>& values) {
    const std::size_t block = values.size() / (part.sets * part.components);
    std::vector<T> resized(part.sets * components * block);
    for (std::size_t set = 0; set < part.sets; ++set)
      std::copy_n(values.data() + set * part.components * block, block,
                  resized.data() + set * components * block);
    values = std::move(resized);
  };
  // Zeros must not raise the precision that is recorded.
  const PrecisionScope precision(MPFR_PREC_MIN);
  resize(part.scalars.rounded);
  resize(part.scalars.precise);
  resize(part.scalar_errors);
  for (Cell& cell : part.cells) {
    resize(cell.coefficients.rounded);
    resize(cell.coefficients.precise);
  }
  part.components = components;
  return part;
}

void write_part_arrays(hdf5::GroupWriter& group, const Solution& solution, const Part& part) {
  const Stacks stacks(solution, part);
  group.dataset(nodal_dataset(solution, part, stacks));
  if (!part.cells.empty()) write_cells(group, solution, part, stacks);
  if (!part.scalar_names.empty()) write_scalars(group, part);
}

void read_part_arrays(const hdf5::FileReader& file, const std::string& group,
                      const Solution& solution, const std::vector<Shape>& shapes, long bits,
                      Part& part) {
  if (!part.scalar_names.empty()) {
    const Shape shape{part.sets, part.components, part.scalar_names.size()};
    part.scalars = {file.numbers(group + "/scalars", shape),
                    full_numbers(full_texts_in(file, group + "/scalars", shape), bits)};
    part.scalar_errors = errors_in(file, group + "/scalar_errors", shape);
  }
  if (part.cells.empty()) return;

  const Stacks stacks(solution, part, shapes);
  const Shape padded_shape = stacks.padded_field_block();
  const std::vector<double> rounded =
      file.numbers(group + "/coefficients", stacks.stack_of(padded_shape));
  const Texts full = full_texts_in(file, group + "/coefficients", stacks.stack_of(padded_shape));
  const std::vector<double> errors = file.numbers(group + "/error_estimate", stacks.stack_of({}));
  const Shape per_cell{part.sets, part.fields.size()};
  const std::vector<long double> of_fields =
      errors_in(file, group + "/field_errors", stacks.stack_of(per_cell));
  for (std::size_t p = 0; p < shapes.size(); ++p) {
    part.cells[p].field_errors = take(of_fields, per_cell, per_cell, p);
    part.cells[p].coefficients = {
        take(rounded, stacks.field_block(p), padded_shape, p),
        full_numbers(take(full, stacks.field_block(p), padded_shape, p), bits)};
    part.cells[p].error_estimate = errors[p];
  }
  for (std::size_t a = 0; a < stacks.axes.size(); ++a) {
    const std::vector<double> nodes =
        file.numbers(group + "/unit_" + stacks.axes[a], stacks.stack_of({stacks.padded_shape[a]}));
    for (std::size_t p = 0; p < shapes.size(); ++p) {
      part.cells[p].axes[a].nodes = take(nodes, {shapes[p][a]}, {stacks.padded_shape[a]}, p);
    }
  }
}

}  // namespace spinfinity
