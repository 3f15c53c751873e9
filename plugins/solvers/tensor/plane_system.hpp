// Reads an operator on two space coordinates, with or without time, as one complex equation.
#pragma once

#include <map>
#include <tuple>

#include "solvers/tensor/plane_terms.hpp"

namespace spinfinity::solvers {

class PlaneSystem {
 public:
  /// Nothing, unless it has at most two factors in time, and one field but for a rate and for
  /// imaginary parts.
  static std::optional<PlaneSystem> of(const sdk::Operator& op);

  /// Which system of a mode in time: for complex fields, that of u + i v or that of u - i v.
  struct Choice {
    /// Those of the two factors in time, the derivative first.
    std::array<std::complex<double>, 2> weights;
    bool is_conjugate;
  };
  /// The terms of a field in an equation.
  [[nodiscard]] PlaneTerms terms(const Choice& choice, std::size_t row, std::size_t field) const;
  /// The sum of terms that are the same at every node.
  [[nodiscard]] std::complex<double> constant(const Choice& choice, std::size_t row,
                                              std::size_t field) const;
  /// The equation that is left once the rate is eliminated.
  [[nodiscard]] PlaneTerms reduced(const Choice& choice) const;

  Side time;
  Plane plane;
  /// How many complex fields, and whether each is two of the host's.
  std::size_t fields;
  bool is_doubled = false;
  /// With two fields: the equation that gives one by the other, and that field. With one, both
  /// are 1.
  std::size_t rate_row = 1, rate = 1;

 private:
  struct Key {
    std::size_t row, field, in_time, x, y;
    bool operator<(const Key& b) const {
      return std::tie(row, field, in_time, x, y) < std::tie(b.row, b.field, b.in_time, b.x, b.y);
    }
  };
  using Scales = std::map<Key, std::complex<double>>;

  PlaneSystem(std::array<Side, 3> sides, Scales scales, std::size_t count)
      : time(std::move(sides[0])),
        plane(std::move(sides[1]), std::move(sides[2])),
        fields(count),
        scales_(std::move(scales)) {}
  void join_parts();
  bool find_rate();

  Scales scales_;
};

}  // namespace spinfinity::solvers
