// GMRES, with the factors of an operator close by as its preconditioner.
#pragma once

#include "engine/discrete/slab_operator.hpp"
#include "engine/linear/factorisation.hpp"

namespace spinfinity {

class Gmres final : public Factorisation<double> {
 public:
  /// The preconditioner approximates the operator with its rows times `row_scales`, which may be
  /// empty. The references must outlive it. A solve fails after `most_steps`.
  Gmres(const SlabOperator<double>& op, std::unique_ptr<Factorisation<double>> preconditioner,
        const std::vector<double>& row_scales, std::size_t most_steps, const Monitor& monitor)
      : op_(op),
        preconditioner_(std::move(preconditioner)),
        row_scales_(row_scales),
        most_steps_(most_steps),
        monitor_(monitor) {}

  spf_solve_report solve(double* vectors, std::size_t count, double enough) override;
  [[nodiscard]] const std::string& name() const override { return preconditioner_->name(); }

 private:
  /// Returns the steps that it took.
  std::size_t solve_one(double* vector, double tolerance);
  std::vector<double> add_to_basis(std::size_t count);

  const SlabOperator<double>& op_;
  std::unique_ptr<Factorisation<double>> preconditioner_;
  const std::vector<double>& row_scales_;
  std::size_t most_steps_;
  const Monitor& monitor_;
  std::vector<double> basis_, work_;
};

}  // namespace spinfinity
