// Places where an evolution's data disagree with a boundary row, or jump. No polynomial follows the
// solution there.
#pragma once

#include "engine/lowering/coefficients.hpp"

namespace spinfinity {

struct Corner {
  double time;
  std::size_t axis;
  double position;
  /// What is wrong, with its place in the run file.
  std::string sentence;
};

/// Those at which the solution jumps. `graph` is a copy of the model's. A disagreement below
/// `harmless`, relative to the data, is none.
std::vector<Corner> find_corners(Graph& graph, const Model& model, const Coefficients& coefficients,
                                 double harmless);

/// Those at which only the time derivatives disagree.
std::vector<Corner> find_mild_corners(Graph& graph, const Model& model,
                                      const Coefficients& coefficients, double harmless);

}  // namespace spinfinity
