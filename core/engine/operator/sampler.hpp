#pragma once

#include "engine/operator/system.hpp"
#include "foundation/expression/evaluation.hpp"

namespace spinfinity {

/// A value that is not finite, and has no limit, at a node.
struct NotFinite {
  /// The node, in the equation's coordinates, with 0 for one that it lacks.
  double time, space;
  Origin origin;
};

/// Evaluates a system's expressions over a grid of one slab: time down, space across.
template <class Real>
class Sampler {
 public:
  /// `given` binds the symbols of sub-problems.
  Sampler(const System& system, const Slab& slab, std::vector<Real> time_units,
          std::vector<Real> space_units, bool doubt = false,
          std::function<Matrix<Real>(const Symbol&)> given = {});
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;

  /// Where the formula fails, as at 0/0, it takes the limit. Where there is none it leaves NaN.
  const Matrix<Real>& operator()(Expr expr);

  /// The same, but throws NotFinite, unless the fault lies in a column that is `unused`.
  const Matrix<Real>& finite(Expr expr, const Origin& origin,
                             std::span<const std::size_t> unused = {});

  /// The equation's coordinates.
  double time_at(std::size_t i);
  double space_at(std::size_t i, std::size_t j);

 private:
  Real limit(Expr expr, std::size_t i, std::size_t j);

  const System& system_;
  const Slab& slab_;
  Matrix<Real> time_units_, space_units_;
  bool doubt_;
  Evaluation<Real> evaluation_;
  NodeMap checked_;
  std::deque<Matrix<Real>> repaired_;
};

}  // namespace spinfinity
