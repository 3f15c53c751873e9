// One row of the model as terms on one domain's grid.
#pragma once

#include "engine/lowering/pull_back.hpp"
#include "engine/lowering/real_form.hpp"
#include "foundation/expression/monomials.hpp"

namespace spinfinity {

/// A coefficient times a derivative of a field by the grid's units.
struct Term : Separated {
  std::size_t field;
  Orders orders;
  /// It only stands for a non-linear term, in its linearisation about the typical state.
  bool is_typical = false;
};

/// The derivative of a non-linear term by a grid_field, a scalar or a reading.
struct Slope {
  Symbol unknown;
  Expr value;
};

/// terms + scalar coefficients * scalars + source + nonlinear = 0
struct GridRow {
  std::vector<Term> terms{};
  std::vector<Expr> scalar_coefficients{};
  /// One for each column, or one for all.
  std::vector<Expr> sources{};
  Origin origin{};
  /// Its unknowns have their true sizes, whatever units they are solved in.
  Expr nonlinear = zero;
  std::vector<Slope> slopes{};

  [[nodiscard]] Expr source(std::size_t column) const {
    return sources[sources.size() == 1 ? 0 : column];
  }
  [[nodiscard]] int order(std::size_t axis) const;
};

/// A row that is imposed alone may be multiplied by a function of time. One that is only evaluated,
/// or is added to others, may not.
enum class Scaling : std::uint8_t { allowed, none };

/// Takes rows through the passes: expand derivatives, make real, pull back, linearise, scale.
class RowLowering {
 public:
  /// `graph` is a copy of the model's, and `places` are the domain's. With a `typical` state of the
  /// real unknowns, rows get their slopes and typical terms.
  RowLowering(Graph& graph, const Model& model, const RealForm& form, const PerAxis<Expr>& places,
              const std::optional<State>& typical = {})
      : graph_(graph),
        model_(model),
        form_(form),
        typical_(typical ? &*typical : nullptr),
        make_real_(graph, model, form),
        pull_back_(graph, model.time(), places) {}

  /// One of the real copies of a residual that holds no jump and no integral. `weight` is a
  /// function of the units that multiplies it.
  GridRow operator()(Expr residual, std::size_t copy, Scaling scaling, const Origin& origin,
                     Expr weight = one);

  /// [column][field]
  std::vector<std::vector<Expr>> initial_values();

  /// For each data set, on the grid.
  std::vector<State> guesses();

 private:
  Expr times(const Monomial& scale, Expr expr);
  Expr scaled_nonlinear(const Monomial& scale, Expr expr);
  void add_tangent(Expr residual, Expr factor, GridRow& row);

  Graph& graph_;
  const Model& model_;
  const RealForm& form_;
  const State* typical_;
  MakeReal make_real_;
  PullBack pull_back_;
};

}  // namespace spinfinity
