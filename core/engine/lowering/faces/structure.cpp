#include "engine/lowering/faces/structure.hpp"

#include <algorithm>
#include <numeric>

#include "foundation/numeric/assignment.hpp"

namespace spinfinity {
namespace {

Pairing best_pairing(const FrozenRows& equations, long weight_of_time) {
  const std::size_t n = equations.rows;
  Matrix<long> weights(n, n, std::vector<long>(n * n, no_pair));
  for (const FrozenTerm& term : equations.terms) {
    long& weight = weights(term.row, term.field);
    weight = std::max(weight, term.in_time * weight_of_time + term.across);
  }
  Pairing pairing{std::vector<std::size_t>(n), std::vector<int>(n)};
  const std::vector<std::size_t> rows = Assignment(weights).rows;
  for (std::size_t field = 0; field < n; ++field) {
    const long weight = std::max(weights(rows[field], field), 0L);
    pairing.fields[rows[field]] = field;
    pairing.orders[rows[field]] =
        static_cast<int>(weight_of_time > 0 ? weight % weight_of_time : weight);
  }
  return pairing;
}

}  // namespace

std::size_t Pairing::total() const { return std::accumulate(orders.begin(), orders.end(), 0); }

Pairing highest_order(const FrozenRows& equations) { return best_pairing(equations, 0); }

Pairing static_order(const FrozenRows& equations) {
  // One time derivative outweighs all those in space.
  return best_pairing(equations, 1L << 20);
}

}  // namespace spinfinity
