#include "engine/discrete/cell_assembly.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

std::vector<std::size_t> all_but(const std::vector<std::size_t>& nodes, std::size_t count) {
  std::vector<std::size_t> others;
  for (std::size_t node = 0; node < count; ++node) {
    if (std::find(nodes.begin(), nodes.end(), node) == nodes.end()) others.push_back(node);
  }
  return others;
}

}  // namespace

template <class Real>
CellAssembly<Real>::CellAssembly(const System& system, const Grid<Real>& grid, std::size_t slab,
                                 std::size_t domain, bool other_fit)
    : system_(system),
      domain_(system.domains[domain]),
      geometry_(system.cell(slab, domain)),
      lines_(grid.cell(domain)),
      layout_{1, system.form.fields, grid.layout(0).extents},
      other_fit_(other_fit),
      sampler_(geometry_, grid.nodes(domain), other_fit),
      replaced_(layout_.fields) {
  for (const PlacedRow& placed : domain_.placed) {
    if (!system.holds_in(placed.row, slab)) continue;
    const Slot& slot = placed.slot;
    std::vector<std::size_t>& nodes = replaced_[slot.equation][slot.axis];
    if (nodes.size() + 1 >= layout_.extents[slot.axis]) {
      refuse(placed.row.origin, "the grid is too coarse to hold the boundary conditions; raise " +
                                    system.model->axis(slot.axis)->key + ".n");
    }
    nodes.push_back(node_of(slot));
  }
  for (std::size_t e = 0; e < layout_.fields; ++e)
    pieces_.push_back({&domain_.equations[e], e, replaced_[e], &sampler_});
  for (const PlacedRow& placed : domain_.placed) {
    if (!placed.stand_in.empty() || !system.holds_in(placed.row, slab)) continue;
    pieces_.push_back({&placed.row.shares[0].row, placed.slot.equation, left_out_by(placed.slot),
                       &on_face(placed.slot), &placed.slot});
  }
  for (const Mixture& mixture : domain_.mixtures) {
    pieces_.push_back({&domain_.equations[mixture.replaced.equation], mixture.equation,
                       left_out_by(mixture), &sampler_, nullptr, mixture.weight});
  }
  for (const Piece& piece : pieces_) {
    if (piece.row->nonlinear == zero) continue;
    Units<Real> units;
    if (piece.face != nullptr)
      units[piece.face->axis] = {Real(piece.face->side == at_start ? 0 : 1)};
    iterates_.try_emplace(piece.sampler, system, grid, domain, *piece.sampler, std::move(units));
  }
}

template <class Real>
std::size_t CellAssembly<Real>::node_of(const Slot& slot) const {
  return slot.side == at_start ? slot.inset : layout_.extents[slot.axis] - 1 - slot.inset;
}

template <class Real>
NodeSet CellAssembly<Real>::left_out_by(const Slot& slot) const {
  NodeSet left_out;
  std::copy_n(replaced_[slot.equation].begin(), slot.axis, left_out.begin());
  left_out[slot.axis] = all_but({node_of(slot)}, layout_.extents[slot.axis]);
  return left_out;
}

// A mixture keeps clear of the other faces, whose rows it would spoil.
template <class Real>
NodeSet CellAssembly<Real>::left_out_by(const Mixture& mixture) const {
  NodeSet left_out;
  for (const PlacedRow& placed : domain_.placed)
    left_out[placed.slot.axis].push_back(node_of(placed.slot));
  const Slot& slot = mixture.replaced;
  left_out[slot.axis] = all_but({node_of(slot)}, layout_.extents[slot.axis]);
  return left_out;
}

template <class Real>
NodeSet CellAssembly<Real>::nodes_of(const Slot& slot) const {
  NodeSet nodes = left_out_by(slot);
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    nodes[axis] = all_but(nodes[axis], layout_.extents[axis]);
  return nodes;
}

template <class Real>
Sampler<Real>& CellAssembly<Real>::on_face(const Slot& slot) {
  std::unique_ptr<Sampler<Real>>& sampler = faces_[slot.axis][slot.side];
  if (!sampler) {
    Units<Real> units;
    for (std::size_t axis = 0; axis < max_axes; ++axis) units[axis] = lines_[axis]->nodes;
    units[slot.axis] = {Real(slot.side == at_start ? 0 : 1)};
    sampler = std::make_unique<Sampler<Real>>(geometry_, std::move(units), other_fit_);
  }
  return *sampler;
}

// The matrix whose row at the slot's node is the derivative on one side.
template <class Real>
std::size_t CellAssembly<Real>::matrix_on_face(const Slot& slot, int order, Side side) {
  Collocation<Real>& line = *lines_[slot.axis];
  const bool is_node = line.nodes[node_of(slot)] == (side == at_start ? 0 : 1);
  return line.matrix(order, is_node ? 0 : side == at_start ? SPF_START : SPF_END);
}

template <class Real>
typename CellAssembly<Real>::Values CellAssembly<Real>::line(const Array<Real>& values,
                                                             std::size_t axis,
                                                             const NodeSet& left_out) const {
  std::vector<Real> along = values.values;
  along.resize(layout_.extents[axis], values.values[0]);
  for (const std::size_t node : left_out[axis]) along[node] = 0;
  return std::make_shared<const std::vector<Real>>(std::move(along));
}

template <class Real>
std::vector<Real> CellAssembly<Real>::over_cell(const Array<Real>& values,
                                                const NodeSet& left_out) const {
  std::vector<Real> all = values.spread(layout_.extents);
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    const std::size_t step = point_count(layout_.extents, axis + 1);
    for (const std::size_t node : left_out[axis]) {
      for (std::size_t at = node * step; at < all.size(); at += step * layout_.extents[axis])
        std::fill_n(&all[at], step, Real(0));
    }
  }
  return all;
}

template <class Real>
OperatorTerm<Real> CellAssembly<Real>::bare_term(const Piece& piece, std::size_t field,
                                                 const Orders& orders) {
  OperatorTerm<Real> built{piece.equation, field, {}, piece.weight};
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    built.matrices[axis] = piece.face != nullptr && piece.face->axis == axis
                               ? matrix_on_face(*piece.face, orders[axis], piece.face->side)
                               : lines_[axis]->matrix(orders[axis]);
  }
  return built;
}

template <class Real>
OperatorTerm<Real> CellAssembly<Real>::make_term(const Piece& piece, const Term& term) {
  const auto sample = [&](Expr expr) -> const Array<Real>& {
    return piece.sampler->finite(expr, piece.row->origin, piece.left_out);
  };
  OperatorTerm<Real> built = bare_term(piece, term.field, term.orders);
  built.scale *= sample(term.scale).values[0];
  PerAxis<Expr> factors = term.factors;
  if (term.mixed != one) {
    // On a face, what mixes two coordinates varies along only one.
    const Array<Real>& values = sample(term.mixed);
    const std::size_t axis = fastest_axis(values.extents);
    if (values.values.size() > values.extents[axis] || !lines_[axis]->present) {
      built.mixed = std::make_shared<const std::vector<Real>>(over_cell(values, piece.left_out));
      return built;
    }
    factors[axis] = term.mixed;
  }
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (!piece.left_out[axis].empty() || (piece.face != nullptr && factors[axis] != one) ||
        (term.mixed != one && factors[axis] != one)) {
      built.factors[axis] = line(sample(factors[axis]), axis, piece.left_out);
    } else if (factors[axis] != one) {
      Values& values = shared_[factors[axis]];
      if (!values) values = line(sample(factors[axis]), axis, piece.left_out);
      built.factors[axis] = values;
    }
  }
  return built;
}

template <class Real>
CellOperator<Real> CellAssembly<Real>::make_operator() {
  CellOperator<Real> op{.layout = layout_};
  std::copy(lines_.begin(), lines_.end(), op.axes.begin());
  for (const Piece& piece : pieces_) {
    for (const Term& term : piece.row->terms) {
      if (!term.is_typical) op.terms.push_back(make_term(piece, term));
    }
  }
  op.sort_terms();
  for (const PlacedRow& placed : domain_.placed) {
    if (placed.stand_in.empty()) continue;
    const NodeSet left_out = left_out_by(placed.slot);
    OperatorTerm<Real> term{placed.slot.equation, 0, {}, 0};
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (!left_out[axis].empty())
        term.factors[axis] = line(Array<Real>::single(1), axis, left_out);
    }
    for (const Trace& trace : placed.stand_in) {
      term.field = trace.field;
      term.scale = trace.weight;
      term.matrices[placed.slot.axis] = matrix_on_face(placed.slot, trace.order, trace.side);
      op.stand_ins.push_back(term);
    }
  }
  return op;
}

template <class Real>
void CellAssembly<Real>::add(const std::function<Expr(const GridRow&)>& expression, Real* target) {
  for (const Piece& piece : pieces_) {
    const Expr expr = expression(*piece.row);
    if (expr != zero)
      add_values(piece, piece.sampler->finite(expr, piece.row->origin, piece.left_out), target);
  }
}

template <class Real>
void CellAssembly<Real>::add_values(const Piece& piece, const Array<Real>& values,
                                    Real* target) const {
  std::vector<Real> all = over_cell(values, piece.left_out);
  Real* row = target + layout_.offset(0, piece.equation);
  for (std::size_t k = 0; k < all.size(); ++k)
    row[k] += piece.weight == 1 ? all[k] : all[k] *= piece.weight;
}

template <class Real>
void CellAssembly<Real>::add_nonlinear(const Iterate<Real>& iterate, Real* target) {
  for (auto& entry : iterates_) entry.second.move_to(iterate);
  for (const Piece& piece : pieces_) {
    if (piece.row->nonlinear != zero)
      add_values(piece, iterates_.at(piece.sampler)(piece.row->nonlinear), target);
  }
}

template <class Real>
void CellAssembly<Real>::add_slopes(CellOperator<Real>& op,
                                    const std::function<Real*(std::size_t)>& column) {
  const std::size_t fastest = fastest_axis(layout_.extents);
  const bool is_a_line = layout_.extents[fastest] == layout_.points();
  for (const Piece& piece : pieces_) {
    for (const auto& [unknown, slope] : piece.row->slopes) {
      const Array<Real> values = iterates_.at(piece.sampler).slope(slope);
      if (unknown.kind == Symbol::scalar) {
        add_values(piece, values, column(unknown.index));
        continue;
      }
      OperatorTerm<Real>& term =
          op.terms.emplace_back(bare_term(piece, unknown.index, unknown.orders));
      (is_a_line ? term.factors[fastest] : term.mixed) =
          std::make_shared<const std::vector<Real>>(over_cell(values, piece.left_out));
    }
  }
  op.sort_terms();
}

#define INSTANTIATE(Real) template class CellAssembly<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
