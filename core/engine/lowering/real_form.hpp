// Arithmetic is real. Complex data make two columns of each data set. Complex coefficients and
// non-linear terms make two real fields, rows and scalars of each, the imaginary parts after all
// the real ones. Either way a set's numbers lie as [component][field].
#pragma once

#include "engine/lowering/typical_state.hpp"
#include "foundation/expression/complex.hpp"
#include "input/model/model.hpp"

namespace spinfinity {

struct RealForm {
  /// Of the real system.
  std::size_t fields = 0, scalars = 0;
  /// How many real rows each of the model's makes.
  std::size_t copies = 1;
  std::size_t columns_per_set = 1;

  /// 2 for a complex problem.
  [[nodiscard]] std::size_t components() const { return copies * columns_per_set; }
};

/// `graph` is a copy of the model's.
RealForm real_form(Graph& graph, const Model& model);

/// residual + source = 0, both real.
struct RealRow {
  /// Whatever it holds besides the unknowns belongs to the real part of each data set.
  Expr residual;
  /// One for each column; none if they are all zero.
  std::vector<Expr> sources{};
};

class MakeReal {
 public:
  MakeReal(Graph& graph, const Model& model, const RealForm& form)
      : graph_(graph), model_(model), form_(form), split_(graph) {}

  /// One of a row's `copies`. The residual holds no operator that was left as written.
  RealRow operator()(Expr residual, std::size_t copy);

  /// The values of the real unknowns, for one data set.
  State operator()(const State& state, std::size_t set);

  /// [column][field]; zero for a field that has none.
  std::vector<std::vector<Expr>> initial_values();

 private:
  /// The imaginary part of an unknown.
  Expr partner_of(Expr unknown);
  Expr part_of(Expr nonlinear, std::size_t copy);

  Graph& graph_;
  const Model& model_;
  const RealForm& form_;
  ComplexSplitter split_;
};

}  // namespace spinfinity
