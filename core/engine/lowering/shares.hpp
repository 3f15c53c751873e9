// A row at a face, a break or a point, or with integrals, as the shares of the domains in it.
#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// residual = rest + jump(jumping) + integral(integrand), with each weight taken inside. Where
/// it is not linear in a jump or an integral, that stays in the rest.
struct SplitRow {
  Expr rest = zero, jumping = zero, integrand = zero;
};

/// `at_place` puts a weight at the row's place, so that it is the same in every share.
SplitRow split_row(Graph& graph, Expr residual, const std::function<Expr(Expr)>& at_place);

/// A face of a domain along an axis, or a point inside it.
struct Site {
  std::size_t domain;
  Expr unit;
};

/// A row along `axis` that is at one site, or between two: the lower side and then the upper.
/// There, what stands outside a jump is the mean of the two sides.
SummedRow lower_at(System& system, const Row& row, std::size_t axis, std::span<const Site> sites,
                   std::size_t copy, Scaling scaling);

/// The same at the row's own place, on the line of domains along its axis that begins with `first`.
SummedRow lower_summed(System& system, const Row& row, std::size_t first, std::size_t copy,
                       Scaling scaling);

}  // namespace spinfinity
