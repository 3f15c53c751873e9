#pragma once

#include <spinfinity/abi.h>

#include <string>
#include <vector>

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// A function that a plugin computes.
class Callback {
 public:
  /// `owner` is the plugin's file, for errors.
  Callback(const spf_function& table, std::string owner);
  ~Callback();
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t arity() const { return table_.arity; }
  /// How many digits of its values are right.
  [[nodiscard]] int digits() const;
  /// The name of its derivative by an argument; empty if it has none.
  [[nodiscard]] std::string derivative(std::size_t argument) const {
    return argument < derivatives_.size() ? derivatives_[argument] : "";
  }

  /// arguments[k][i] is argument k at point i.
  template <class Real>
  std::vector<Real> operator()(const std::vector<std::vector<Real>>& arguments) const;

 private:
  void check(spf_status status) const;

  spf_function table_;
  std::string name_, owner_;
  std::vector<std::string> derivatives_;
};

}  // namespace spinfinity
