// Which equations of a domain give up their nodes beside its two faces along an axis.
#pragma once

#include "engine/lowering/faces/face.hpp"

namespace spinfinity {

class Slots {
 public:
  Slots(std::size_t axis, const DomainFaces& domain)
      : axis_(axis), domain_(domain), room_(domain.fixed.orders) {}

  /// The next node in from a face, for a wave that enters there.
  Slot take(Side side, std::size_t equation);

  /// A slot for a row of a mode that does not travel. It goes to an equation that has room, and
  /// that holds the highest derivative of one of the row's fields if there is one.
  Slot take_for(Side side, const SummedRow& row);
  /// Whether the row holds a field of a mode that does not travel.
  [[nodiscard]] bool suits_static_mode(const SummedRow& row) const;

  /// Takes the slots of all modes that do not travel, with a stand-in for each. It leaves out so
  /// many at each end, and gives an odd one to the `preferred` side.
  std::vector<PlacedRow> take_the_rest(std::array<std::size_t, 2> excused, Side preferred);

 private:
  [[nodiscard]] bool holds_paired_field(const SummedRow& row, std::size_t equation) const;
  [[nodiscard]] std::vector<Trace> stand_in(const Slot& slot, int number) const;

  std::size_t axis_;
  const DomainFaces& domain_;
  std::vector<int> room_;
  std::vector<Slot> taken_;
};

}  // namespace spinfinity
