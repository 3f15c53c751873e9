#include "engine/lowering/typical_state.hpp"

#include <algorithm>

#include "engine/lowering/coefficients.hpp"
#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"
#include "input/model/axis_settings.hpp"

namespace spinfinity {
namespace {

// As shares of a field's size: for one with data or a guess, and for one with neither.
constexpr double small_nudge = 1e-3, whole_nudge = 0.6;

// A bounded function, none of whose derivatives vanishes throughout.
Expression shape(Graph& graph, const Model& model, const Coefficients& coefficients, int variant) {
  Expression product{&graph, variant % 2 == 0 ? one : minus_one};
  for (const Axis& axis : model.axes) {
    const auto number = [&](long double value) {
      return product.with(graph.number(static_cast<double>(value)));
    };
    const long double length = coefficients.lengths[axis.index];
    const Expression rise = ((product.with(graph.coordinate(axis.index)) -
                              number(coefficients.centre()[axis.index] - length / 7)) /
                             number(length))
                                .call(Function::atan);
    product = product * (variant >= 2 && axis.index == first_space_axis ? rise : 1 + rise / 4);
  }
  return product;
}

}  // namespace

Expr State::operator()(Graph& graph, Expr expr) const {
  return Rewriter(graph, trait::unknown, [&](Symbol symbol) {
    if (symbol.kind == Symbol::reading) return graph.rational(3, 5);
    const Orders orders = std::exchange(symbol.orders, {});
    const auto found = values.find(graph.symbol(symbol));
    try {
      return found != values.end() ? total_derivative(graph, found->second, orders) : zero;
    } catch (const ExpressionError&) {
      return found->second;  // A plugin's function may have no derivative.
    }
  })(expr);
}

State stated_state(Graph& graph, const Model& model) {
  State state{model.guesses};
  for (std::size_t f = 0; f < model.fields.size(); ++f) {
    if (!model.fields[f].initial.empty())
      state.values[graph.symbol({Symbol::field, f})] =
          at_start_of(graph, model.time(), model.fields[f].initial[0]);
  }
  for (auto& entry : state.values) entry.second = for_set(graph, model, entry.second, 0);
  std::erase_if(state.values,
                [&](const auto& entry) { return graph.has(entry.second, trait::given); });
  return state;
}

State nudged(Graph& graph, const Model& model, State state, const Coefficients& coefficients,
             const std::vector<double>& sizes, int variant) {
  const Expression profile = shape(graph, model, coefficients, variant);
  for (std::size_t k = 0; k < sizes.size() + model.scalars.size(); ++k) {
    const bool is_field = k < sizes.size();
    const auto [entry, is_new] =
        state.values.try_emplace(graph.symbol(is_field ? Symbol{Symbol::field, k}
                                                       : Symbol{Symbol::scalar, k - sizes.size()}),
                                 zero);
    const double amount = (is_new ? whole_nudge : small_nudge) *
                          (1 + std::sin(static_cast<double>(k * k + 1)) / 8) *
                          std::exp2(is_field ? std::clamp(sizes[k], -900.0, 900.0) : 0);
    entry->second =
        graph.add(entry->second, graph.multiply(graph.number(amount), is_field ? profile : one));
  }
  return state;
}

}  // namespace spinfinity
