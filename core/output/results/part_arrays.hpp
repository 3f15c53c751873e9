// A part's cells, stacked into arrays whose first dimension is the cell. A group of the file for
// each cell would make thousands of slabs slow to write and to open.
#pragma once

#include "engine/solution/solution.hpp"
#include "output/results/dataset.hpp"
#include "output/results/hdf5_reader.hpp"
#include "output/results/hdf5_writer.hpp"

namespace spinfinity {

/// The number of nodes along each axis.
Shape shape_of(const Cell& cell);
std::vector<Shape> shapes_of(const Part& part);

/// The size of the stacked arrays along each axis: that of the largest cell.
Shape stacked_shape(const std::vector<Shape>& cells);

/// [cell][set][component][field][degree]..., with zeros past a smaller cell's degree.
Variable stacked_coefficients(const Solution& solution, const Part& part);

/// The part with zeros for its imaginary components, or without them.
Part with_components(Part part, std::size_t components);

void write_part_arrays(hdf5::GroupWriter& group, const Solution& solution, const Part& part);

/// Fills the numbers of a part that has all else. `shapes` are those of its cells, and `bits` is
/// the precision of its full numbers.
void read_part_arrays(const hdf5::FileReader& file, const std::string& group,
                      const Solution& solution, const std::vector<Shape>& shapes, long bits,
                      Part& part);

/// The precision that holds all of a part's full numbers; 0 if it has none.
long precision_of(const Part& part);

}  // namespace spinfinity
