#pragma once

#include <spinfinity/abi.h>

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "foundation/numeric/matrix.hpp"
#include "foundation/support/axes.hpp"

namespace spinfinity {

class Graph;
class PiecewiseSeries;

/// A function that is no formula: one that a plugin computes, or a series that was fitted to data.
class Callback {
 public:
  /// `owner` is the plugin's file, for errors.
  Callback(const spf_function& table, std::string owner);
  /// The series' derivative of those orders. With no name, it is named after its content.
  explicit Callback(std::shared_ptr<const PiecewiseSeries> series, const Orders& orders = {},
                    std::string name = "");
  ~Callback();
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t arity() const { return table_.arity; }
  /// How many digits of its values are right.
  [[nodiscard]] int digits() const;
  /// Its derivative by an argument; null if it has none. A plugin's is among the graph's functions.
  [[nodiscard]] std::shared_ptr<const Callback> derivative(std::size_t argument,
                                                           const Graph& graph) const;
  /// Null for a plugin's function.
  [[nodiscard]] const PiecewiseSeries* series() const { return series_.get(); }
  [[nodiscard]] const Orders& orders() const { return orders_; }

  /// arguments[k][i] is argument k at point i.
  template <class Real>
  std::vector<Real> operator()(const std::vector<std::vector<Real>>& arguments) const;

 private:
  void check(spf_status status) const;

  spf_function table_{};
  std::string name_, owner_;
  std::vector<std::string> derivatives_;
  std::shared_ptr<const PiecewiseSeries> series_;
  Orders orders_{};
  /// A series' derivatives are made once, so that equal expressions stay one node.
  mutable PerAxis<std::shared_ptr<const Callback>> slopes_;
  mutable PerAxis<std::once_flag> has_slope_;
};

}  // namespace spinfinity
