// Fields that do not feed back on those that drive them are solved after those, in stages.
#pragma once

#include "engine/discrete/slab_operator.hpp"
#include "engine/linear/factorisation.hpp"

namespace spinfinity {

struct Stage {
  /// Its equations and its fields, by their numbers in the whole cell.
  std::vector<std::size_t> rows{}, fields{};
  /// Its own terms, numbered afresh.
  std::shared_ptr<SlabOperator<double>> op{};
  /// The terms of its equations in the fields of earlier stages.
  CellOperator<double> drive{};
};

/// In the order in which to solve them. There are none if it would be one.
std::vector<Stage> stages_of(const CellOperator<double>& cell);

class StagedFactorisation final : public Factorisation<double> {
 public:
  /// The stages must outlive it.
  StagedFactorisation(const std::vector<Stage>& stages,
                      std::vector<std::unique_ptr<Factorisation<double>>> factors)
      : stages_(stages), factors_(std::move(factors)) {}

  spf_solve_report solve(double* vectors, std::size_t count, double enough) override;
  [[nodiscard]] const std::string& name() const override { return factors_.back()->name(); }

 private:
  const std::vector<Stage>& stages_;
  std::vector<std::unique_ptr<Factorisation<double>>> factors_;
};

}  // namespace spinfinity
