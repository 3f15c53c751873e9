// Bounds on an expression over a box, by interval arithmetic. They guide a search, so they are not
// rounded outward.
#pragma once

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

struct Range {
  double low = 0, high = 0;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double middle() const { return low + width() / 2; }
  /// Of the magnitudes in it.
  [[nodiscard]] double least() const { return low > 0 ? low : high < 0 ? -high : 0; }
  [[nodiscard]] double most() const { return -low > high ? -low : high; }
};

using Box = PerAxis<Range>;

struct Bounds {
  Range value{};
  /// Of the derivative along each axis.
  Box slopes{};
};

class RangeEvaluation {
 public:
  /// `meaning` gives the expression that a symbol stands for. If it gives none, the symbol is the
  /// variable of the axis `index`.
  RangeEvaluation(const Graph& graph, Expr expr, const SymbolRule& meaning);

  /// False if it holds a function that cannot be bounded, such as a plugin's.
  [[nodiscard]] bool is_bounded() const { return is_bounded_; }
  Bounds operator()(const Box& box);

 private:
  struct Step {
    Op op;
    Function function{};
    /// Earlier steps, or the axis of a variable.
    std::size_t a = 0, b = 0, c = 0;
    double constant = 0;
  };

  std::size_t add(const Graph& graph, Expr expr, const SymbolRule& meaning);
  Bounds run(const Box& box);

  std::vector<Step> steps_;
  NodeMap places_;
  std::vector<Bounds> results_;
  bool is_bounded_ = true;
};

}  // namespace spinfinity
