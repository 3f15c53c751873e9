#include "engine/spectrum/separation_constant.hpp"

#include <algorithm>

namespace spinfinity {

SeparationConstant::SeparationConstant(Pencils& second, const Resolution& n,
                                       std::complex<double> guess, double spacing)
    : second_(&second), spacing_(spacing), origin_{.constant = from_double<double>(guess), .n = n} {
  for (std::size_t part = 1; part < separation_part; ++part)
    varies_ |= second.rows().has_part(part);
  for (int step = 0; step < 2; ++step)
    slope_ = improve_constant(second.operator()<double>(n), origin_);
}

std::vector<SeparationConstant> SeparationConstant::lowest(Pencils& second, const Resolution& n,
                                                           std::size_t count,
                                                           const Monitor& monitor) {
  const Pencil<double>& pencil = second.operator()<double>(n);
  PartPolynomials weights{Guesses{1}};
  weights[separation_part] = {0, 1};
  const double scale = eigenvalue_scale(pencil, weights);
  Guesses values = dense_eigenvalues(pencil, weights, {0, scale}, scale, monitor);
  // They are counted away from the end that the larger ones run to.
  std::ranges::sort(values, {}, [](std::complex<double> value) { return std::abs(value); });
  const std::complex<double> away = values.at(values.size() / 2);
  values.resize(values.size() / 2 + 1);
  std::ranges::sort(values, {}, [&](std::complex<double> value) { return (value / away).real(); });
  std::vector<SeparationConstant> constants;
  for (std::size_t k = 0; k < count && k + 1 < values.size(); ++k) {
    const double below = k > 0 ? std::abs(values[k] - values[k - 1]) : HUGE_VAL;
    constants.push_back(
        {second, n, values[k], std::min(below, std::abs(values[k + 1] - values[k]))});
  }
  return constants;
}

// Along the straight line from 0, in steps over which neither it nor its eigenvector turns far.
Eigenpair<double> SeparationConstant::at(std::complex<double> eigenvalue) const {
  constexpr double least_step = 1.0 / 256;
  const Pencil<double>& pencil = second_->operator()<double>(origin_.n);
  Eigenpair<double> pair = origin_;
  Complex<double> slope = slope_;
  for (double done = varies_ ? 0 : 1, step = 1; done < 1;) {
    step = std::min(step, 1 - done);
    Eigenpair<double> next = pair;
    next.value = from_double<double>((done + step) * eigenvalue);
    const Complex<double> predicted = next.constant += slope * (next.value - pair.value);
    Complex<double> next_slope;
    for (int k = 0; k < 3; ++k) next_slope = improve_constant(pencil, next);
    const bool is_close = (next.constant - predicted).size() < spacing_ / 8 &&
                          std::abs(inner_product(pair.v.values, next.v.values).rounded()) > 0.9;
    if (is_close || step <= least_step) {
      std::tie(pair, slope) = std::pair(std::move(next), next_slope);
      done += step;
    }
    step *= is_close ? 2 : step > least_step ? 0.5 : 1;
  }
  pair.value = from_double<double>(eigenvalue);
  return pair;
}

Guesses SeparationConstant::through(const Guesses& eigenvalues) const {
  if (!varies_) return {origin_.constant.rounded()};
  Guesses sum(eigenvalues.size());
  for (const std::complex<double>& point : eigenvalues) {
    Guesses term{at(point).constant.rounded()};
    for (const std::complex<double>& other : eigenvalues) {
      if (&other == &point) continue;
      term.emplace_back(0);
      for (std::size_t k = term.size(); k-- > 0;)
        term[k] = ((k > 0 ? term[k - 1] : 0) - other * term[k]) / (point - other);
    }
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += term[k];
  }
  return sum;
}

}  // namespace spinfinity
