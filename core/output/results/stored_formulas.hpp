// Between a solution's expressions and the formulas that its file holds, in both directions.
#pragma once

#include <map>

#include "engine/solution/solution.hpp"
#include "foundation/expression/parser.hpp"

namespace spinfinity {

class FormulaWriter {
 public:
  explicit FormulaWriter(const Solution& solution) : solution_(solution) {}

  /// Empty for no_expr.
  [[nodiscard]] std::string operator()(Expr expr) const;
  /// From now on, prints the output's value as its name.
  void name(const Output& output);

 private:
  [[nodiscard]] std::string symbol_name(const Symbol& symbol) const;

  const Solution& solution_;
  std::map<Expr, std::string> outputs_;
};

/// Parses into the graph of a solution. A formula may use the coordinates, parts and outputs that
/// the solution has so far.
class FormulaReader : private Names {
 public:
  explicit FormulaReader(Solution& solution) : solution_(solution) {}

  /// `unit` is what $$unit stands for. Throws an Error if the formula is damaged.
  Expr operator()(const std::string& formula, Expr unit = no_expr);

 private:
  Expr value(const std::string& name) override;
  Expr call(const std::string& name, std::span<const Expr> arguments) override;
  Expr solved(bool is_field, std::span<const Expr> arguments);

  Solution& solution_;
  Expr unit_ = no_expr;
};

}  // namespace spinfinity
