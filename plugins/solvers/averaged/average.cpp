#include "solvers/averaged/average.hpp"

#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {

Average::Average(const sdk::Operator& op) : op_(op) {
  if (op->axis_count != 2 || op->axes[0]->role != SPF_TIME || op->axes[0]->anchored == 0)
    sdk::refuse("it takes an evolution with one coordinate of space");
  if (op->scalar_count > 0) sdk::refuse("it takes no scalar unknowns");
  times_ = op->axes[0]->points;
  points_ = op->axes[1]->points;
  for (const spf_term* term : op.terms()) add(*term);
  if (std::ranges::none_of(terms_, [](const Term& term) { return term.in_time->derivative > 0; }))
    sdk::refuse("no equation has a time derivative");
  scale_rows();
  for (Term& term : terms_) {
    term.mean.resize(points_);
    const double* scales = &row_scales_[term.row * times_ * points_];
    for (std::size_t k = 0; k < term.values.size(); ++k) term.values[k] *= scales[k];
    for (std::size_t k = 0; k < times_; ++k)
      kernels().add_multiple(points_, 1.0 / times_, &term.values[k * points_], term.mean.data());
  }
}

void Average::add(const spf_term& term) {
  const spf_factor& of_time = *term.factors[0];
  const spf_factor& of_space = *term.factors[1];
  const spf_matrix* in_time = op_->axes[0]->matrices[of_time.matrix];
  const spf_matrix* in_space = op_->axes[1]->matrices[of_space.matrix];
  if (in_time->derivative > 1 || in_time->edge != 0)
    sdk::refuse("it takes only first derivatives in time, and no condition at the end");
  auto known = std::ranges::find_if(terms_, [&](const Term& each) {
    return each.row == term.row && each.field == term.field && each.in_time == in_time &&
           each.in_space == in_space;
  });
  if (known == terms_.end()) {
    known = terms_.insert(
        known, {term.row, term.field, in_time, in_space, std::vector<double>(times_ * points_)});
  }
  const auto at = [](const double* values, std::size_t k) {
    return values != nullptr ? values[k] : 1;
  };
  for (std::size_t k = 0; k < times_; ++k) {
    const double scale = term.scale * at(of_time.values, k);
    for (std::size_t i = 0; i < points_; ++i)
      known->values[k * points_ + i] +=
          scale * at(of_space.values, i) * at(term.values, k * points_ + i);
  }
}

// By the coefficients of its time derivatives, or else by those of all its terms.
void Average::scale_rows() {
  std::vector<double> of_rates(op_.unknowns());
  row_scales_ = of_rates;
  for (const Term& term : terms_) {
    double* sizes = (term.in_time->derivative > 0 ? of_rates : row_scales_).data() +
                    term.row * term.values.size();
    for (std::size_t k = 0; k < term.values.size(); ++k) sizes[k] += std::abs(term.values[k]);
  }
  for (std::size_t k = 0; k < of_rates.size(); ++k) {
    const double size = of_rates[k] > 0 ? of_rates[k] : row_scales_[k];
    row_scales_[k] = size > 1e-300 ? 1 / size : 1;
  }
}

// A term counts in proportion to what it does to a wave of a few nodes across the cell.
double Average::variation() const {
  constexpr double wave = 8;
  std::vector<double> sizes(op_->field_count * points_);
  std::vector<double> changes(sizes.size());
  for (const Term& term : terms_) {
    const double weight = std::pow(wave, term.in_time->derivative + term.in_space->derivative);
    std::vector<double> most(points_);
    for (std::size_t k = 0; k < times_; ++k) {
      for (std::size_t i = 0; i < points_; ++i)
        most[i] = std::max(most[i], std::abs(term.values[k * points_ + i] - term.mean[i]));
    }
    for (std::size_t i = 0; i < points_; ++i) {
      sizes[term.row * points_ + i] += weight * std::abs(term.mean[i]);
      changes[term.row * points_ + i] += weight * most[i];
    }
  }
  double most = 0;
  for (std::size_t k = 0; k < sizes.size(); ++k) most = std::max(most, changes[k] / sizes[k]);
  return most;
}

Pencil Average::factored() const {
  std::array<std::vector<double>, 2> in_time;
  in_time[1].resize(times_ * times_);
  for (std::size_t k = 0; k < times_; ++k) in_time[1][k * times_ + k] = 1;
  std::array in_space{SpaceOperator{points_}, SpaceOperator{points_}};
  for (const Term& term : terms_) {
    const bool is_rate = term.in_time->derivative > 0;
    if (is_rate) in_time[0].assign(term.in_time->entries, term.in_time->entries + times_ * times_);
    in_space[is_rate ? 0 : 1].add(term.row, term.field, 1, term.mean.data(),
                                  term.in_space->entries);
  }
  return {op_, in_time, std::move(in_space)};
}

}  // namespace spinfinity::solvers
