#pragma once

#include <functional>

#include "foundation/expression/parser.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

/// The names that the run file's formulas may use.
class Scope : public Names {
 public:
  explicit Scope(Graph& graph) : graph_(graph) {}

  void define(const std::string& name, Expr value, const Origin& origin);
  /// It is read when first used, so that parameters may use each other in any order.
  void define(const std::string& name, const Value& formula);
  /// Also defines the derivative, "d" + name.
  void define_coordinate(const std::string& name, const Symbol& symbol, const Origin& origin);
  /// Gives a name a new meaning, or its first.
  void redefine(const std::string& name, Expr value);
  /// The same, but a later `define` may take the name for itself.
  void offer(const std::string& name, Expr value);

  /// Reads a name's setting if it is a table, in place of a formula.
  std::function<Expr(const Value&)> read_table{};

  Expr value(const std::string& name) override;
  Expr call(const std::string& name, std::span<const Expr> arguments) override;
  [[nodiscard]] std::vector<std::string> values() const override;
  [[nodiscard]] std::vector<std::string> functions() const override;

 private:
  struct Entry {
    std::string name;
    Expr value = no_expr;
    Value formula{};
    bool being_read = false, is_offered = false;
  };
  Entry* find(const std::string& name);
  Entry& add(const std::string& name, const Origin& origin);

  Graph& graph_;
  std::vector<Entry> entries_;
  std::vector<std::pair<std::string, std::size_t>> derivatives_;
  std::size_t reading_depth_ = 0;
};

}  // namespace spinfinity
