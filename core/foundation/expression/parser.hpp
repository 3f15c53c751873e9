// From the text of a formula to an expression.
#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// The names that a formula may use besides the built-in ones, which they hide.
class Names {
 public:
  virtual ~Names() = default;
  /// Each gives no_expr for a name that it does not know.
  virtual Expr value(const std::string& /*name*/) { return no_expr; }
  virtual Expr call(const std::string& /*name*/, std::span<const Expr> /*arguments*/) {
    return no_expr;
  }
  /// For messages.
  [[nodiscard]] virtual std::vector<std::string> values() const { return {}; }
  [[nodiscard]] virtual std::vector<std::string> functions() const { return {}; }
};

enum class Syntax : std::uint8_t {
  formula,
  /// "a = b", which gives a - b, or a formula that is to be zero.
  equation,
  /// What the engine printed: of any length.
  stored
};

/// Throws an ExpressionError that shows the place.
Expr parse_formula(Graph& graph, std::string_view text, Names& names,
                   Syntax syntax = Syntax::formula);

}  // namespace spinfinity
