// A method solves one kind of problem at a given resolution and precision. What chooses those, and
// what estimates the error, knows methods only through this file.
#pragma once

#include "engine/discrete/grid.hpp"
#include "engine/linear/linear_solver.hpp"
#include "engine/solution/numbers.hpp"

namespace spinfinity {

struct Precision {
  int digits = 16;
  /// At 16 digits: work in long double, and round the result.
  bool extended = false;
  /// If set, it works and factors with so many bits more, and rounds the result.
  long spare_bits = 0;

  /// The spacing near 1 of the numbers that it works with.
  [[nodiscard]] double round_off() const;
  bool operator==(const Precision&) const = default;
};

struct Expansion;
class Approximation;

struct Request {
  Resolution n{};
  Precision precision{};
  SolverPolicy solver{};
  /// Takes the other fit of each table, as the error estimate's solve does.
  bool other_fit = false;
  /// Solves only the first so many data sets.
  std::size_t most_sets = std::numeric_limits<std::size_t>::max();
  /// Stops once the first solver is chosen.
  bool plan_only = false;
  /// For Newton's method: a solution of this problem to try first, and what takes the place of the
  /// model's guesses.
  std::shared_ptr<const Approximation> start{}, guess{};
  /// The initial values are added to those that `start` has when the mesh begins.
  bool perturbs_the_start = false;
  /// If set, takes each cell's coefficients in turn, and none is kept.
  std::function<void(const Expansion&, const Numbers&)> take_cell{};
};

/// How far a row that was not imposed is from holding.
struct ImpliedResidual {
  Origin origin;
  const char* complaint;
  /// For each data set, its largest residual, and the least change of the fields that would make it
  /// hold.
  std::vector<double> residuals, sizes;
};

/// Newton's method found no solution.
struct Diverged : Error {
  Diverged(const std::string& message, std::optional<std::size_t> where)
      : Error(Status::numerical, message), slab(where) {}
  /// The slab, if a shorter one might do.
  std::optional<std::size_t> slab;
};

struct NewtonRecord {
  std::size_t steps = 0;
  /// Those of the slab that took the most steps, relative to its solution.
  std::vector<double> corrections{};

  void add(const NewtonRecord& other) {
    steps += other.steps;
    if (other.corrections.size() > corrections.size()) corrections = other.corrections;
  }
};

/// A system's fields as Chebyshev series in each cell, in the common unit of its scales.
struct Expansion {
  Resolution n{};
  Precision precision{};
  std::size_t sets = 0;
  /// [axis][interval]: the nodes, with the start of time; none for an axis that is absent.
  PerAxis<std::vector<std::vector<double>>> nodes{};
  /// That of each cell's coefficients. Its blocks are [set][component], and its fields the model's.
  Layout layout{};
  std::vector<Numbers> cells{};
  /// [set][component][the unknown scalars, then the scalar outputs]
  Numbers scalars{};

  std::vector<ImpliedResidual> implied{};
  SolverUse solver{};
  NewtonRecord newton{};
  /// Without time: the size of the solution for a fixed, smooth source. It settles as the grid is
  /// refined, unless the problem is singular.
  double response = 0;

  [[nodiscard]] std::size_t axis_count() const;
  [[nodiscard]] Units<double> nodes_of(const Mesh& mesh, std::size_t cell) const;
};

class Method {
 public:
  virtual ~Method() = default;

  /// Throws NotFinite if the problem cannot be evaluated at a node, and may throw Diverged.
  [[nodiscard]] virtual Expansion solve(const Request& request,
                                        const Resources& resources) const = 0;
};

/// The method for a system, which must outlive it.
std::unique_ptr<Method> choose_method(const System& system);

}  // namespace spinfinity
