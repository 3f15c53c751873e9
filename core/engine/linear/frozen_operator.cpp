#include "engine/linear/frozen_operator.hpp"

#include <algorithm>
#include <map>

namespace spinfinity {
namespace {

// A term counts in proportion to what it does to a wave of so many radians across the cell.
constexpr double typical_wave = 8;

bool is_rate(const OperatorTerm<double>& term) { return term.matrices[time_axis] > 0; }

class CellFreezer {
 public:
  explicit CellFreezer(const CellOperator<double>& cell)
      : cell_(cell),
        times_(cell.layout.extents[time_axis]),
        width_(cell.layout.points() / times_),
        sizes_(cell.layout.fields * width_),
        changes_(sizes_.size()) {}

  // By the coefficients of its time derivatives, or else by those of all its terms.
  void find_row_scales(double* scales) const {
    std::array sums{std::vector<double>(cell_.layout.size()),
                    std::vector<double>(cell_.layout.size())};
    for (const OperatorTerm<double>& term : cell_.terms) {
      double* sum = &sums[is_rate(term) ? 1 : 0][cell_.layout.offset(0, term.row)];
      for (const double value : cell_.coefficient(term)) *sum++ += std::abs(value);
    }
    for (std::size_t k = 0; k < cell_.layout.size(); ++k) {
      const double size = sums[sums[1][k] > 0 ? 1 : 0][k];
      scales[k] = size > 1e-300 ? 1 / size : 1;
    }
  }

  // With `scales`, it averages every term.
  CellOperator<double> frozen(Freezing which, const double* scales) {
    CellOperator<double> result{cell_.axes, cell_.layout, {}, cell_.stand_ins};
    std::map<std::tuple<std::size_t, std::size_t, PerAxis<std::size_t>>, std::vector<double>> sums;
    for (const OperatorTerm<double>& term : cell_.terms) {
      const std::vector<double> values = cell_.coefficient(term);
      if (scales == nullptr && !term.mixed) {
        measure(result.terms.emplace_back(term), values, mean_of(values), false);
        continue;
      }
      std::vector<double>& sum = sums[{term.row, term.field, term.matrices}];
      sum.resize(values.size());
      add_scaled(sum.size(), 1,
                 scales != nullptr ? scales + cell_.layout.offset(0, term.row) : nullptr,
                 values.data(), sum.data());
    }
    for (const auto& [key, values] : sums) {
      OperatorTerm<double> term{std::get<0>(key), std::get<1>(key), std::get<2>(key), 1};
      Array<double> mean{cell_.layout.slice().extents,
                         which == Freezing::none ? std::vector<double>(width_) : mean_of(values)};
      measure(term, values, mean.values, true);
      if (largest(mean.values) == 0) continue;
      const bool is_a_line = mean.extents[first_space_axis] == width_;
      (is_a_line ? term.factors[first_space_axis] : term.mixed) =
          std::make_shared<const std::vector<double>>(
              is_a_line ? std::move(mean.values) : mean.spread(cell_.layout.extents));
      result.terms.push_back(std::move(term));
    }
    result.sort_terms();
    return result;
  }

  [[nodiscard]] double variation() const {
    double most = 0;
    for (std::size_t k = 0; k < sizes_.size(); ++k) most = std::max(most, changes_[k] / sizes_[k]);
    return most;
  }

 private:
  [[nodiscard]] std::vector<double> mean_of(const std::vector<double>& values) const {
    std::vector<double> mean(width_);
    for (std::size_t k = 0; k < times_; ++k)
      add_scaled(width_, 1 / static_cast<double>(times_), nullptr, &values[k * width_],
                 mean.data());
    return mean;
  }

  void measure(const OperatorTerm<double>& term, const std::vector<double>& values,
               const std::vector<double>& mean, bool is_averaged) {
    double weight = 1;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      weight *= std::pow(typical_wave, cell_.axes[axis]->matrices[term.matrices[axis]].derivative);
    for (std::size_t i = 0; i < width_; ++i) {
      double most = 0;
      for (std::size_t k = 0; is_averaged && k < times_; ++k)
        most = std::max(most, std::abs(values[k * width_ + i] - mean[i]));
      sizes_[term.row * width_ + i] += weight * std::abs(mean[i]);
      changes_[term.row * width_ + i] += weight * most;
    }
  }

  const CellOperator<double>& cell_;
  std::size_t times_, width_;
  /// [equation][node of space]
  std::vector<double> sizes_, changes_;
};

}  // namespace

std::optional<FrozenOperator> freeze(const SlabOperator<double>& op, Freezing which) {
  const bool changes = op.has_term([&](const OperatorTerm<double>& term) {
    return which != Freezing::all ? term.mixed != nullptr
                                  : term.factors[time_axis] || (term.mixed && is_rate(term));
  });
  if (!changes) return std::nullopt;
  FrozenOperator frozen{{op.layout, {}, op.links}, {}, 0};
  if (which == Freezing::all) frozen.row_scales.resize(op.layout.size());
  for (std::size_t c = 0; c < op.cells.size(); ++c) {
    CellFreezer freezer(op.cells[c]);
    double* scales = which == Freezing::all ? &frozen.row_scales[op.layout.offset(c)] : nullptr;
    if (scales != nullptr) freezer.find_row_scales(scales);
    frozen.op.cells.push_back(freezer.frozen(which, scales));
    frozen.variation = std::max(frozen.variation, freezer.variation());
  }
  return frozen;
}

}  // namespace spinfinity
