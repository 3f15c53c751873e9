#include "engine/lowering/faces/continuity.hpp"

#include <algorithm>

#include "engine/lowering/faces/independence.hpp"
#include "engine/lowering/shares.hpp"
#include "foundation/expression/linear_form.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// Above the change of a smooth coefficient between the two sides.
constexpr long double least_change = 1e-6L;

// A row in numbers. Its places are the two sides of the break.
struct Candidate {
  const Row* row;
  Weights whole{};
  /// What it speaks of: the highest derivatives inside its jumps, and their order.
  Weights subject{};
  int order = 0;
};

class Break {
 public:
  Break(Graph& graph, const Model& model, const Axis& axis, const std::array<double, 2>& sides,
        bool may_jump)
      : graph_(graph), model_(model), axis_(axis), sides_(sides), may_jump_(may_jump) {}

  Candidate candidate(const Row& row) try {
    SplitRow parts = split_row(graph_, row.residual, [&](Expr weight) {
      return substitute(graph_, weight, graph_.coordinate(axis_.index), graph_.number(sides_[0]));
    });
    Candidate found{&row};
    for (const auto& [leaf, slope] : slopes_of(graph_, parts.rest)) {
      if (graph_[leaf].op == Op::jump) {
        const Expr weight = graph_.number(static_cast<double>(value(slope, 0).real()));
        parts.jumping = graph_.add(parts.jumping, graph_.multiply(weight, graph_[leaf].a));
        continue;
      }
      for (const std::size_t side : {0, 1}) found.whole[{leaf, side}] += value(slope, side) / 2.0L;
    }
    for (const auto& [unknown, coefficient] : slopes_of(graph_, parts.jumping)) {
      found.whole[{unknown, 0}] -= value(coefficient, 0);
      const dense::Complex above = value(coefficient, 1);
      found.whole[{unknown, 1}] += above;
      const int order = graph_.symbol_of(unknown).orders[axis_.index];
      if (above == dense::Complex() || order < found.order) continue;
      if (order > found.order) found.subject.clear();
      found.order = order;
      found.subject[{unknown, 1}] = above;
    }
    return found;
  } catch (const ExpressionError& error) {
    refuse(row.origin, error.what());
  }

 private:
  dense::Complex value(Expr coefficient, std::size_t side) {
    return weight_at(graph_, model_, axis_, coefficient, sides_[side], may_jump_ ? side : 0);
  }

  Graph& graph_;
  const Model& model_;
  const Axis& axis_;
  std::array<double, 2> sides_;
  /// The fields may differ on the two sides, and with them the slopes of non-linear terms.
  bool may_jump_;
};

std::vector<Weights> each(const std::vector<Candidate>& candidates, Weights Candidate::*member) {
  std::vector<Weights> all;
  all.reserve(candidates.size());
  for (const Candidate& candidate : candidates) all.push_back(candidate.*member);
  return all;
}

}  // namespace

Continuity::Continuity(Graph& graph, const Model& model, const Axis& axis)
    : graph_(graph), model_(model), axis_(axis) {
  for (const Row& row : model.rows) {
    if (row.kind != SPF_ROW_EQUATION) continue;
    derive(replace_operators(graph, row.residual, trait::derivative,
                             [&](const Node& node, Expr of) {
                               return node.code != axis.index
                                          ? total_derivative(graph, of, node.code)
                                          : no_expr;
                             }),
           row.origin);
  }
}

// The fields come before a non-linear function of them, which may not tell their signs.
void Continuity::add_simple(Expr operand, const Origin& origin) {
  if (!is_linear(graph_, operand)) {
    for (const auto& entry : slopes_of(graph_, operand)) add_simple(entry.unknown, origin);
  }
  const Expr jump = graph_.linear_operator(Op::jump, operand);
  if (graph_.has(operand, trait::unknown) && std::ranges::count(simple_, jump, &Row::residual) == 0)
    simple_.push_back({SPF_ROW_BOUNDARY, jump, {}, origin});
}

// If the sum of w dx(F) is bounded, the sum of w jump(F) is zero, and the sum of w F is bounded.
void Continuity::derive(Expr expr, const Origin& origin) {
  std::vector<LinearForm::Entry> entries = slopes_of(graph_, expr);
  // The derivative of a step in a source is a point source. A product of such derivatives has no
  // meaning but the classical one.
  const LinearForm source =
      linear_form(graph_, linear_form(graph_, expr).constant, trait::derivative);
  entries.insert(entries.end(), source.entries.begin(), source.entries.end());
  has_point_source_ |= !source.entries.empty();

  std::vector<LinearForm::Entry> under;
  for (const auto& [leaf, weight] : entries) {
    Symbol symbol = graph_.symbol_of(leaf);
    if (graph_[leaf].op == Op::derivative) {
      under.push_back({graph_[leaf].a, weight});
    } else if (symbol.kind == Symbol::field && symbol.orders[axis_.index]-- > 0) {
      under.push_back({graph_.symbol(symbol), weight});
    }
  }
  const auto jump = [&](Expr of) { return graph_.linear_operator(Op::jump, of); };
  Expr jumps = zero;
  Expr flux = zero;
  for (const auto& [operand, stated] : under) {
    const Expr weight = under.size() == 1 ? one : expand_derivatives(graph_, stated);
    jumps = graph_.add(jumps, graph_.multiply(weight, jump(operand)));
    flux = graph_.add(flux, graph_.multiply(weight, operand));
    add_simple(operand, origin);
  }
  if (!graph_.has(flux, trait::unknown)) return;
  implied_.push_back({SPF_ROW_BOUNDARY, jumps, {}, origin});
  derive(flux, origin);
}

std::vector<Row> Continuity::carried_by(const std::vector<std::vector<Trace>>& waves,
                                        std::size_t needed) {
  std::vector<Row> rows;
  for (std::vector<Trace> traces : waves) {
    std::ranges::stable_sort(traces, std::greater(),
                             [](const Trace& trace) { return std::abs(trace.weight); });
    // A wave whose fields are all taken brings in the next derivative.
    for (std::size_t k = 0; rows.size() < needed && traces.front().field < model_.fields.size();
         ++k) {
      const Trace& trace = traces[k % traces.size()];
      Symbol field{Symbol::field, trace.field % model_.fields.size()};
      field.orders[axis_.index] = trace.order + static_cast<int>(k / traces.size());
      const Expr jump = graph_.linear_operator(Op::jump, graph_.symbol(field));
      if (std::ranges::find(rows, jump, &Row::residual) != rows.end()) continue;
      rows.push_back({SPF_ROW_BOUNDARY, jump, {}, model_.origin()});
      break;
    }
  }
  return rows;
}

std::vector<Row> Continuity::complete(const std::vector<const Row*>& jumps, std::size_t needed,
                                      const std::array<double, 2>& sides, const std::string& name) {
  Break here(graph_, model_, axis_, sides, !jumps.empty());
  std::vector<Candidate> implied;
  for (const Row& row : implied_) implied.push_back(here.candidate(row));
  // A simple row says the same more plainly, unless a point source stands in the way.
  std::vector<Candidate> candidates;
  for (const Row& row : simple_) {
    Candidate simple = here.candidate(row);
    if (!has_point_source_ &&
        is_in_span(simple.whole, each(implied, &Candidate::whole), least_change))
      candidates.push_back(std::move(simple));
  }
  candidates.insert(candidates.end(), implied.begin(), implied.end());
  std::ranges::stable_sort(candidates, {}, [&](const Candidate& each) {
    return std::pair(each.order, !is_linear(graph_, each.row->residual));
  });

  const std::string takes = name + " takes " + counted(needed, "condition");
  std::vector<Candidate> taken;
  // The orders of stated rows on something that the equations do not keep continuous.
  std::vector<int> foreign;
  for (const Row* row : jumps) {
    const Candidate stated = here.candidate(*row);
    if (taken.size() == needed || candidates.empty())
      refuse(row->origin, "too many conditions: " + takes);
    if (stated.order > candidates.back().order) {
      refuse(row->origin,
             "the equations fix this jump already: a row can speak only of derivatives below their "
             "order");
    }
    if (is_in_span(stated.whole, each(taken, &Candidate::whole), least_change))
      refuse(row->origin, "this row repeats or contradicts the others at " + name);
    if (!is_in_span(stated.subject, each(candidates, &Candidate::subject), least_change))
      foreign.push_back(stated.order);
    taken.push_back(stated);
  }
  std::vector<Row> rows;
  for (const Candidate& candidate : candidates) {
    if (jumps.size() + rows.size() == needed) break;
    if (is_in_span(candidate.subject, each(taken, &Candidate::subject), least_change)) continue;
    taken.push_back(candidate);
    const auto displacing = std::find(foreign.begin(), foreign.end(), candidate.order);
    if (displacing != foreign.end()) {
      foreign.erase(displacing);
    } else {
      rows.push_back(*candidate.row);
    }
  }
  if (jumps.size() + rows.size() < needed) {
    refuse(jumps.empty() ? model_.origin() : jumps.back()->origin,
           "too few conditions: " + takes + ", but continuity and the rows with jump(...) give " +
               std::to_string(jumps.size() + rows.size()));
  }
  return rows;
}

}  // namespace spinfinity
