#pragma once

#include <array>

#include "engine/solution/patch_geometry.hpp"

namespace spinfinity {

/// A part's patches, parsed when they are first needed.
class PartGeometry {
 public:
  PartGeometry(Graph& graph, FormulaReader& read, const Solution& solution, const Part& part)
      : graph_(graph),
        read_(read),
        solution_(solution),
        part_(part),
        patches_(part.patches.size()) {}

  const PatchGeometry& patch(std::size_t index);
  /// A time that two slabs share belongs to the earlier one.
  template <class Real>
  std::size_t patch_at(const Real& time);

 private:
  Graph& graph_;
  FormulaReader& read_;
  const Solution& solution_;
  const Part& part_;
  std::vector<std::optional<PatchGeometry>> patches_;
  /// Each slab's end, negated if time runs downward.
  std::vector<long double> ends_;
  int sign_ = 1;
};

/// A part's fields at scattered points of its domain.
template <class Real>
class PartSampler {
 public:
  /// points[c][p] is coordinate c of point p.
  PartSampler(Graph& graph, const Part& part, PartGeometry& geometry,
              const std::vector<std::vector<Real>>& points);

  /// A solved_field symbol at each point.
  Matrix<Real> operator()(const Symbol& symbol);

 private:
  /// The points in one patch.
  struct Group {
    std::vector<std::size_t> members;
    std::vector<Real> times;
    /// For time and space; and their Chebyshev tables, by order of derivative.
    std::array<std::vector<Real>, 2> units;
    std::array<std::map<int, Matrix<Real>>, 2> tables;
  };

  Matrix<Real> on_grid_at(std::size_t patch, Group& group, const Symbol& solved,
                          const Symbol& derivative);

  Graph& graph_;
  const Part& part_;
  PartGeometry& geometry_;
  std::size_t count_;
  std::map<std::size_t, Group> groups_;
};

}  // namespace spinfinity
