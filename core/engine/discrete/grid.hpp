#pragma once

#include <memory>

#include "engine/discrete/collocation.hpp"
#include "engine/lowering/system.hpp"
#include "engine/mesh/layout.hpp"

namespace spinfinity {

/// For each axis, n: a cell has n + 1 nodes along it. It is 0 for an axis that the problem lacks.
using Resolution = PerAxis<int>;

/// The nodes of every cell of a system. Inner domains share them; the outer two may differ.
template <class Real>
class Grid {
 public:
  using Cell = PerAxis<Collocation<Real>*>;

  Grid(const System& system, const Resolution& n);

  [[nodiscard]] Collocation<Real>& along(std::size_t axis, std::size_t interval = 0) const {
    return *lines_[axis][interval];
  }
  /// The same for each slab.
  [[nodiscard]] Cell cell(std::size_t domain) const;
  [[nodiscard]] Units<Real> nodes(std::size_t domain) const;
  /// Of one slab's unknowns, with no scalar.
  [[nodiscard]] Layout layout(std::size_t fields) const;

  /// The same nodes in space, with no time.
  [[nodiscard]] Grid slice() const;

 private:
  Extents intervals_;
  std::shared_ptr<Collocation<Real>> absent_ = std::make_shared<Collocation<Real>>();
  PerAxis<std::vector<std::shared_ptr<Collocation<Real>>>> lines_;
};

}  // namespace spinfinity
