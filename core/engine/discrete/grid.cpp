#include "engine/discrete/grid.hpp"

#include <numbers>

namespace spinfinity {
namespace {

// A node on a singular end moves a quarter of the way to the next. That close, its equation is
// nearly the condition of regularity, and the scheme is as stable as if that were imposed. With the
// node left out instead, cylindrical waves grow.
template <class Real>
std::vector<Real> off_the_ends(std::vector<Real> nodes, bool at_first, bool at_last) {
  const Real second = nodes[1];
  const Real last_but_one = nodes[nodes.size() - 2];
  if (at_first && nodes.front() == 0) nodes.front() = second / 4;
  if (at_last && nodes.back() == 1) nodes.back() = 1 - (1 - last_but_one) / 4;
  return nodes;
}

// In an evolution a wave that enters a domain with no node on its face grows. So the nodes' angles
// are stretched until there is one on each break and each closed end: Gauss nodes become Radau's or
// Lobatto's.
template <class Real>
std::vector<Real> onto_the_breaks(std::vector<Real> nodes, bool at_first, bool at_last) {
  if ((!at_first || nodes.front() == 0) && (!at_last || nodes.back() == 1)) return nodes;
  const auto angle = [](const Real& unit) { return std::acos(1 - 2 * static_cast<double>(unit)); };
  const double low = at_first ? angle(nodes.front()) : 0;
  const double high = at_last ? angle(nodes.back()) : std::numbers::pi;
  for (Real& node : nodes)
    node = (1 - std::cos(std::numbers::pi * ((angle(node) - low) / (high - low)))) / 2;
  return nodes;
}

// Dispersive waves grow unless the nodes that keep their equations lie symmetrically. So the second
// row of a lopsided end gets a node of its own.
template <class Real>
std::vector<Real> with_spare_node(std::vector<Real> nodes, const std::array<bool, 2>& lopsided) {
  if (lopsided[at_start]) nodes.insert(nodes.begin() + 1, (2 * nodes[0] + nodes[1]) / 3);
  if (lopsided[at_end]) nodes.insert(nodes.end() - 1, (2 * nodes.back() + nodes.end()[-2]) / 3);
  return nodes;
}

}  // namespace

template <class Real>
Grid<Real>::Grid(const System& system, const Resolution& n) : intervals_(system.mesh.extents()) {
  intervals_[time_axis] = 1;
  lines_.fill({absent_});
  for (const Axis& axis : system.model->axes) {
    const auto lopsided =
        n[axis.index] > 2 ? system.lopsided_ends[axis.index] : std::array<bool, 2>{};
    const std::vector<Real> nodes =
        basis_nodes<Real>(system.graph, *axis.basis.plugin, axis.basis_formulas,
                          n[axis.index] - (lopsided[at_start] || lopsided[at_end] ? 1 : 0));
    const std::size_t count = intervals_[axis.index];
    auto& line = lines_[axis.index] = {};
    const std::array<bool, 2>& singular = system.singular_ends[axis.index];
    const std::array<bool, 2>& closed = system.closed_ends[axis.index];
    const bool evolves = system.model->time() != nullptr;
    for (std::size_t k = 0; k < count; ++k) {
      const bool first = k == 0 && !axis.periodic;
      const bool last = k + 1 == count && !axis.periodic;
      // The inner domains share one grid.
      if (k > 1 && !last) {
        line.push_back(line.back());
        continue;
      }
      line.push_back(std::make_shared<Collocation<Real>>(
          with_spare_node(off_the_ends(onto_the_breaks(nodes, first ? closed[at_start] : evolves,
                                                       last ? closed[at_end] : evolves),
                                       first && singular[at_start], last && singular[at_end]),
                          lopsided),
          axis.role == Role::time));
    }
  }
}

template <class Real>
typename Grid<Real>::Cell Grid<Real>::cell(std::size_t domain) const {
  const Index index = index_of(intervals_, domain);
  Cell lines{};
  for (std::size_t axis = 0; axis < max_axes; ++axis) lines[axis] = &along(axis, index[axis]);
  return lines;
}

template <class Real>
Units<Real> Grid<Real>::nodes(std::size_t domain) const {
  const Cell lines = cell(domain);
  Units<Real> units;
  for (std::size_t axis = 0; axis < max_axes; ++axis) units[axis] = lines[axis]->nodes;
  return units;
}

template <class Real>
Layout Grid<Real>::layout(std::size_t fields) const {
  Layout layout{point_count(intervals_), fields};
  for (std::size_t axis = 0; axis < max_axes; ++axis) layout.extents[axis] = along(axis).points();
  return layout;
}

template <class Real>
Grid<Real> Grid<Real>::slice() const {
  Grid in_space = *this;
  in_space.lines_[time_axis] = {absent_};
  return in_space;
}

#define INSTANTIATE(Real) template class Grid<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
