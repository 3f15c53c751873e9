#include "engine/discrete/solved_rows.hpp"

#include <utility>

#include "engine/lowering/time_order.hpp"

namespace spinfinity {

LoweredRows::LoweredRows(const System& system, std::span<const Named> expressions)
    : graph(system.graph), count(expressions.size()) {
  const Model& model = *system.model;
  std::vector<Named> stated(expressions.begin(), expressions.end());
  for (Named& each : stated) each.value = without_time_derivatives(graph, model, each.value);
  for (const Domain& domain : system.domains) {
    RowLowering lowering(graph, model, system.form, domain.places);
    std::vector<GridRow>& own = rows.emplace_back();
    for (std::size_t copy = 0; copy < system.form.copies; ++copy) {
      for (const Named& each : stated)
        own.push_back(lowering(each.value, copy, Scaling::none, each.origin));
    }
  }
}

template <class Real>
SolvedRows<Real>::SolvedRows(const System& system, const LoweredRows& lowered, const Part& part,
                             const Extents& terms, Units<Real> units)
    : system_(system),
      lowered_(lowered),
      part_(part),
      layout_{part.sets * part.components, part.fields.size(), terms},
      units_(std::move(units)),
      series_(terms, units_) {}

template <class Real>
Sampler<Real>& SolvedRows<Real>::enter(std::size_t cell) {
  const std::size_t domains = system_.domains.size();
  cell_ = cell;
  derivatives_.clear();
  return sampler_.emplace(CellGeometry{lowered_.graph, system_.mesh.slabs[cell / domains],
                                       system_.domains[cell % domains].places},
                          units_);
}

template <class Real>
const std::vector<Real>& SolvedRows<Real>::derivative(std::size_t field, const Orders& orders) {
  std::vector<Real>& known = derivatives_[{field, orders}];
  if (known.empty()) {
    const std::size_t fields = system_.model->fields.size();
    const std::size_t first = layout_.offset(column_ * system_.form.copies + field / fields,
                                             layout_.fields - fields + field % fields);
    std::vector<Real> store;
    const std::span<const Real> values = series_(
        read_numbers(part_.cells[cell_].coefficients, first, layout_.points(), store), orders);
    known.assign(values.begin(), values.end());
  }
  return known;
}

template <class Real>
Real SolvedRows<Real>::scalar(std::size_t index) const {
  const std::size_t unknown = system_.model->scalars.size();
  const std::size_t block = column_ * system_.form.copies + index / unknown;
  return read_number<Real>(part_.scalars, block * part_.scalar_names.size() + index % unknown);
}

template <class Real>
std::vector<Real> SolvedRows<Real>::nonlinear_part(Expr expr) {
  Evaluation<Real> at(lowered_.graph, [this](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
    return symbol.kind == Symbol::scalar
               ? Array<Real>::single(scalar(symbol.index))
               : Array<Real>{extents(), derivative(symbol.index, symbol.orders)};
  });
  at.known = [this](Expr known) -> const Array<Real>& { return (*sampler_)(known); };
  return at(expr).spread(extents());
}

template <class Real>
void SolvedRows<Real>::add_term(const Term& term, std::vector<Real>& sum) {
  Sampler<Real>& at = *sampler_;
  const std::vector<Real>& values = derivative(term.field, term.orders);
  const Extents& extents = series_.extents();
  const std::size_t fastest = fastest_axis(extents);
  const Expr varying = term.mixed != one ? term.mixed : term.factors[fastest];
  const Array<Real>& along = at(varying);
  const std::size_t step = along.extents[fastest] > 1 ? 1 : 0;
  for_each_index(extents, fastest, [&](const Index& index, std::size_t offset) {
    Real weight = at(term.scale).values[0];
    for (std::size_t axis = 0; axis < fastest; ++axis) weight *= at(term.factors[axis]).at(index);
    const Real* line = &along.at(index);
    if (step == 0) weight *= *line;
    if constexpr (std::is_same_v<Real, double>) {
      add_scaled(extents[fastest], weight, step > 0 ? line : nullptr, &values[offset],
                 &sum[offset]);
    } else {
      for (std::size_t j = 0; j < extents[fastest]; ++j)
        sum[offset + j] += (step > 0 ? weight * line[j] : weight) * values[offset + j];
    }
  });
}

template <class Real>
std::vector<Real> SolvedRows<Real>::operator()(std::size_t row, std::size_t column) {
  if (std::exchange(column_, column) != column) derivatives_.clear();
  const GridRow& lowered = lowered_.rows[cell_ % system_.domains.size()][row];
  Sampler<Real>& at = *sampler_;
  std::vector<Real> sum = at(lowered.source(column)).spread(extents());
  const auto add = [&](const Real& weight, const std::vector<Real>& values) {
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += weight * values[k];
  };
  for (std::size_t s = 0; s < system_.form.scalars; ++s)
    add(scalar(s), at(lowered.scalar_coefficients[s]).spread(extents()));
  if (lowered.nonlinear != zero) add(1, nonlinear_part(lowered.nonlinear));
  for (const Term& term : lowered.terms) add_term(term, sum);
  return sum;
}

template class SolvedRows<double>;
template class SolvedRows<Big>;

}  // namespace spinfinity
