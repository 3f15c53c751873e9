// What stays continuous across a break. An equation holds no delta function, so neither does any
// derivative in it: dx(k*dx(u)) keeps k*dx(u) continuous, and then u.
#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

class Continuity {
 public:
  /// `graph` is a copy of the model's.
  Continuity(Graph& graph, const Model& model, const Axis& axis);

  /// The rows that make up the count of `needed` with the stated `jumps`, none of which speaks of
  /// what those do. `sides` has the coordinate just below and just above the break.
  std::vector<Row> complete(const std::vector<const Row*>& jumps, std::size_t needed,
                            const std::array<double, 2>& sides, const std::string& name);

  /// For a break that moves, where every field is smooth: one row for each wave that crosses it.
  /// The equations' space derivatives do not tell which those are.
  std::vector<Row> carried_by(const std::vector<std::vector<Trace>>& waves, std::size_t needed);

 private:
  void add_simple(Expr operand, const Origin& origin);
  void derive(Expr expr, const Origin& origin);

  Graph& graph_;
  const Model& model_;
  const Axis& axis_;
  /// Rows of jumps: those that the equations imply, and one for each thing under a derivative.
  std::vector<Row> implied_, simple_;
  bool has_point_source_ = false;
};

}  // namespace spinfinity
