#include "engine/spectrum/profile_lu.hpp"

#include <algorithm>
#include <numeric>

#include "foundation/support/error.hpp"

namespace spinfinity {

template <class Real>
ProfileLu<Real>::ProfileLu(std::vector<Segment<Real>> rows) : rows_(std::move(rows)) {
  const std::size_t size = rows_.size();
  scales_.reserve(size);
  pivots_.reserve(size);
  ends_.reserve(size);
  for (const Segment<Real>& row : rows_) {
    scales_.push_back(1 / std::max(largest_size(row.values), 1e-300));
    ends_.push_back(row.end());
  }
  std::vector<std::size_t> waiting(size);
  std::iota(waiting.begin(), waiting.end(), 0);
  std::ranges::sort(waiting, std::greater<>(), [&](std::size_t row) { return rows_[row].first; });
  std::vector<std::size_t> open;
  for (std::size_t column = 0; column < size; ++column) {
    for (; !waiting.empty() && rows_[waiting.back()].first <= column; waiting.pop_back())
      open.push_back(waiting.back());
    if (open.empty()) throw Error(Status::numerical, "the rows are singular for every eigenvalue");
    for (const std::size_t row : open) {
      if (rows_[row].end() <= column) rows_[row].values.resize(column + 1 - rows_[row].first);
    }
    Segment<Real>& pivot = rows_[pivots_.emplace_back(take_pivot(column, open))];
    Complex<Real>* const head = &pivot.values[column - pivot.first];
    // A row that is all zero has no size of its own.
    const double row_size = 1 / scales_[pivots_.back()];
    const double tiny =
        std::max(epsilon<Real>() * 1e-8 * (row_size > 1e-290 ? row_size : 1e-30), 1e-305);
    if (head->size() < tiny) *head = {tiny, 0};
    *head = Complex<Real>{1, 0} / *head;
    const std::size_t length = pivot.end() - column - 1;
    for (const std::size_t index : open) {
      Segment<Real>& row = rows_[index];
      if (row.values[column - row.first].is_zero()) continue;
      if (row.end() < pivot.end()) row.values.resize(pivot.end() - row.first);
      Complex<Real>* const entry = &row.values[column - row.first];
      *entry = -(*entry * *head);
      add_multiple(length, *entry, head + 1, entry + 1);
      work_ += static_cast<double>(length);
    }
  }
}

// Rows go in the order of their degrees as long as their pivots will do. Exchanging them more
// freely would leave rounding in the high coefficients, which overtones amplify by 1e15 and more.
template <class Real>
std::size_t ProfileLu<Real>::take_pivot(std::size_t column, std::vector<std::size_t>& open) const {
  constexpr double threshold = 0.02;
  const auto merit = [&](std::size_t row) {
    return rows_[row].values[column - rows_[row].first].size() * scales_[row];
  };
  double least = 0;
  for (const std::size_t row : open) least = std::max(least, threshold * merit(row));
  const auto best = std::ranges::min_element(open, {}, [&](std::size_t row) {
    return std::tuple(merit(row) < least, ends_[row], rows_[row].first);
  });
  const std::size_t row = std::exchange(*best, open.back());
  open.pop_back();
  return row;
}

template <class Real>
ComplexVector<Real> ProfileLu<Real>::solve(const ComplexVector<Real>& right) const {
  ComplexVector<Real> x(right.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    const Segment<Real>& row = rows_[pivots_[k]];
    x[k] = right[pivots_[k]] + dot(k - row.first, row.values.data(), &x[row.first]);
  }
  for (std::size_t k = x.size(); k-- > 0;) {
    const Segment<Real>& row = rows_[pivots_[k]];
    const Complex<Real>* head = &row.values[k - row.first];
    x[k] = *head * (x[k] - dot(row.end() - k - 1, head + 1, x.data() + k + 1));
  }
  return x;
}

#define INSTANTIATE(Real) template class ProfileLu<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
