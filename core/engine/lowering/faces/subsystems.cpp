#include "engine/lowering/faces/subsystems.hpp"

#include <algorithm>
#include <bitset>
#include <map>
#include <numeric>

#include "foundation/numeric/assignment.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// A complex field is two real ones.
using FieldSet = std::bitset<2 * limits::fields>;

void make_transitive(std::vector<FieldSet>& reach) {
  for (std::size_t via = 0; via < reach.size(); ++via) {
    for (FieldSet& from : reach) from |= from[via] ? reach[via] : FieldSet();
  }
}

std::size_t first_of(const FieldSet& set) {
  std::size_t field = 0;
  while (!set[field]) ++field;
  return field;
}

}  // namespace

// A time derivative weighs as much as the system's order per field. The terms that matter are then
// those of the heaviest products in the determinant, if those have the system's order.
std::vector<Subsystem> subsystems(const FrozenRows& equations, const FrozenRows& conditions,
                                  std::size_t order) {
  const std::size_t n = equations.rows;
  const auto weight_of = [&](const FrozenTerm& term) {
    return static_cast<long>(order * term.in_time + n * (term.across + term.along));
  };
  Matrix<long> weights(n, n, std::vector<long>(n * n, no_pair));
  for (const FrozenTerm& term : equations.terms)
    weights(term.row, term.field) = std::max(weights(term.row, term.field), weight_of(term));
  const Assignment pairs(weights);
  std::vector<std::size_t> field_of(n);
  long total = 0;
  for (std::size_t field = 0; field < n; ++field) {
    field_of[pairs.rows[field]] = field;
    total += weights(pairs.rows[field], field);
  }
  if (n > FieldSet().size() || total != static_cast<long>(order * n)) return {};

  std::vector<FieldSet> reach(n);
  for (const FrozenTerm& term : equations.terms) {
    if (weight_of(term) == pairs.row_potentials[term.row] + pairs.column_potentials[term.field])
      reach[field_of[term.row]].set(term.field);
  }
  make_transitive(reach);
  std::vector<FieldSet> group(n);
  for (std::size_t k = 0; k < n * n; ++k)
    group[k / n][k % n] = reach[k / n][k % n] && reach[k % n][k / n];
  std::map<std::size_t, std::size_t> first_in_condition;
  for (const FrozenTerm& term : conditions.terms) {
    const std::size_t first = first_in_condition.try_emplace(term.row, term.field).first->second;
    group[first][term.field] = group[term.field][first] = true;
  }
  make_transitive(group);

  std::map<std::size_t, Subsystem> found;
  std::vector<std::size_t> leader(n);
  std::vector<std::size_t> number(n);
  for (std::size_t field = 0; field < n; ++field) {
    Subsystem& own = found[leader[field] = first_of(group[field])];
    number[field] = own.fields.size();
    own.fields.push_back(field);
    own.rows.push_back(pairs.rows[field]);
    own.equations.rows = own.equations.fields = own.conditions.fields = own.fields.size();
  }
  for (FrozenTerm term : equations.terms) {
    const std::size_t owner = leader[field_of[term.row]];
    if (leader[term.field] != owner) continue;
    std::tie(term.row, term.field) = std::pair(number[field_of[term.row]], number[term.field]);
    found[owner].equations.terms.push_back(term);
  }
  std::map<std::size_t, std::size_t> condition_number;
  for (FrozenTerm term : conditions.terms) {
    FrozenRows& own = found[leader[term.field]].conditions;
    const auto [entry, is_new] = condition_number.try_emplace(term.row, own.rows);
    own.rows += is_new ? 1 : 0;
    std::tie(term.row, term.field) = std::pair(entry->second, number[term.field]);
    own.terms.push_back(term);
  }
  std::vector<Subsystem> list;
  list.reserve(found.size());
  for (auto& entry : found) list.push_back(std::move(entry.second));
  return list;
}

}  // namespace spinfinity
