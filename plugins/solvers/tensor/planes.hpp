// Two coordinates of space: one complex equation on that plane for each mode in time.
#pragma once

#include "solvers/shared/time_modes.hpp"
#include "solvers/tensor/plane_solver.hpp"
#include "solvers/tensor/plane_system.hpp"

namespace spinfinity::solvers {

class Planes {
 public:
  /// Nothing if it does not take the operator.
  static std::optional<sdk::Cost> cost(const sdk::Operator& op);

  explicit Planes(const sdk::Operator& op);
  Planes(const Planes&) = delete;
  Planes& operator=(const Planes&) = delete;

  void solve(double* vectors, std::size_t count);

 private:
  struct Block {
    /// The rate is from_source times its right side, plus from_field times the other field.
    std::complex<double> from_source{}, from_field{};
    /// Those of the rate in the other equation; and P0, by equation and field.
    PlaneTerms of_rate{};
    std::array<std::array<PlaneTerms, 2>, 2> leading{};
    std::optional<PlaneSolver> solver{};
  };

  void factor(std::size_t index);
  /// The right sides leave as lambda P1 x.
  void solve_block(const Block& block, double* right, double* x);
  void solve_mode(std::size_t mode, Rows<double> x, Rows<double> y);
  void solve_one(double* vector);

  sdk::Operator op_;
  PlaneSystem system_;
  std::size_t times_ = 1, copies_;
  double mix_ = 0;
  TimeModes in_time_;
  /// For each mode, that of u + i v and then, for complex fields, that of u - i v.
  std::vector<Block> blocks_;
  Buffer x_, y_, planes_;
  std::array<Buffer, 2> scratch_;
};

}  // namespace spinfinity::solvers
