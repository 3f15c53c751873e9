#include "engine/solution/stored_formulas.hpp"

#include <algorithm>
#include <utility>

#include "foundation/expression/callback.hpp"
#include "foundation/expression/printer.hpp"
#include "foundation/numeric/real.hpp"
#include "foundation/support/error.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {

Symbol coordinate_symbol(const Solution& solution, std::size_t index) {
  const Role role = solution.coordinates[index].role;
  return role == Role::label ? Symbol{Symbol::label, index}
                             : Symbol{role == Role::time ? Symbol::time : Symbol::space};
}

FormulaWriter::FormulaWriter(const Graph& graph, const Solution& solution,
                             std::vector<std::size_t> parts)
    : graph_(graph), solution_(solution), parts_(std::move(parts)) {}

std::string FormulaWriter::operator()(Expr expr) const {
  return print_formula(graph_, expr, [this](Expr node) -> std::string {
    if (graph_[node].op == Op::symbol) return symbol_name(graph_.symbol_of(node));
    const auto output = outputs_.find(node);
    return output != outputs_.end() ? "$" + output->second : "";
  });
}

void FormulaWriter::name(Expr expr, const std::string& output) {
  if (graph_.has(expr, trait::unknown | trait::given)) outputs_.emplace(expr, output);
}

std::string FormulaWriter::symbol_name(const Symbol& symbol) const {
  const auto coordinate = [&](Role role) {
    const auto& all = solution_.coordinates;
    const auto first = std::find_if(all.begin(), all.end(),
                                    [&](const Coordinate& entry) { return entry.role == role; });
    return "$" + first[static_cast<std::ptrdiff_t>(symbol.index)].name;
  };
  switch (symbol.kind) {
    case Symbol::time:
      return coordinate(Role::time);
    case Symbol::space:
      return coordinate(Role::space);
    case Symbol::label:
      return coordinate(Role::label);
    case Symbol::time_unit:
    case Symbol::space_unit:
      return "$$unit";
    case Symbol::doubt:
      return "0";
    case Symbol::field:
    case Symbol::scalar:
    case Symbol::solved_field:
    case Symbol::solved_scalar:
      break;
    default:
      return "";
  }
  const bool own = symbol.kind == Symbol::field || symbol.kind == Symbol::scalar;
  const std::size_t part = own ? 0 : parts_.at(symbol.owner);
  if (part >= solution_.parts.size())
    throw ExpressionError("an output cannot use an initial problem");
  std::string text = std::to_string(part) + ", " + std::to_string(symbol.set) + ", " +
                     std::to_string(symbol.index);
  if (symbol.kind == Symbol::scalar || symbol.kind == Symbol::solved_scalar)
    return "$$scalar(" + text + ")";
  int orders_left = symbol.time_order + symbol.space_order;
  for (const PatchAxis& axis : solution_.parts[part].patches.front().axes) {
    const int order = solution_.coordinates[axis.coordinate].role == Role::time
                          ? symbol.time_order
                          : symbol.space_order;
    text += ", " + std::to_string(order);
    orders_left -= order;
  }
  // A part is constant along a coordinate that it lacks.
  return orders_left > 0 ? "0" : "$$field(" + text + ")";
}

FormulaReader::FormulaReader(Graph& graph, const Solution& solution)
    : graph_(graph),
      solution_(solution),
      outputs_in_reach_(solution.outputs.size()),
      outputs_(solution.outputs.size()) {
  for (const auto& callback : solution.callbacks) graph.add_callback(callback);
}

Expr FormulaReader::operator()(const std::string& formula, Expr unit) {
  unit_ = unit;
  try {
    return parse_formula(graph_, formula, *this, Syntax::stored);
  } catch (const ExpressionError& error) {
    throw Error(Status::bad_input,
                std::string("the solution holds a damaged formula: ") + error.what());
  }
}

Expr FormulaReader::value(const std::string& name) {
  if (name == "$$unit") return unit_;
  if (name[0] != '$') return no_expr;
  const std::string_view bare = std::string_view(name).substr(1);
  for (std::size_t c = 0; c < solution_.coordinates.size(); ++c) {
    if (solution_.coordinates[c].name == bare)
      return graph_.symbol(coordinate_symbol(solution_, c));
  }
  for (std::size_t k = 0; k < outputs_in_reach_; ++k) {
    if (solution_.outputs[k].name != bare) continue;
    if (outputs_[k] == no_expr) {
      const std::size_t outer = std::exchange(outputs_in_reach_, k);
      outputs_[k] = (*this)(solution_.outputs[k].formula);
      outputs_in_reach_ = outer;
    }
    return outputs_[k];
  }
  return no_expr;
}

Expr FormulaReader::call(const std::string& name, std::span<const Expr> arguments) {
  if (name == "$$field" || name == "$$scalar") return solved(name == "$$field", arguments);
  if (name[0] != '@') return no_expr;
  if (const auto callback = graph_.find_callback(name.substr(1)))
    return graph_.call(callback, arguments);
  throw Error(Status::bad_input, "this solution calls the function '" + name.substr(1) +
                                     "', so it needs the plugin that made it");
}

Expr FormulaReader::solved(bool is_field, std::span<const Expr> arguments) {
  const auto below = [&](std::size_t position, std::size_t bound) {
    const int index =
        position < arguments.size() ? graph_.as_integer(arguments[position]).value_or(-1) : -1;
    if (index < 0 || static_cast<std::size_t>(index) >= bound)
      throw ExpressionError("an index is out of range");
    return static_cast<std::size_t>(index);
  };
  Symbol symbol{is_field ? Symbol::solved_field : Symbol::solved_scalar};
  symbol.owner = below(0, solution_.parts.size());
  const Part& part = solution_.parts[symbol.owner];
  symbol.set = below(1, part.sets);
  symbol.index = below(2, is_field ? part.fields.size() : part.scalar_names.size());
  symbol.component = part.components == 2 ? Symbol::whole : Symbol::real;
  const std::vector<PatchAxis>& axes = part.patches.front().axes;
  for (std::size_t a = 0; is_field && a < axes.size(); ++a) {
    const bool in_time = solution_.coordinates[axes[a].coordinate].role == Role::time;
    (in_time ? symbol.time_order : symbol.space_order) = static_cast<int>(below(3 + a, 16));
  }
  // A scalar that is zero takes its term with it, even one that diverges.
  bool vanishes = !is_field;
  for (std::size_t c = 0; vanishes && c < part.components; ++c) {
    vanishes = part.scalars.rounded[(symbol.set * part.components + c) * part.scalar_names.size() +
                                    symbol.index] == 0;
  }
  return vanishes ? zero : graph_.symbol(symbol);
}

}  // namespace spinfinity
