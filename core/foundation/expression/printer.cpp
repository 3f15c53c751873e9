#include "foundation/expression/printer.hpp"

#include "foundation/expression/callback.hpp"
#include "foundation/expression/functions.hpp"

namespace spinfinity {
namespace {

// How tightly a place binds what is printed in it.
enum Binding : std::uint8_t { in_sum, in_product, in_divisor, in_power };

// A graph shares its nodes and text cannot, so a small graph may have an enormous formula.
constexpr std::size_t longest = 64U << 20U;

class Printer {
 public:
  Printer(const Graph& graph, const NodeNamer& name) : graph_(graph), name_(name) {}

  void print(Expr expr, Binding place) {
    if (text.size() > longest) throw ExpressionError("the formula is too long to store");
    if (const std::string name = name_ ? name_(expr) : ""; !name.empty()) {
      text += name;
      return;
    }
    const Node node = graph_[expr];
    switch (node.op) {
      case Op::rational:
        return rational(graph_.as_rational(expr).value(), place);
      case Op::decimal:
        text += graph_.literal_of(expr);
        return;
      case Op::pi:
        text += "pi";
        return;
      case Op::imaginary_unit:
        text += "i";
        return;
      case Op::add:
        return infix(node, " + ", in_sum, in_product, place > in_sum);
      case Op::multiply:
        return infix(node, "*", in_product, in_divisor, place > in_product);
      case Op::divide:
        return infix(node, "/", in_product, in_divisor, place > in_product);
      case Op::power:
        return infix(node, "^", in_power, in_power, place > in_divisor);
      case Op::list:
        return infix(node, ", ", in_sum, in_sum, false);
      case Op::function:
        return call(function_name(static_cast<Function>(node.code)), node.a);
      case Op::callback:
        return call("@" + graph_.callback_of(expr)->name(), node.a);
      default:
        throw ExpressionError("it depends on something that cannot be stored");
    }
  }

  std::string text;

 private:
  void rational(Rational value, Binding place) {
    const bool bracketed = place > in_product && (value.numerator < 0 || value.denominator != 1);
    text += (bracketed ? "(" : "") + std::to_string(value.numerator);
    if (value.denominator != 1) text += "/" + std::to_string(value.denominator);
    if (bracketed) text += ')';
  }

  void infix(const Node& node, const char* mark, Binding left, Binding right, bool bracketed) {
    if (bracketed) text += '(';
    print(node.a, left);
    text += mark;
    print(node.b, right);
    if (bracketed) text += ')';
  }

  void call(std::string_view name, Expr arguments) {
    text.append(name) += '(';
    print(arguments, in_sum);
    text += ')';
  }

  const Graph& graph_;
  const NodeNamer& name_;
};

}  // namespace

std::string print_formula(const Graph& graph, Expr expr, const NodeNamer& name) {
  Printer printer(graph, name);
  printer.print(expr, in_sum);
  return std::move(printer.text);
}

}  // namespace spinfinity
