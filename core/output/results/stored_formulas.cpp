#include "output/results/stored_formulas.hpp"

#include "foundation/expression/printer.hpp"
#include "foundation/support/error.hpp"

namespace spinfinity {

std::string FormulaWriter::operator()(Expr expr) const {
  if (expr == no_expr) return "";
  const Graph& graph = solution_.graph;
  return print_formula(graph, expr, [&](Expr node) -> std::string {
    if (graph[node].op == Op::symbol) return symbol_name(graph.symbol_of(node));
    const auto output = outputs_.find(node);
    return output != outputs_.end() ? "$" + output->second : "";
  });
}

void FormulaWriter::name(const Output& output) {
  if (solution_.graph.has(output.value, trait::given)) outputs_.emplace(output.value, output.name);
}

std::string FormulaWriter::symbol_name(const Symbol& symbol) const {
  if (symbol.kind == Symbol::unit) return "$$unit";
  if (symbol.kind == Symbol::curve) return "$$chart(" + std::to_string(symbol.index) + ")";
  if (symbol.kind != Symbol::solved_field && symbol.kind != Symbol::solved_scalar)
    return "$" + solution_.coordinates[solution_.index_of(symbol)].name;
  std::string text = std::to_string(symbol.owner) + ", " + std::to_string(symbol.set) + ", " +
                     std::to_string(symbol.index);
  if (symbol.kind == Symbol::solved_scalar) return "$$scalar(" + text + ")";
  for (const CellAxis& side : solution_.parts[symbol.owner].cells.front().axes)
    text += ", " + std::to_string(symbol.orders[solution_.coordinates[side.coordinate].index]);
  return "$$field(" + text + ")";
}

Expr FormulaReader::operator()(const std::string& formula, Expr unit) {
  unit_ = unit;
  try {
    return parse_formula(solution_.graph, formula, *this, Syntax::stored);
  } catch (const ExpressionError& error) {
    throw Error(Status::bad_input, std::string("a formula is damaged: ") + error.what());
  }
}

Expr FormulaReader::value(const std::string& name) {
  if (name == "$$unit") return unit_;
  if (name[0] != '$') return no_expr;
  const std::string_view bare = std::string_view(name).substr(1);
  for (const Coordinate& coordinate : solution_.coordinates) {
    if (coordinate.name == bare) return solution_.graph.symbol(coordinate.symbol());
  }
  for (const Output& output : solution_.outputs) {
    if (output.name == bare) return output.value;
  }
  return no_expr;
}

Expr FormulaReader::call(const std::string& name, std::span<const Expr> arguments) {
  if (name == "$$field" || name == "$$scalar") return solved(name == "$$field", arguments);
  if (name == "$$chart" && arguments.size() == 1) {
    const int index = solution_.graph.as_integer(arguments[0]).value_or(-1);
    if (index < 0 || solution_.atlas.charts.empty() ||
        index >= std::ssize(solution_.atlas.charts.back().names)) {
      throw ExpressionError("an index is out of range");
    }
    return solution_.graph.symbol({Symbol::curve, static_cast<std::size_t>(index)});
  }
  if (name[0] != '@') return no_expr;
  if (const auto callback = solution_.graph.find_callback(name.substr(1)))
    return solution_.graph.call(callback, arguments);
  throw Error(Status::bad_input, "this solution calls the function '" + name.substr(1) +
                                     "', so it needs the plugin that made it");
}

Expr FormulaReader::solved(bool is_field, std::span<const Expr> arguments) {
  const auto below = [&](std::size_t position, std::size_t bound) {
    const int index = position < arguments.size()
                          ? solution_.graph.as_integer(arguments[position]).value_or(-1)
                          : -1;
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
  const std::vector<CellAxis>& sides = part.cells.front().axes;
  for (std::size_t k = 0; is_field && k < sides.size(); ++k)
    symbol.orders[solution_.coordinates[sides[k].coordinate].index] =
        static_cast<int>(below(3 + k, 16));
  return solution_.graph.symbol(symbol);
}

}  // namespace spinfinity
