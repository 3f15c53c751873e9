#include "engine/solver/exported_operator.hpp"

#include <algorithm>
#include <map>

namespace spinfinity {
namespace {

using Values = OperatorTerm<double>::Values;

const double* data_of(const Values& values) { return values ? values->data() : nullptr; }

template <class Real>
const double* in_double(const std::vector<Real>& values, std::vector<double>& store) {
  if constexpr (std::is_same_v<Real, double>) {
    return values.data();
  } else {
    return (store = convert_all<double>(values)).data();
  }
}

bool close(double a, double b) { return std::abs(a - b) <= 1e-15 * std::abs(a); }

bool close(const std::vector<double>& a, const std::vector<double>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return close(x, y); });
}

bool close(const Values& a, const Values& b) { return a && b ? close(*a, *b) : !a && !b; }

}  // namespace

template <class Real>
ExportedOperator::ExportedOperator(const Operator<Real>& op, const Axis<Real>& time,
                                   const Axis<Real>& space, unsigned threads,
                                   const Monitor& monitor)
    : monitor_(monitor) {
  op_ = {op.time_points,
         op.space_points,
         export_axis(time, SPF_TIME),
         export_axis(space, SPF_SPACE),
         op.fields,
         op.scalars,
         {},
         convert_all<double>(op.scalar_columns),
         convert_all<double>(op.scalar_rows)};
  if constexpr (std::is_same_v<Real, double>) {
    op_.terms = op.terms;
  } else {
    std::map<const void*, Values> known{{nullptr, nullptr}};
    const auto rounded = [&](const auto& values) {
      auto [entry, is_new] = known.try_emplace(values.get());
      if (is_new)
        entry->second = std::make_shared<const std::vector<double>>(convert_all<double>(*values));
      return entry->second;
    };
    for (const OperatorTerm<Real>& term : op.terms) {
      op_.terms.push_back({term.row, term.field, term.time_matrix, term.space_matrix,
                           static_cast<double>(term.scale), rounded(term.time), rounded(term.space),
                           rounded(term.mixed)});
    }
  }
  export_terms(time.present(), space.present());
  fill_table(threads);
}

template <class Real>
const std::vector<AxisMatrix<double>>* ExportedOperator::export_axis(const Axis<Real>& axis,
                                                                     int role) {
  ExportedAxis& out = axes_[role == SPF_TIME ? 0 : 1];
  const std::vector<AxisMatrix<double>>* matrices = &out.rounded;
  if constexpr (std::is_same_v<Real, double>) {
    matrices = &axis.matrices();
  } else {
    for (const AxisMatrix<Real>& matrix : axis.matrices()) {
      out.rounded.push_back({matrix.derivative, matrix.edge, matrix.entries.template as<double>(),
                             matrix.transposed.template as<double>(), matrix.row_norms});
    }
  }
  out.matrices.reserve(matrices->size());
  for (const AxisMatrix<double>& matrix : *matrices) {
    const double* entries = matrix.entries.empty() ? nullptr : matrix.entries.values.data();
    out.pointers.push_back(&out.matrices.emplace_back(
        spf_matrix{sizeof(spf_matrix), matrix.derivative, matrix.edge, entries}));
  }
  out.table = {sizeof(spf_axis),
               role,
               axis.anchored(),
               axis.points(),
               in_double(axis.nodes(), out.nodes),
               out.pointers.size(),
               out.pointers.data(),
               in_double(axis.to_chebyshev().values, out.to_chebyshev)};
  if (axis.present()) axis_pointers_.push_back(&out.table);
  return matrices;
}

void ExportedOperator::export_terms(bool has_time, bool has_space) {
  terms_.resize(op_.terms.size());
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const OperatorTerm<double>& term = op_.terms[k];
    ExportedTerm& out = terms_[k];
    out.factors = {{{sizeof(spf_factor), term.time_matrix, data_of(term.time)},
                    {sizeof(spf_factor), term.space_matrix, data_of(term.space)}}};
    out.pointers = {&out.factors[has_time ? 0 : 1], &out.factors[1]};
    const Values& absent = !has_time ? term.time : !has_space ? term.space : Values();
    out.table = {sizeof(spf_term),    term.row,
                 term.field,          term.scale * (absent ? absent->front() : 1),
                 out.pointers.data(), data_of(term.mixed)};
    term_pointers_.push_back(&out.table);
  }
}

void ExportedOperator::fill_table(unsigned threads) {
  table_ = {
      .size = sizeof(spf_operator),
      .axis_count = axis_pointers_.size(),
      .axes = axis_pointers_.data(),
      .field_count = op_.fields,
      .scalar_count = op_.scalars,
      .unknown_count = op_.unknowns(),
      .term_count = term_pointers_.size(),
      .terms = term_pointers_.data(),
      .scalar_columns = op_.scalar_columns.data(),
      .scalar_rows = op_.scalar_rows.data(),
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
      }};
}

bool nearly_equal(const Operator<double>& a, const Operator<double>& b) {
  const auto same = [](const OperatorTerm<double>& x, const OperatorTerm<double>& y) {
    return close(x.scale, y.scale) && close(x.time, y.time) && close(x.space, y.space) &&
           close(x.mixed, y.mixed);
  };
  return a.scalars == 0 && b.scalars == 0 &&
         std::equal(a.terms.begin(), a.terms.end(), b.terms.begin(), b.terms.end(), same);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                               \
  template ExportedOperator::ExportedOperator(const Operator<Real>&, const Axis<Real>&, \
                                              const Axis<Real>&, unsigned, const Monitor&);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
