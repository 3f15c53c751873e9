// What the equations of one domain need at its two faces along an axis.
#pragma once

#include "engine/lowering/faces/characteristics.hpp"
#include "engine/lowering/faces/structure.hpp"

namespace spinfinity {

inline Side other_side(Side side) { return side == at_start ? at_end : at_start; }

struct Face {
  /// Where the face is singular, that of a point near it.
  Inflow inflow{};
  /// Another count that the inflow has for part of the time, or on part of the face.
  std::optional<std::size_t> other_count{};
  /// With several space coordinates and no time, the count that an elliptic system takes here.
  std::optional<std::size_t> elliptic_count{};
  /// For each equation, whether it loses its highest derivative on the face, or diverges there.
  std::vector<bool> degenerate{};
  /// The equations cannot hold on the face itself.
  bool singular = false;
  /// How many of its conditions regularity may stand in for, and for how many it must.
  std::size_t optional = 0, needless = 0;

  [[nodiscard]] std::size_t degenerate_count() const;
};

struct DomainFaces {
  /// All the modes, and those that do not travel.
  Pairing all{}, fixed{};
  std::array<Face, 2> faces{};
};

/// What a face is, besides its equations.
struct FaceSetting {
  /// It is an end of space, where the equations may degenerate.
  bool is_end = false, is_infinite = false;
  /// Its boundary rows, if each is the domain's own.
  std::vector<const GridRow*> conditions{};
};

/// With `counted`, the equation has said how many conditions it takes, and only singular faces are
/// looked for. Refuses conditions that repeat each other, and evolutions that are ill-posed.
DomainFaces analyse_faces(const System& system, std::size_t domain, std::size_t axis,
                          const std::array<FaceSetting, 2>& settings, bool counted);

}  // namespace spinfinity
