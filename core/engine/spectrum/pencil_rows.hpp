// The rows of an eigenproblem as formulas: complex again, and sorted by powers of the eigenvalue.
#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// It is multiplied by the eigenvalue to this `part`, or by the separation constant.
struct PencilTerm : Separated {
  std::size_t field;
  Orders orders;
  std::size_t part;
};
inline constexpr std::size_t separation_part = 9, part_count = 10;

/// As a Share.
struct PencilShare {
  std::size_t domain;
  PerAxis<Expr> at{};
  bool integrated = false;
  std::vector<PencilTerm> terms{};
};

/// An equation of one domain, or a condition that takes the place of its highest degrees.
struct PencilRow {
  std::vector<PencilShare> shares;
  Origin origin;
  std::size_t domain = 0, equation = 0;
  /// That of a condition's face; max_axes for an equation.
  std::size_t axis = max_axes;

  [[nodiscard]] int order(std::size_t along) const;
};

struct PencilRows {
  std::size_t domains = 1, fields = 1;
  std::vector<std::size_t> axes{};
  /// The conditions, and then the equations.
  std::vector<PencilRow> rows{};
  /// They are evaluated, and not imposed.
  std::vector<PencilRow> checks{};

  /// How many degrees along an axis an equation gives up.
  [[nodiscard]] std::size_t given_up(std::size_t domain, std::size_t equation,
                                     std::size_t axis) const;
  [[nodiscard]] bool has_part(std::size_t part) const;
  /// Whether anything depends on the axis.
  [[nodiscard]] bool uses(const Graph& graph, std::size_t axis) const;
};

/// `system` is that of an eigen_model. Its implied rows become the checks.
PencilRows pencil_rows(System& system, bool is_conjugated);

Expr coefficient_of(Graph& graph, const PencilTerm& term);

}  // namespace spinfinity
