#include "engine/linear/exported_operator.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

const double* data_of(const OperatorTerm<double>::Values& values) {
  return values ? values->data() : nullptr;
}

}  // namespace

ExportedOperator::ExportedOperator(SlabOperator<double> op, std::size_t right_sides,
                                   unsigned threads, const Monitor& monitor)
    : monitor_(monitor), op_(std::move(op)) {
  for (std::size_t index = 0; index < max_axes; ++index) export_axis(index);
  export_terms();
  export_border();
  fill_table(right_sides, threads);
}

void ExportedOperator::export_axis(std::size_t index) {
  const AxisMatrices<double>& axis = *op_.cells[0].axes[index];
  if (!axis.present) return;
  ExportedAxis& out = axes_[index];
  out.matrices.reserve(axis.matrices.size());
  for (const AxisMatrix<double>& each : axis.matrices) {
    const double* entries = each.matrix.empty() ? nullptr : each.matrix.values.data();
    out.pointers.push_back(&out.matrices.emplace_back(
        spf_matrix{sizeof(spf_matrix), each.derivative, each.edge, entries}));
  }
  out.table = {sizeof(spf_axis),    index == time_axis ? SPF_TIME : SPF_SPACE,
               axis.anchored,       axis.points(),
               axis.nodes.data(),   out.pointers.size(),
               out.pointers.data(), axis.to_chebyshev.matrix.values.data()};
  axis_pointers_.push_back(&out.table);
}

void ExportedOperator::export_terms() {
  const CellOperator<double>& cell = op_.cells[0];
  terms_.resize(cell.terms.size());
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const OperatorTerm<double>& term = cell.terms[k];
    ExportedTerm& out = terms_[k];
    std::size_t count = 0;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (!cell.axes[axis]->present) continue;
      out.factors[count] = {sizeof(spf_factor), term.matrices[axis], data_of(term.factors[axis])};
      out.pointers[count] = &out.factors[count];
      ++count;
    }
    out.table = {sizeof(spf_term),    term.row,           term.field, term.scale,
                 out.pointers.data(), data_of(term.mixed)};
    term_pointers_.push_back(&out.table);
  }
}

// The only links of one cell are the conditions of its scalars.
void ExportedOperator::export_border() {
  const Layout& layout = op_.layout;
  scalar_rows_.resize(layout.scalars * layout.size());
  for (std::size_t s = 0; s < layout.scalars; ++s) {
    const double* column = op_.scalar_columns[s].data();
    scalar_columns_.insert(scalar_columns_.end(), column, column + layout.on_grid());
    for (const SparseBlock<double>& block : op_.links[s].blocks)
      block.add_row(0, &scalar_rows_[s * layout.size()]);
    for (std::size_t r = 0; r < layout.scalars; ++r)
      scalar_rows_[r * layout.size() + layout.scalar(s)] = column[layout.scalar(r)];
  }
}

void ExportedOperator::fill_table(std::size_t right_sides, unsigned threads) {
  table_ = {
      .size = sizeof(spf_operator),
      .axis_count = axis_pointers_.size(),
      .axes = axis_pointers_.data(),
      .field_count = op_.layout.fields,
      .scalar_count = op_.layout.scalars,
      .unknown_count = op_.layout.size(),
      .term_count = term_pointers_.size(),
      .terms = term_pointers_.data(),
      .scalar_columns = scalar_columns_.data(),
      .scalar_rows = scalar_rows_.data(),
      .threads = threads,
      .host = this,
      .apply = [](const spf_operator* table, const double* x, double* y) noexcept -> spf_status {
        try {
          std::fill_n(y, table->unknown_count, 0.0);
          static_cast<ExportedOperator*>(table->host)->op_.add_product(x, y);
          return SPF_OK;
        } catch (const std::bad_alloc&) {
          return SPF_SYSTEM;
        }
      },
      .dense =
          [](const spf_operator* table, double* matrix) {
            write_dense(static_cast<ExportedOperator*>(table->host)->op_, matrix);
          },
      .multiply = multiply_strided,
      .progress = [](const spf_operator* table, double fraction) noexcept -> std::int32_t {
        try {
          static_cast<ExportedOperator*>(table->host)->monitor_.report("solving", fraction);
          return 0;
        } catch (...) {
          return 1;
        }
      },
      .right_sides = right_sides};
}

}  // namespace spinfinity
