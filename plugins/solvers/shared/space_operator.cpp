#include "solvers/shared/space_operator.hpp"

#include <algorithm>

namespace spinfinity::solvers {

SpaceOperator::Block& SpaceOperator::block_for(std::size_t row, std::size_t field,
                                               bool is_diagonal) {
  auto block = std::ranges::find_if(
      blocks, [&](const Block& each) { return each.row == row && each.field == field; });
  if (block == blocks.end())
    block = blocks.insert(block, {row, field, std::vector<double>(padded(points))});
  if (block->is_diagonal && !is_diagonal) {
    std::vector<double> full(points * padded(points));
    for (std::size_t i = 0; i < points; ++i) full[i * padded(points) + i] = block->entries[i];
    *block = {row, field, std::move(full), false};
  }
  return *block;
}

void SpaceOperator::add(std::size_t row, std::size_t field, double scale, const double* values,
                        const double* matrix) {
  Block& block = block_for(row, field, matrix == nullptr);
  const std::size_t stride = block.is_diagonal ? 0 : padded(points);
  for (std::size_t i = 0; i < points; ++i) {
    const double weight = values != nullptr ? scale * values[i] : scale;
    if (matrix == nullptr) {
      block.entries[i * stride + i] += weight;
    } else if (weight != 0) {
      for (std::size_t j = 0; j < points; ++j)
        block.entries[j * stride + i] += weight * matrix[i * points + j];
    }
  }
}

void SpaceOperator::add(double scale, const SpaceOperator& other) {
  for (const Block& block : other.blocks) {
    if (block.is_diagonal) {
      add(block.row, block.field, scale, block.entries.data(), nullptr);
    } else {
      kernels().add_multiple(block.entries.size(), scale, block.entries.data(),
                             block_for(block.row, block.field, false).entries.data());
    }
  }
}

void SpaceOperator::subtract_image(const Block& block, std::size_t count, Rows<const double> x,
                                   Rows<double> y) const {
  if (block.is_diagonal)
    return kernels().subtract_weighted(count, points, block.entries.data(), x, y);
  kernels().subtract_product(count, padded(points), points, x,
                             {block.entries.data(), padded(points)}, y);
}

}  // namespace spinfinity::solvers
