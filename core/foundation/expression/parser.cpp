#include "foundation/expression/parser.hpp"

#include <algorithm>

#include "foundation/expression/functions.hpp"
#include "foundation/expression/tokens.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

struct Mistake {
  std::size_t offset;
  std::string message;
};

class Parser {
 public:
  Parser(Graph& graph, std::string_view text, Names& names, Syntax syntax)
      : graph_(graph), names_(names), syntax_(syntax), tokens_(tokenize(text)) {}

  Expr whole() {
    try {
      Expr expr = sum();
      if (syntax_ == Syntax::equation && accept("=")) expr = graph_.subtract(expr, sum());
      if (next().kind != Token::end) unexpected("an operator such as *");
      return expr;
    } catch (const ExpressionError& error) {
      throw Mistake{place_, error.what()};
    }
  }

 private:
  [[nodiscard]] const Token& next() const { return tokens_[position_]; }

  bool accept(std::string_view mark) {
    if (next().kind != Token::mark || next().text != mark) return false;
    ++position_;
    return true;
  }

  [[noreturn]] void unexpected(const std::string& wanted) const {
    const std::string found =
        next().kind == Token::end ? "the end" : "'" + abbreviated(next().text) + "'";
    throw Mistake{next().offset, "expected " + wanted + ", but found " + found};
  }

  Expr sum() {
    Expr expr = product();
    while (true) {
      if (accept("+")) {
        expr = graph_.add(expr, product());
      } else if (accept("-")) {
        expr = graph_.subtract(expr, product());
      } else {
        return expr;
      }
    }
  }

  Expr product() {
    Expr expr = signed_power();
    while (true) {
      const bool times = accept("*");
      if (!times && !accept("/")) return expr;
      const Expr factor = signed_power();
      expr = times ? graph_.multiply(expr, factor) : graph_.divide(expr, factor);
    }
  }

  // Every way of nesting passes through here.
  Expr signed_power() {
    const std::size_t most =
        syntax_ == Syntax::stored ? limits::expression_depth / 2 : limits::formula_nesting;
    if (++nesting_ > most) {
      throw Mistake{next().offset, "nested more deeply than the limit of " + std::to_string(most)};
    }
    const Expr expr = accept("-")   ? graph_.negate(signed_power())
                      : accept("+") ? signed_power()
                                    : power();
    --nesting_;
    return expr;
  }

  Expr power() {
    const Expr base = primary();
    return accept("^") ? graph_.power(base, signed_power()) : base;
  }

  Expr primary() {
    if (accept("(")) {
      const Expr expr = sum();
      if (!accept(")")) unexpected("')' or an operator");
      return expr;
    }
    const Token& token = next();
    if (token.kind != Token::number && token.kind != Token::name) {
      unexpected("a number, a name or '('");
    }
    ++position_;
    place_ = token.offset;
    if (token.kind == Token::number) return graph_.decimal(token.text);
    return accept("(") ? call(token) : value(token);
  }

  Expr value(const Token& name) {
    if (const Expr expr = names_.value(name.text)) return expr;
    if (const Expr expr = apply_builtin(graph_, name.text, {})) return expr;
    std::vector<std::string> known = names_.values();
    known.insert(known.end(), {"pi", "i"});
    throw Mistake{name.offset, "unknown name '" + abbreviated(name.text) + "'" +
                                   did_you_mean(name.text, known) +
                                   " (known: " + abbreviated(join(known), 200) + ")"};
  }

  Expr call(const Token& name) {
    std::vector<Expr> arguments{sum()};
    while (accept(",") && arguments.size() < limits::formula_nesting) arguments.push_back(sum());
    if (!accept(")")) unexpected("')' or an operator");
    place_ = name.offset;
    if (const Expr expr = names_.call(name.text, arguments)) return expr;
    const Expr expr = apply_builtin(graph_, name.text, arguments);
    if (expr == no_expr) {
      std::vector<std::string> known = names_.functions();
      for (std::string& builtin : builtin_function_names()) known.push_back(std::move(builtin));
      throw Mistake{name.offset, "unknown function '" + abbreviated(name.text) + "'" +
                                     did_you_mean(name.text, known)};
    }
    return expr;
  }

  Graph& graph_;
  Names& names_;
  Syntax syntax_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0, nesting_ = 0, place_ = 0;
};

std::size_t characters(std::string_view text) {
  return std::count_if(text.begin(), text.end(),
                       [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; });
}

// The formula near the offset, over a line that points at it.
std::string excerpt(std::string_view text, std::size_t offset) {
  std::size_t first = offset > 60 ? offset - 40 : 0;
  while (first < offset && characters(text.substr(first, 1)) == 0) ++first;
  std::string line = abbreviated(text.substr(first), 100);
  std::replace_if(
      line.begin(), line.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return "\n    " + line + "\n    " +
         std::string(characters(text.substr(first, offset - first)), ' ') + "^";
}

std::string spelling_hint(Graph& graph, std::string_view text, Names& names, Syntax syntax) {
  if (text.size() > 200) return "";
  const std::string guess = respelled(text, names.values());
  try {
    Parser(graph, guess, names, syntax).whole();
    // u(2) and V(x) are no products.
    for (const std::string& name : names.values()) {
      if (guess.find(name + "*(") == std::string::npos || text.find(name + "(") == text.npos)
        continue;
      const Expr value = names.value(name);
      if (graph.has(value, trait::unknown) ||
          (graph[value].op != Op::symbol && graph.has(value, trait::position)))
        return "";
    }
    return "\n  write it as \"" + guess + "\"";
  } catch (const Mistake&) {
    return "";
  }
}

}  // namespace

Expr parse_formula(Graph& graph, std::string_view text, Names& names, Syntax syntax) {
  if (syntax != Syntax::stored && text.size() > limits::formula_bytes) {
    throw ExpressionError("the formula is longer than the limit of " +
                          std::to_string(limits::formula_bytes) + " characters");
  }
  try {
    return Parser(graph, text, names, syntax).whole();
  } catch (const Mistake& mistake) {
    throw ExpressionError("at column " +
                          std::to_string(characters(text.substr(0, mistake.offset)) + 1) +
                          " of the formula: " + mistake.message + excerpt(text, mistake.offset) +
                          spelling_hint(graph, text, names, syntax));
  }
}

}  // namespace spinfinity
