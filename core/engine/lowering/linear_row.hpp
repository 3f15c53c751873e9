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
};

/// terms + scalar coefficients * scalars + source = 0
struct LinearRow {
  std::vector<Term> terms{};
  std::vector<Expr> scalar_coefficients{};
  /// One for each column, or one for all.
  std::vector<Expr> sources{};
  Origin origin{};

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
  /// `graph` is a copy of the model's, and `places` are the domain's.
  RowLowering(Graph& graph, const Model& model, const RealForm& form, const PerAxis<Expr>& places)
      : graph_(graph),
        model_(model),
        form_(form),
        make_real_(graph, model, form),
        pull_back_(graph, model.time(), places) {}

  /// One of the real copies of a residual that holds no jump and no integral. `weight` is a
  /// function of the units that multiplies it.
  LinearRow operator()(Expr residual, std::size_t copy, Scaling scaling, const Origin& origin,
                       Expr weight = one);

  /// [column][field]
  std::vector<std::vector<Expr>> initial_values();

 private:
  Expr times(const Monomial& scale, Expr expr);

  Graph& graph_;
  const Model& model_;
  const RealForm& form_;
  MakeReal make_real_;
  PullBack pull_back_;
};

}  // namespace spinfinity
