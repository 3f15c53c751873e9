#include "engine/linear/coupling.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

double port_count(const SlabOperator<double>& op) {
  double ports = 0;
  for (const Link<double>& link : op.links) ports += static_cast<double>(link.rows.size());
  return ports;
}

}  // namespace

double coupling_seconds(const SlabOperator<double>& op, std::size_t distinct) {
  constexpr double per_operation = 1e-9;
  const auto cells = static_cast<double>(op.cells.size());
  const double ports = port_count(op) / cells;
  const Extents& extents = op.layout.extents;
  const auto line = static_cast<double>(
      op.layout.fields * std::accumulate(extents.begin(), extents.end(), std::size_t{0}));
  // One solve for each port, and then dense blocks of ports, each of which meets two others.
  return per_operation *
         (2 * static_cast<double>(distinct * op.layout.block_size()) * line * ports +
          4 * cells * ports * ports * (ports + line));
}

double coupling_bytes(const SlabOperator<double>& op, std::size_t distinct) {
  const double ports = port_count(op);
  const auto cells = static_cast<double>(op.cells.size());
  const double responses = static_cast<double>(distinct * op.layout.block_size()) * ports / cells;
  // An entry of the small system is held as a triplet, in the matrix, and with fill in its factors.
  constexpr double bytes_per_entry = 100;
  return sizeof(double) * responses + bytes_per_entry * 2 * ports * ports / cells;
}

template <class Real>
SlabOperator<Real> alone(const CellOperator<Real>& cell) {
  CellOperator<Real> whole{cell.axes, cell.layout, cell.terms};
  whole.terms.insert(whole.terms.end(), cell.stand_ins.begin(), cell.stand_ins.end());
  return {cell.layout, {std::move(whole)}};
}

template <class Real>
CoupledFactorisation<Real>::CoupledFactorisation(
    const SlabOperator<Real>& op, std::vector<std::size_t> kinds,
    std::vector<std::unique_ptr<Factorisation<Real>>> factors, const Monitor& monitor)
    : op_(op), kinds_(std::move(kinds)), factors_(std::move(factors)) {
  find_ports();
  find_responses(monitor);
  if (!op.links.empty()) factor_links();
}

template <class Real>
void CoupledFactorisation<Real>::find_ports() {
  const Layout& layout = op_.layout;
  ports_.resize(layout.blocks);
  for (const Link<Real>& link : op_.links) {
    for (const std::size_t row : link.rows) {
      if (row < layout.on_grid())
        ports_[row / layout.block_size()].push_back(row % layout.block_size());
    }
  }
  first_ = {0};
  for (std::vector<std::size_t>& ports : ports_) {
    std::sort(ports.begin(), ports.end());
    first_.push_back(first_.back() + ports.size());
  }
}

template <class Real>
void CoupledFactorisation<Real>::find_responses(const Monitor& monitor) {
  const Layout& layout = op_.layout;
  responses_.resize(factors_.size());
  for (std::size_t cell = 0; cell < layout.blocks; ++cell) {
    std::vector<Real>& responses = responses_[kinds_[cell]];
    const std::vector<std::size_t>& ports = ports_[cell];
    if (!responses.empty() || ports.empty()) continue;
    monitor.report("domains", static_cast<double>(cell) / static_cast<double>(layout.blocks));
    responses.resize(ports.size() * layout.block_size());
    for (std::size_t p = 0; p < ports.size(); ++p)
      responses[p * layout.block_size() + ports[p]] = 1;
    factors_[kinds_[cell]]->solve(responses.data(), ports.size(), 0);
  }
  for (std::size_t s = 0; s < layout.scalars; ++s) {
    for (const Real& entry : op_.scalar_columns[s]) scalar_responses_.push_back(-entry);
  }
  spf_solve_report ignored{};
  if (layout.scalars > 0) solve_cells(scalar_responses_.data(), layout.scalars, ignored);
}

template <class Real>
void CoupledFactorisation<Real>::factor_links() {
  const Layout& layout = op_.layout;
  std::vector<typename SparseLu<Real>::Entry> entries;
  const auto add = [&](std::size_t row, std::size_t column, const Real& value) {
    if (value != 0) entries.push_back({row, column, value});
  };
  size_ = first_.back() + layout.scalars;
  std::size_t equation = 0;
  for (const Link<Real>& link : op_.links) {
    for (std::size_t r = 0; r < link.rows.size(); ++r, ++equation) {
      for (std::size_t s = 0; s < layout.scalars; ++s)
        add(equation, first_.back() + s, op_.scalar_columns[s][link.rows[r]]);
      std::size_t row = equation;
      for (std::size_t b = 0; b < link.blocks.size(); ++b) {
        const SparseBlock<Real>& block = link.blocks[b];
        const std::size_t cell = block.cell;
        if (b >= 2) {
          // The rest of a long sum is an unknown of its own, so that no row spans many cells.
          const double weight = std::max(block.norm(r), link.blocks[b - 1].norm(r));
          add(row, size_, weight > 0 ? weight : 1);
          add(size_, size_, weight > 0 ? -weight : -1);
          row = size_++;
        }
        for (std::size_t p = 0; p < ports_[cell].size(); ++p)
          add(row, first_[cell] + p,
              block.dot(r, &responses_[kinds_[cell]][p * layout.block_size()]));
        for (std::size_t s = 0; s < layout.scalars; ++s) {
          add(row, first_.back() + s,
              block.dot(r, &scalar_responses_[s * layout.size() + layout.offset(cell)]));
        }
      }
    }
  }
  links_ = std::make_unique<SparseLu<Real>>(size_, entries);
  if (links_->is_singular()) {
    throw Error(Status::numerical,
                "the system is singular: its boundary rows and the rows between its domains do not "
                "fix one solution");
  }
}

// Equal cells are solved together, as so many right-hand sides.
template <class Real>
void CoupledFactorisation<Real>::solve_cells(Real* vectors, std::size_t count,
                                             spf_solve_report& report) {
  const Layout& layout = op_.layout;
  const std::size_t size = layout.block_size();
  std::vector<std::vector<Real*>> members(factors_.size());
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t cell = 0; cell < layout.blocks; ++cell) {
      Real* own = vectors + k * layout.size() + layout.offset(cell);
      for (const std::size_t port : ports_[cell]) own[port] = 0;
      members[kinds_[cell]].push_back(own);
    }
  }
  std::vector<Real> batch;
  for (std::size_t kind = 0; kind < factors_.size(); ++kind) {
    batch.clear();
    for (const Real* own : members[kind]) batch.insert(batch.end(), own, own + size);
    const spf_solve_report found =
        factors_[kind]->solve(batch.data(), members[kind].size(), report.enough);
    report.iterations = std::max(report.iterations, found.iterations);
    report.tolerance = std::max(report.tolerance, found.tolerance);
    for (std::size_t k = 0; k < members[kind].size(); ++k)
      std::copy_n(&batch[k * size], size, members[kind][k]);
  }
}

template <class Real>
void CoupledFactorisation<Real>::correct(Real* vector, std::vector<Real> links) const {
  const Layout& layout = op_.layout;
  std::size_t equation = 0;
  for (const Link<Real>& link : op_.links) {
    for (std::size_t r = 0; r < link.rows.size(); ++r, ++equation) {
      for (const SparseBlock<Real>& block : link.blocks)
        links[equation] -= block.dot(r, vector + layout.offset(block.cell));
    }
  }
  links.resize(size_);
  links_->solve(links);
  const auto add = [](const Real& weight, const Real* response, std::size_t size, Real* to) {
    for (std::size_t k = 0; k < size; ++k) to[k] += weight * response[k];
  };
  std::vector<Real> sum(layout.block_size());
  for (std::size_t cell = 0; cell < layout.blocks; ++cell) {
    if (ports_[cell].empty()) continue;
    multiply(1, sum.size(), ports_[cell].size(), &links[first_[cell]],
             responses_[kinds_[cell]].data(), sum.data());
    add(1, sum.data(), sum.size(), vector + layout.offset(cell));
  }
  for (std::size_t s = 0; s < layout.scalars; ++s) {
    const Real& scalar = vector[layout.scalar(s)] = links[first_.back() + s];
    add(scalar, &scalar_responses_[s * layout.size()], layout.on_grid(), vector);
  }
}

template <class Real>
spf_solve_report CoupledFactorisation<Real>::solve(Real* vectors, std::size_t count,
                                                   double enough) {
  const std::size_t size = op_.layout.size();
  std::vector<std::vector<Real>> links(count);
  for (std::size_t k = 0; k < count; ++k) {
    for (const Link<Real>& link : op_.links) {
      for (const std::size_t row : link.rows) links[k].push_back(vectors[k * size + row]);
    }
  }
  spf_solve_report report{sizeof(spf_solve_report), 1, 0, enough / 100};
  solve_cells(vectors, count, report);
  for (std::size_t k = 0; links_ && k < count; ++k)
    correct(vectors + k * size, std::move(links[k]));
  if constexpr (!is_big<Real>) require_finite(vectors, count * size, name());
  return report;
}

template SlabOperator<double> alone(const CellOperator<double>&);
template SlabOperator<Big> alone(const CellOperator<Big>&);
template class CoupledFactorisation<double>;
template class CoupledFactorisation<Big>;

}  // namespace spinfinity
