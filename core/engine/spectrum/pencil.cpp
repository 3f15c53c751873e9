#include "engine/spectrum/pencil.hpp"

#include <algorithm>

#include "engine/spectrum/ultraspherical.hpp"

namespace spinfinity {

template <class Real>
Segment<Real> Pencil<Real>::combined(const Line& line, const Weights& weights) {
  std::size_t first = line.empty() ? 0 : line[0].second.first;
  std::size_t end = first;
  for (const auto& entry : line) {
    first = std::min(first, entry.second.first);
    end = std::max(end, entry.second.end());
  }
  Segment<Real> sum{first, ComplexVector<Real>(end - first)};
  for (const auto& [part, own] : line)
    add_multiple(own.values.size(), weights[part], own.values.data(),
                 &sum.values[own.first - first]);
  return sum;
}

template <class Real>
std::vector<Segment<Real>> Pencil<Real>::matrix(const Weights& weights) const {
  std::vector<Segment<Real>> all;
  all.reserve(rows.size());
  for (const Line& line : rows) all.push_back(combined(line, weights));
  return all;
}

template <class Real>
ComplexVector<Real> Pencil<Real>::product(const std::vector<Line>& lines, const Weights& weights,
                                          const ComplexVector<Real>& x) {
  ComplexVector<Real> image(lines.size());
  for (std::size_t k = 0; k < lines.size(); ++k) {
    for (const auto& [part, own] : lines[k]) {
      if (!weights[part].is_zero()) image[k] += weights[part] * own.times(x);
    }
  }
  return image;
}

template <class Real>
class Pencils::Assembly {
 public:
  Assembly(Pencils& owner, const Degrees& degrees)
      : owner_(owner), degrees_(degrees), sums_(degrees.size()) {}

  void add(const PencilRow& row, bool is_imposed, std::vector<typename Pencil<Real>::Line>& lines) {
    // Where two faces meet, that of the earlier axis has all the degrees.
    Extents counts = degrees_.extents;
    for (const std::size_t axis : owner_.rows_.axes) {
      const std::size_t fewer =
          is_imposed && axis < row.axis ? owner_.rows_.given_up(row.domain, row.equation, axis) : 0;
      if (fewer >= counts[axis] && fewer > 0)
        refuse(row.origin, "the grid is too coarse to hold the boundary conditions; raise space.n");
      counts[axis] = axis == row.axis ? 1 : counts[axis] - fewer;
    }
    std::map<std::size_t, std::vector<Product>> products;
    for (const PencilShare& share : row.shares) {
      for (const PencilTerm& term : share.terms)
        add_products(row, share, term, counts, products[term.part]);
    }
    for_each_index(counts, [&](const Index& index, std::size_t /*offset*/) {
      typename Pencil<Real>::Line& line = lines.emplace_back();
      for (const auto& [part, list] : products) {
        for (const Product& product : list) add_row(product, index, first_space_axis, {}, nullptr);
        if (first_ < end_) line.emplace_back(part, take_row());
      }
    });
  }

 private:
  // A Kronecker product. An axis that the pencil lacks has no rows.
  struct Product {
    std::size_t domain, field;
    PerAxis<std::vector<Segment<Real>>> rows{};
  };

  const CoefficientSeries<Real>& series_of(const PencilRow& row, const PencilShare& share,
                                           const PencilTerm& term) {
    auto [entry, is_new] = std::get<Kept<Real>>(owner_.kept_).series.try_emplace(&term);
    if (is_new || entry->second.is_resolved != on_every_axis(true)) {
      Resolution most{};
      for (const std::size_t axis : owner_.rows_.axes)
        most[axis] = 2 * static_cast<int>(degrees_.extents[axis]) + 8;
      entry->second = coefficient_series<Real>(
          owner_.system_, share.domain, owner_.parts_.at(term.mixed), share.at, most, row.origin);
    }
    return entry->second;
  }

  // One for each degree of the coefficient along the later axes.
  void add_products(const PencilRow& row, const PencilShare& share, const PencilTerm& term,
                    const Extents& counts, std::vector<Product>& products) {
    const CoefficientSeries<Real>& series = series_of(row, share, term);
    const std::size_t first = owner_.rows_.axes.front();
    const std::size_t later = point_count(series.extents, first + 1);
    for (std::size_t offset = 0; offset < later; ++offset) {
      ComplexVector<Real> factor;
      for (std::size_t k = offset; k < series.values.size(); k += later)
        factor.push_back(series.values[k]);
      while (!factor.empty() && factor.back().is_zero()) factor.pop_back();
      if (factor.empty()) continue;
      Product& product = products.emplace_back(Product{share.domain, term.field});
      for (const std::size_t axis : owner_.rows_.axes) {
        if (axis != first) {
          factor.assign(index_of(series.extents, offset)[axis], {});
          factor.push_back({1, 0});
        }
        const LineOperator<Real> op{factor, term.orders[axis], degrees_.extents[axis]};
        if (share.integrated) {
          product.rows[axis] = {op.integral()};
        } else if (share.at[axis] != no_expr) {
          product.rows[axis] = {op.at(constant_value<Real>(owner_.system_.graph, share.at[axis]))};
        } else {
          product.rows[axis] = op.coefficients(row.order(axis), counts[axis]);
        }
      }
    }
  }

  // A null weight is 1.
  void add_row(const Product& product, const Index& row, std::size_t axis, Index degree,
               const Complex<Real>* weight) {
    if (product.rows[axis].empty()) return add_row(product, row, axis + 1, degree, weight);
    const Segment<Real>& own = product.rows[axis][row[axis]];
    const bool is_last = axis == owner_.rows_.axes.back();
    degree[axis] = own.first;
    const std::size_t start = degrees_.column(product.domain, product.field, degree);
    for (std::size_t k = 0; k < own.values.size(); ++k, ++degree[axis]) {
      if (own.values[k].is_zero()) continue;
      const Complex<Real> entry = weight != nullptr ? *weight * own.values[k] : own.values[k];
      if (!is_last) {
        add_row(product, row, axis + 1, degree, &entry);
        continue;
      }
      const std::size_t column = start - k * degrees_.fields;
      sums_[column] += entry;
      first_ = std::min(first_, column);
      end_ = std::max(end_, column + 1);
    }
  }

  Segment<Real> take_row() {
    Segment<Real> row{first_, ComplexVector<Real>(end_ - first_)};
    std::swap_ranges(row.values.begin(), row.values.end(), &sums_[first_]);
    first_ = sums_.size();
    end_ = 0;
    return row;
  }

  Pencils& owner_;
  Degrees degrees_;
  /// The row that is being summed, and the columns that it has reached.
  ComplexVector<Real> sums_;
  std::size_t first_ = sums_.size(), end_ = 0;
};

Pencils::Pencils(System& system, PencilRows rows) : system_(system), rows_(std::move(rows)) {
  ComplexSplitter split(system.graph);
  for (const auto* list : {&rows_.rows, &rows_.checks}) {
    for (const PencilRow& row : *list) {
      for (const PencilShare& share : row.shares) {
        for (const PencilTerm& term : share.terms) parts_[term.mixed] = split(term.mixed);
      }
    }
  }
}

Degrees Pencils::degrees(const Resolution& n) const {
  Degrees found{rows_.domains, rows_.fields};
  for (const std::size_t axis : rows_.axes) found.extents[axis] = n[axis] + 1;
  return found;
}

template <class Real>
const Pencil<Real>& Pencils::operator()(const Resolution& n) {
  auto& kept = std::get<Kept<Real>>(kept_);
  const Degrees layout = degrees(n);
  constexpr std::size_t most_kept = 12;
  if (is_big<Real>) kept = {};
  if (const auto known = kept.pencils.find(layout.extents); known != kept.pencils.end())
    return known->second;
  if (kept.pencils.size() >= most_kept) kept.pencils.erase(std::prev(kept.pencils.end()));
  Pencil<Real> pencil{layout};
  Assembly<Real> assembly(*this, layout);
  for (const PencilRow& row : rows_.rows) assembly.add(row, true, pencil.rows);
  for (const PencilRow& row : rows_.checks) assembly.add(row, false, pencil.checks);
  return kept.pencils[layout.extents] = std::move(pencil);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)       \
  template struct Pencil<Real>; \
  template const Pencil<Real>& Pencils::operator()<Real>(const Resolution&);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
