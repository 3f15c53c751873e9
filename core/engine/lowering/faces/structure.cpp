#include "engine/lowering/faces/structure.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace spinfinity {
namespace {

constexpr long absent = -(1L << 40);

// The Hungarian method: for each column, its row in the assignment of the largest weight.
std::vector<std::size_t> heaviest_assignment(const Matrix<long>& weights) {
  const std::size_t n = weights.rows;
  // Column n is where each new row starts, and the row n stands for none.
  std::vector<std::size_t> row_of(n + 1, n);
  std::vector<std::size_t> previous(n + 1);
  std::vector<long> row_potential(n + 1);
  std::vector<long> column_potential(n + 1);
  for (std::size_t row = 0; row < n; ++row) {
    std::vector<long> slack(n + 1, std::numeric_limits<long>::max());
    std::vector<bool> reached(n + 1);
    std::size_t column = n;
    for (row_of[n] = row; row_of[column] != n;) {
      reached[column] = true;
      const std::size_t from = row_of[column];
      std::size_t nearest = n;
      for (std::size_t j = 0; j < n; ++j) {
        if (reached[j]) continue;
        const long cost = -weights(from, j) - row_potential[from] - column_potential[j];
        if (cost < slack[j]) std::tie(slack[j], previous[j]) = std::pair(cost, column);
        if (slack[j] < slack[nearest]) nearest = j;
      }
      const long step = slack[nearest];
      for (std::size_t j = 0; j <= n; ++j) {
        if (reached[j]) row_potential[row_of[j]] += step;
        (reached[j] ? column_potential[j] : slack[j]) -= step;
      }
      column = nearest;
    }
    for (; column != n; column = previous[column]) row_of[column] = row_of[previous[column]];
  }
  row_of.pop_back();
  return row_of;
}

Pairing best_pairing(const FrozenRows& equations, long weight_of_time) {
  const std::size_t n = equations.rows;
  Matrix<long> weights(n, n, std::vector<long>(n * n, absent));
  for (const FrozenTerm& term : equations.terms) {
    long& weight = weights(term.row, term.field);
    weight = std::max(weight, term.in_time * weight_of_time + term.across);
  }
  Pairing pairing{std::vector<std::size_t>(n), std::vector<int>(n)};
  const std::vector<std::size_t> rows = heaviest_assignment(weights);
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
