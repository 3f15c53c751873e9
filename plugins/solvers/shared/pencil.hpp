// Solves an operator with two terms in time and one axis of space, by its modes in time.
#pragma once

#include <spinfinity/solver.hpp>

#include <complex>

#include "solvers/shared/complex_inverse.hpp"
#include "solvers/shared/space_operator.hpp"
#include "solvers/shared/time_modes.hpp"

namespace spinfinity::solvers {

class Pencil {
 public:
  /// The operator has time and one axis of space. Q0 is the derivative.
  Pencil(const sdk::Operator& op, const std::array<std::vector<double>, 2>& in_time,
         std::array<SpaceOperator, 2> in_space);

  void solve(double* vectors, std::size_t count);

  /// To factor, if `kept` fields are left once those that are given by their rates are gone.
  static sdk::Cost cost(const sdk::Operator& op, std::size_t kept);
  static double solve_seconds(const sdk::Operator& op, std::size_t kept);

 private:
  using Complex = std::complex<double>;
  /// Complex numbers at the nodes of space: the real parts, and then the imaginary ones.
  using Weights = std::vector<double>;

  /// A field that an equation such as dt(u) = v gives at each node, from the others there.
  struct Given {
    /// From the equation's right side: to the field, and to lambda times it.
    std::array<Weights, 2> from_source{};
    /// From each field that is kept; empty for one that has no part.
    std::vector<Weights> from_field{};
  };
  struct Mode : TimeModes::Mode {
    std::vector<Given> given{};
    ComplexInverse inverse{};
  };
  struct Workspace {
    Buffer x, y, rates, products;
  };

  void order_fields();
  [[nodiscard]] Given given_by(std::size_t row, Complex lambda) const;
  void factor(Mode& mode) const;
  void solve_mode(const Mode& mode, std::size_t count, Rows<double> x, Rows<double> y,
                  Workspace& workspace) const;
  void solve_batch(double* vectors, std::size_t count, Workspace& workspace) const;

  sdk::Operator op_;
  std::size_t times_, points_, fields_, kept_;
  /// Their equations and fields are numbered in our order, with those that are kept first.
  std::array<SpaceOperator, 2> in_space_;
  /// For each of the host's, our number.
  std::vector<std::size_t> row_places_, field_places_;
  TimeModes in_time_;
  std::vector<Mode> modes_;
  std::vector<Workspace> workspaces_;
};

}  // namespace spinfinity::solvers
