// Mathematics as a graph in which equal expressions are the same node.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "foundation/support/axes.hpp"

namespace spinfinity {

class Callback;

/// A node of one Graph.
using Expr = std::uint32_t;
inline constexpr Expr no_expr = 0, zero = 1, one = 2, minus_one = 3;

/// Mathematics that cannot be done. Whoever knows where it was written adds that.
class ExpressionError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Op : std::uint8_t {
  rational,
  decimal,
  pi,
  imaginary_unit,
  symbol,
  add,
  multiply,
  divide,
  power,
  /// The arguments of a function: one, and the rest.
  list,
  function,
  callback,
  /// Linear operators that stay as they were written, until the mesh is known. The code of a
  /// derivative is its axis.
  derivative,
  jump,
  integral
};

enum class Function : std::uint8_t {
  sqrt,
  exp,
  expm1,
  log,
  log1p,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erf,
  gamma,
  lambertw,
  abs,
  sign,
  heaviside,
  /// Its argument, worked out with as many more digits as it loses.
  precisely,
  re,
  im,
  atan2,
  binomial,
  besselj,
  bessely,
  /// exp(1 - 1/w)/w^k, of k and w, for w > 0, and else 0: a bump and its derivatives.
  flat,
  /// Of a, b and s: a where s >= 0, and else b. They agree where s = 0. This is min and max.
  extreme,
  jacobi
};

/// These jump where their last argument changes sign.
inline constexpr std::array step_functions{Function::sign, Function::heaviside};
/// These are not analytic there.
inline constexpr std::array piecewise_functions{Function::sign, Function::heaviside, Function::abs,
                                                Function::flat, Function::extreme};

bool is_among(Function function, std::span<const Function> functions);

/// What an expression depends on or contains.
using Traits = std::uint16_t;
namespace trait {
constexpr Traits along(std::size_t axis) { return static_cast<Traits>(1U << axis); }
inline constexpr Traits position = along(max_axes) - 1;
inline constexpr Traits time = along(time_axis), space = position - time;
inline constexpr Traits label = along(max_axes);
/// What is being solved for.
inline constexpr Traits unknown = label << 1U;
/// A value that differs between data sets.
inline constexpr Traits given = label << 2U;
/// A number that is bound late, such as a node's index.
inline constexpr Traits input = label << 3U;
inline constexpr Traits variable = position | label | unknown | given | input;
inline constexpr Traits complex = label << 4U;
/// A division by something that varies in time.
inline constexpr Traits quotient = label << 5U;
/// A step or a kink: the sign, size, min or max of what varies with position, or a bump.
inline constexpr Traits piecewise = label << 6U;
/// An Op::derivative.
inline constexpr Traits derivative = label << 7U;
/// An Op::jump or Op::integral, whose value is not that of one point.
inline constexpr Traits non_local = label << 8U;
/// What keeps an expression from being one number.
inline constexpr Traits not_constant = variable | non_local;
inline constexpr Traits any = 0xFFFF;
}  // namespace trait

struct Symbol {
  enum Kind : std::uint8_t {
    /// The equation's coordinate along the axis `index`, and the grid's, which runs over [0, 1].
    coordinate,
    unit,
    label,
    /// |end - time|, its logarithm, d time / d unit, and gap / speed.
    gap,
    log_gap,
    speed,
    ratio,
    /// An unknown, with derivatives by the equation's coordinates or by the grid's.
    field,
    grid_field,
    scalar,
    /// The value of a jump or an integral, in a row that is not linear in it.
    reading,
    /// An entry of each data set, and what the sub-problem `owner` has solved for.
    data,
    solved_field,
    solved_scalar,
    /// A basis's k and n; a curve's parameter, or the coordinate `index` of a chart.
    node_index,
    node_count,
    curve,
    /// For a map of an infinite interval: the coordinate of its finite end.
    finite_end,
    eigenvalue,
    /// 0 in the solve, and 1 in the error estimate's, which takes the other fit of a table.
    other_fit
  };
  /// A real symbol is its own real part.
  enum Component : std::uint8_t { real, imaginary, whole };

  Kind kind;
  std::size_t index = 0;
  Orders orders{};
  Component component = real;
  std::size_t owner = 0, set = 0;

  bool operator==(const Symbol&) const = default;
};

struct Node {
  Op op;
  /// A Function, a Symbol::Kind or an axis.
  std::uint8_t code;
  Traits traits;
  std::uint16_t depth;
  /// A symbol's, in four bits each.
  std::uint16_t orders;
  /// The operands. A function's or callback's arguments are in `a`.
  std::uint32_t a, b;
};

/// Whether the operands `a` and `b` of such a node are expressions.
constexpr bool has_first_operand(Op op) { return op >= Op::add; }
constexpr bool has_second_operand(Op op) { return op >= Op::add && op <= Op::list; }

struct Rational {
  std::int64_t numerator, denominator;
};

/// Construction folds exact arithmetic on small rationals, and identities such as x * 1. It never
/// rounds: sqrt(6) stays a node.
class Graph {
 public:
  Graph();

  Expr rational(std::int64_t numerator, std::int64_t denominator = 1);
  /// A literal such as "1.5e-3", which has no sign.
  Expr decimal(std::string_view literal);
  /// A double's shortest decimal form.
  Expr number(double value);
  Expr pi() { return intern({Op::pi, 0, 0, 1, 0, 0, 0}); }
  Expr imaginary_unit() { return intern({Op::imaginary_unit, 0, trait::complex, 1, 0, 0, 0}); }
  /// The end of an infinite domain.
  Expr infinity() { return divide(one, zero); }
  Expr symbol(const Symbol& symbol);
  Expr coordinate(std::size_t axis) { return symbol({Symbol::coordinate, axis}); }
  Expr unit(std::size_t axis) { return symbol({Symbol::unit, axis}); }

  Expr add(Expr a, Expr b);
  Expr subtract(Expr a, Expr b) { return add(a, negate(b)); }
  Expr negate(Expr a) { return multiply(minus_one, a); }
  Expr multiply(Expr a, Expr b);
  Expr divide(Expr a, Expr b);
  Expr power(Expr base, Expr exponent);
  Expr call(Function function, Expr argument);
  Expr call(Function function, std::span<const Expr> arguments) {
    return call(function, list(arguments));
  }
  Expr call(const std::shared_ptr<const Callback>& callback, std::span<const Expr> arguments);
  /// Op::derivative along an axis, Op::jump or Op::integral.
  Expr linear_operator(Op op, Expr of, std::size_t axis = 0);
  /// A node like `model`, which may be another graph's, on new operands. Not for callbacks.
  Expr rebuild(const Node& model, Expr a, Expr b);

  /// By value, since construction moves the nodes.
  [[nodiscard]] Node operator[](Expr expr) const { return nodes_[expr]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] bool has(Expr expr, Traits traits) const {
    return (nodes_[expr].traits & traits) != 0;
  }
  [[nodiscard]] std::optional<Rational> as_rational(Expr expr) const;
  [[nodiscard]] std::optional<int> as_integer(Expr expr) const;
  /// Whether it is `infinity` or its negative.
  [[nodiscard]] bool is_infinite(Expr expr) const;
  [[nodiscard]] Symbol symbol_of(Expr expr) const;
  [[nodiscard]] bool is_call(Expr expr, Function function) const {
    return nodes_[expr].op == Op::function && nodes_[expr].code == static_cast<int>(function);
  }
  [[nodiscard]] bool is_call(Expr expr, std::span<const Function> functions) const {
    return nodes_[expr].op == Op::function &&
           is_among(static_cast<Function>(nodes_[expr].code), functions);
  }
  [[nodiscard]] const std::string& literal_of(Expr expr) const { return literals_[nodes_[expr].a]; }
  [[nodiscard]] std::vector<Expr> arguments_of(Expr call) const;
  [[nodiscard]] const std::shared_ptr<const Callback>& callback_of(Expr call) const {
    return callbacks_[nodes_[call].b];
  }

  void add_callback(const std::shared_ptr<const Callback>& callback);
  [[nodiscard]] std::shared_ptr<const Callback> find_callback(std::string_view name) const;
  [[nodiscard]] const auto& callbacks() const { return callbacks_; }

 private:
  Expr intern(const Node& node);
  Expr binary(Op op, Expr a, Expr b);
  Expr list(std::span<const Expr> items);
  /// no_expr unless the reduced fraction fits a node.
  Expr small_rational(std::int64_t numerator, std::int64_t denominator);
  /// Splits off a rational factor.
  [[nodiscard]] std::pair<Expr, Expr> factored(Expr expr) const;

  std::vector<Node> nodes_;
  std::vector<Expr> slots_;
  std::vector<std::string> literals_;
  std::vector<std::shared_ptr<const Callback>> callbacks_;
};

}  // namespace spinfinity
