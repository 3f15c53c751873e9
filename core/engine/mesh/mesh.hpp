// Time is cut into slabs and space into domains. A cell is one domain during one slab, and holds
// one polynomial.
#pragma once

#include "engine/mesh/breaks.hpp"
#include "engine/mesh/interval.hpp"

namespace spinfinity {

/// The two ends of an interval, or the two faces of a cell along an axis.
enum Side : std::uint8_t { at_start, at_end };
inline constexpr std::array both_sides{at_start, at_end};

/// The symbols that depend on the slab, as functions of its unit.
struct SlabFormulas {
  Expr time = zero, gap = one, log_gap = zero, speed = one, ratio = one;
};

struct Mesh {
  /// An axis that the problem lacks has one.
  PerAxis<std::vector<Interval>> intervals = on_every_axis(std::vector<Interval>(1));
  /// One for each interval of time.
  std::vector<SlabFormulas> slabs = std::vector<SlabFormulas>(1);

  /// The number of intervals along each axis. Cells are numbered as the points of this box, and
  /// domains as the cells of the first slab.
  [[nodiscard]] Extents extents() const;
  [[nodiscard]] std::size_t domains() const { return point_count(extents(), first_space_axis); }
  [[nodiscard]] const Interval& interval(std::size_t cell, std::size_t axis) const {
    return intervals[axis][index_of(extents(), cell)[axis]];
  }
};

/// `graph` is a copy of the model's.
Mesh make_mesh(Graph& graph, const Model& model, Breaks which = Breaks::helpful,
               const Refinement& refinement = {});

/// Gives the mesh its intervals along one axis.
void cut_axis(Graph& graph, const Model& model, const Axis& axis, Breaks which,
              const AxisCuts& cuts, Mesh& mesh);

/// Gives the mesh slabs between these times. The map applies to the last. Equal neighbours
/// have the same speed.
void cut_time(Graph& graph, const Axis& time, const MapFormulas& map,
              const std::vector<Expr>& points, Mesh& mesh);

/// The domains of another mesh at the start of its time, for an initial problem.
Mesh first_slice(const Graph& from, const Mesh& mesh, Graph& to);

/// The whole of time as one slab with no map.
SlabFormulas whole_time(Graph& graph, const Model& model);

/// Where a constant position lies along an axis of space.
struct Location {
  std::size_t interval;
  /// The unit there. A point between two intervals is at the end of the first.
  Expr unit;
};
Location locate(Graph& graph, const Mesh& mesh, std::size_t axis, Expr position, int digits);

}  // namespace spinfinity
