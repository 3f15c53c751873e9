// Between expressions and the formulas that a Solution stores, in both directions.
#pragma once

#include <map>

#include "engine/solution/solution.hpp"
#include "foundation/expression/parser.hpp"

namespace spinfinity {

/// Prints a problem's expressions for a solution whose coordinates are already set.
class FormulaWriter {
 public:
  /// `parts[k]` is the part of the solution that sub-problem k became. The problem's own is part 0.
  FormulaWriter(const Graph& graph, const Solution& solution, std::vector<std::size_t> parts = {});

  [[nodiscard]] std::string operator()(Expr expr) const;
  /// From now on, prints the expression as the name of that output.
  void name(Expr expr, const std::string& output);

 private:
  [[nodiscard]] std::string symbol_name(const Symbol& symbol) const;

  const Graph& graph_;
  const Solution& solution_;
  std::vector<std::size_t> parts_;
  std::map<Expr, std::string> outputs_;
};

/// Parses a solution's formulas. Fields and scalars become solved_field and solved_scalar symbols
/// whose owner is the part, and labels are numbered as the solution's coordinates.
class FormulaReader : private Names {
 public:
  FormulaReader(Graph& graph, const Solution& solution);

  /// `unit` is what $$unit stands for. Throws an Error if the formula is damaged.
  Expr operator()(const std::string& formula, Expr unit = no_expr);

 private:
  Expr value(const std::string& name) override;
  Expr call(const std::string& name, std::span<const Expr> arguments) override;
  Expr solved(bool is_field, std::span<const Expr> arguments);

  Graph& graph_;
  const Solution& solution_;
  Expr unit_ = no_expr;
  /// Each output may use only those before it.
  std::size_t outputs_in_reach_;
  std::vector<Expr> outputs_;
};

/// The symbol of a solution's coordinate.
Symbol coordinate_symbol(const Solution& solution, std::size_t index);

}  // namespace spinfinity
