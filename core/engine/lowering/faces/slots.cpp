#include "engine/lowering/faces/slots.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

// A stand-in is a Robin condition on its own face plus a multiple of the same on the opposite one.
// The domain alone is then well-posed whichever way its modes decay, and resonates only by a
// coincidence with these two numbers.
constexpr double robin_weight = 0.3719, opposite_weight = 0.4127;

}  // namespace

Slot Slots::take(Side side, std::size_t equation) {
  const std::size_t inset = std::count_if(taken_.begin(), taken_.end(), [&](const Slot& other) {
    return other.side == side && other.equation == equation;
  });
  return taken_.emplace_back(Slot{axis_, side, equation, inset});
}

bool Slots::holds_paired_field(const SummedRow& row, std::size_t equation) const {
  const std::vector<Term>& terms = row.shares.front().row.terms;
  return std::any_of(terms.begin(), terms.end(), [&](const Term& term) {
    return term.field == domain_.fixed.fields[equation];
  });
}

bool Slots::suits_static_mode(const SummedRow& row) const {
  for (std::size_t equation = 0; equation < room_.size(); ++equation) {
    if (domain_.fixed.orders[equation] > 0 && holds_paired_field(row, equation)) return true;
  }
  return false;
}

Slot Slots::take_for(Side side, const SummedRow& row) {
  std::size_t best = 0;
  const auto score = [&](std::size_t equation) {
    return std::tuple(room_[equation] > 0, holds_paired_field(row, equation),
                      domain_.fixed.orders[equation]);
  };
  for (std::size_t equation = 1; equation < room_.size(); ++equation) {
    if (score(equation) > score(best)) best = equation;
  }
  --room_[best];
  return take(side, best);
}

std::vector<Trace> Slots::stand_in(const Slot& slot, int number) const {
  const std::size_t field = domain_.fixed.fields[slot.equation];
  const Side opposite = other_side(slot.side);
  std::vector<Trace> traces;
  double weight = 1;
  for (int order = number; order < std::min(number + 2, domain_.fixed.orders[slot.equation]);
       ++order) {
    traces.push_back({field, order, slot.side, weight});
    traces.push_back({field, order, opposite, opposite_weight * weight});
    weight *= slot.side == at_start ? -robin_weight : robin_weight;
  }
  return traces;
}

std::vector<PlacedRow> Slots::take_the_rest(std::array<std::size_t, 2> excused, Side preferred) {
  const Side other = other_side(preferred);
  std::vector<std::array<int, 2>> counts(room_.size());
  for (std::size_t e = 0; e < room_.size(); ++e) {
    counts[e][other] = room_[e] / 2;
    counts[e][preferred] = room_[e] - room_[e] / 2;
  }
  // What is left out comes from the equations that degenerate, and from that end, as far as it can.
  for (const Side side : both_sides) {
    for (const bool degenerate_only : {true, false}) {
      for (const Side from : {side, other_side(side)}) {
        for (std::size_t e = room_.size(); e-- > 0;) {
          if (degenerate_only && !domain_.faces[side].degenerate[e]) continue;
          for (; excused[side] > 0 && counts[e][from] > 0; --excused[side]) --counts[e][from];
        }
      }
    }
  }
  std::vector<PlacedRow> rows;
  for (std::size_t e = 0; e < room_.size(); ++e) {
    for (const Side side : both_sides) {
      for (int number = 0; number < counts[e][side]; ++number) {
        const Slot slot = take(side, e);
        PlacedRow& row = rows.emplace_back();
        row.slot = slot;
        row.stand_in = stand_in(slot, number);
      }
    }
  }
  return rows;
}

}  // namespace spinfinity
