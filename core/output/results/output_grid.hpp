#pragma once

#include "engine/solution/solution.hpp"
#include "output/results/dataset.hpp"

namespace spinfinity {

/// Every output, by name, on one grid: the solver's nodes, with the cells joined. Where
/// no such grid exists, as for a sum over modes, the grid is coarse and even. In a complex run the
/// first dimension is the component.
///
/// A name that is among `reserved`, or is needed twice, gets a "_" at its end.
Dataset outputs_on_grid(const Solution& solution, std::vector<std::string> reserved = {});

}  // namespace spinfinity
