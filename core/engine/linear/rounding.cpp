#include "engine/linear/rounding.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

using Values = OperatorTerm<double>::Values;

template <class Real>
LineMap<double> rounded(const LineMap<Real>& map) {
  return {map.matrix.template as<double>(), map.transposed.template as<double>()};
}

bool close(double a, double b) { return std::abs(a - b) <= 1e-15 * std::abs(a); }
bool close(const Values& a, const Values& b);
bool close(const OperatorTerm<double>& a, const OperatorTerm<double>& b);
bool close(const SparseBlock<double>& a, const SparseBlock<double>& b);
bool close(const Link<double>& a, const Link<double>& b);
bool close(const CellOperator<double>& a, const CellOperator<double>& b) {
  return nearly_equal(a, b);
}

template <class List>
bool all_close(const List& a, const List& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const auto& x, const auto& y) { return close(x, y); });
}

bool close(const Values& a, const Values& b) { return a && b ? all_close(*a, *b) : !a && !b; }

bool close(const OperatorTerm<double>& a, const OperatorTerm<double>& b) {
  return a.row == b.row && a.field == b.field && a.matrices == b.matrices &&
         close(a.scale, b.scale) && all_close(a.factors, b.factors) && close(a.mixed, b.mixed);
}

bool close(const SparseBlock<double>& a, const SparseBlock<double>& b) {
  return a.cell == b.cell && a.columns == b.columns && all_close(a.values, b.values);
}

bool close(const Link<double>& a, const Link<double>& b) { return all_close(a.blocks, b.blocks); }

}  // namespace

template <class Real>
const AxisMatrices<double>* Rounding::axis(const AxisMatrices<Real>& precise) {
  const auto [entry, is_new] = axes_.try_emplace(&precise);
  AxisMatrices<double>& known = entry->second;
  if (is_new) {
    known = {precise.present,
             precise.anchored,
             convert_all<double>(precise.nodes),
             {precise.to_chebyshev.matrix.template as<double>()}};
  }
  // An axis gains matrices as they are needed.
  for (std::size_t k = known.matrices.size(); k < precise.matrices.size(); ++k) {
    const AxisMatrix<Real>& matrix = precise.matrices[k];
    known.matrices.push_back(
        {rounded<Real>(matrix), matrix.derivative, matrix.edge, matrix.row_norms});
  }
  return &known;
}

template <class Real>
SlabOperator<double> Rounding::operator()(const SlabOperator<Real>& op) {
  if constexpr (std::is_same_v<Real, double>) {
    return op;
  } else {
    std::map<const void*, Values> known{{nullptr, nullptr}};
    const auto values = [&](const auto& precise) {
      const auto [entry, is_new] = known.try_emplace(precise.get());
      if (is_new)
        entry->second = std::make_shared<const std::vector<double>>(convert_all<double>(*precise));
      return entry->second;
    };
    const auto terms = [&](const std::vector<OperatorTerm<Real>>& precise) {
      std::vector<OperatorTerm<double>> list;
      for (const OperatorTerm<Real>& term : precise) {
        list.push_back({term.row,
                        term.field,
                        term.matrices,
                        static_cast<double>(term.scale),
                        {},
                        values(term.mixed)});
        std::transform(term.factors.begin(), term.factors.end(), list.back().factors.begin(),
                       values);
      }
      return list;
    };
    SlabOperator<double> result{op.layout};
    for (const CellOperator<Real>& cell : op.cells) {
      result.cells.push_back({{}, cell.layout, terms(cell.terms), terms(cell.stand_ins)});
      for (std::size_t k = 0; k < max_axes; ++k) result.cells.back().axes[k] = axis(*cell.axes[k]);
    }
    for (const Link<Real>& link : op.links) {
      std::vector<SparseBlock<double>>& blocks =
          result.links.emplace_back(Link<double>{link.rows, {}}).blocks;
      for (const SparseBlock<Real>& block : link.blocks)
        blocks.push_back(
            {block.cell, block.starts, block.columns, convert_all<double>(block.values)});
    }
    for (const std::vector<Real>& column : op.scalar_columns)
      result.scalar_columns.push_back(convert_all<double>(column));
    return result;
  }
}

bool nearly_equal(const CellOperator<double>& a, const CellOperator<double>& b) {
  return a.axes == b.axes && all_close(a.terms, b.terms) && all_close(a.stand_ins, b.stand_ins);
}

bool nearly_equal(const SlabOperator<double>& a, const SlabOperator<double>& b) {
  return a.layout.scalars == 0 && a.layout == b.layout && all_close(a.cells, b.cells) &&
         all_close(a.links, b.links);
}

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define INSTANTIATE(Real) \
  template SlabOperator<double> Rounding::operator()(const SlabOperator<Real>&);
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
