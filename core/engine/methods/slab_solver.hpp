// What the methods share: one slab, solved for every data set.
#pragma once

#include "engine/discrete/slab_assembly.hpp"
#include "engine/methods/job.hpp"

namespace spinfinity {

/// Only the last slab fixes the scalars. Before it, each is solved as an extra right-hand side: the
/// response to that scalar being 1, with no data and no source. The responses are added at the end.
template <class Real>
class SlabSolver {
 public:
  using Take = std::function<void(std::size_t column, const Real* unknowns)>;

  explicit SlabSolver(const Job<Real>& job);

  /// `start` is [column][slice] at the start of the slab, with the responses as further columns.
  /// Before `take` gets a column of the last slab, the responses are added to its start.
  void solve(std::size_t slab, std::vector<Real>& start, const Take& take);

  /// Solves a slab for each unit state with no source, and then for each column's sources from
  /// rest. `take` gets them numbered in that order.
  void solve_for_units(std::size_t slab, const Take& take);

  /// Makes the next `solve` measure Expansion::response too.
  void measure_response() { measures_response_ = true; }

  /// Adds to a column the `responses`, each of that size, times the scalars.
  void add_responses(std::size_t column, const Real* responses, std::size_t size,
                     Real* target) const;

  /// Laid out like Expansion::scalars.
  [[nodiscard]] const std::vector<Real>& scalars() const { return scalars_; }
  [[nodiscard]] const Real& scalar(std::size_t block, std::size_t index) const {
    return scalars_[block * stored_ + index];
  }

 private:
  /// Where a real scalar of a column lies, if it is one of `count` that are stored from `first` on.
  [[nodiscard]] std::size_t place(std::size_t column, std::size_t index, std::size_t count,
                                  std::size_t first) const;
  /// Keeps the assembly and its factorisation if the slab repeats the one before.
  void assemble(std::size_t slab, const std::vector<Real>& start,
                std::optional<std::size_t> right_sides = {});
  /// `fill` writes minus the right-hand side of that number.
  void solve_in_batches(std::size_t count, const std::function<void(std::size_t, Real*)>& fill,
                        const Take& take);
  void solve_by_newton(std::size_t slab, std::size_t column, std::span<const Real> start,
                       const Take& take);
  void read_scalars(std::vector<Functional<Real>>& outputs, std::size_t column,
                    std::vector<Real>& start, const Real* unknowns);
  void check_implied(std::vector<Functional<Real>>& rows, std::size_t column, const Real* start,
                     const Real* unknowns);

  [[nodiscard]] double response(const SlabOperator<Real>& op);

  Job<Real> job_;
  Layout layout_;
  /// The size of a column of `start`, and how many scalars a block of the expansion has.
  std::size_t slice_, stored_;
  std::size_t first_implied_;
  LinearSolver solver_;
  std::optional<SlabAssembly<Real>> assembly_;
  std::vector<Real> scalars_, vectors_;
  bool measures_response_ = false;
};

}  // namespace spinfinity
