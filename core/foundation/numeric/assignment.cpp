#include "foundation/numeric/assignment.hpp"

#include <tuple>

namespace spinfinity {

// The Hungarian method. Column n is where each new row starts, and the row n stands for none.
Assignment::Assignment(const Matrix<long>& weights)
    : rows(weights.rows + 1, weights.rows),
      row_potentials(weights.rows + 1),
      column_potentials(weights.rows + 1) {
  const std::size_t n = weights.rows;
  std::vector<std::size_t> previous(n + 1);
  for (std::size_t row = 0; row < n; ++row) {
    std::vector<long> slack(n + 1, std::numeric_limits<long>::max());
    std::vector<bool> reached(n + 1);
    std::size_t column = n;
    for (rows[n] = row; rows[column] != n;) {
      reached[column] = true;
      const std::size_t from = rows[column];
      std::size_t nearest = n;
      for (std::size_t j = 0; j < n; ++j) {
        if (reached[j]) continue;
        const long cost = row_potentials[from] + column_potentials[j] - weights(from, j);
        if (cost < slack[j]) std::tie(slack[j], previous[j]) = std::pair(cost, column);
        if (slack[j] < slack[nearest]) nearest = j;
      }
      const long step = slack[nearest];
      for (std::size_t j = 0; j <= n; ++j) {
        if (reached[j]) row_potentials[rows[j]] -= step;
        (reached[j] ? column_potentials[j] : slack[j]) += reached[j] ? step : -step;
      }
      column = nearest;
    }
    for (; column != n; column = previous[column]) rows[column] = rows[previous[column]];
  }
  rows.pop_back();
}

}  // namespace spinfinity
