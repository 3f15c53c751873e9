#include "harness/exact.hpp"

#include "engine/solution/evaluator.hpp"

namespace spinfinity::test {
namespace {

// The system for the coefficient of rho^p.
class Power {
 public:
  Power(Mode mode, int above_ell)
      : last_(mode.last), s_(Big(mode.last) / 2), p_(s_ + mode.excess + above_ell) {
    for (int n = 0; n < last_; ++n)
      mu_.push_back(sqrt(Big((mode.excess + last_ - n) * (mode.excess + n + 1))));
  }

  // The constraints as a recurrence, shooting for the last field.
  [[nodiscard]] Fields data(const Big& first, const Big& last) const {
    const auto shoot = [&](const Big& second) {
      Fields u{first, second};
      for (int n = 1; n < last_; ++n) u.push_back((2 * p_ * u[n] - mu_[n - 1] * u[n - 1]) / mu_[n]);
      return u;
    };
    const Big miss = shoot(0).back();
    return shoot((last - miss) / (shoot(1).back() - miss));
  }

  [[nodiscard]] std::vector<Fields> taylor(Fields u, const Big& tau, int terms) const {
    std::vector<Fields> series;
    for (int j = 0; j < terms; ++j) {
      const Fields& a = series.emplace_back(u);
      u[0] = ((j + s_ - p_) * a[0] + mu_[0] * a[1]) / (1 - tau);
      for (int n = 1; n < last_; ++n)
        u[n] = (mu_[n] * a[n + 1] - mu_[n - 1] * a[n - 1]) / 2 - (n - s_) * a[n];
      u[last_] = ((p_ - s_ - j) * a[last_] - mu_[last_ - 1] * a[last_ - 1]) / (1 + tau);
      for (Big& value : u) value /= j + 1;
    }
    return series;
  }

 private:
  int last_;
  Big s_, p_;
  Fields mu_;
};

Fields horner(const std::vector<Fields>& series, const Big& x) {
  Fields sum(series[0].size());
  for (auto term = series.rbegin(); term != series.rend(); ++term) {
    for (std::size_t n = 0; n < sum.size(); ++n) (sum[n] *= x) += (*term)[n];
  }
  return sum;
}

}  // namespace

Series cosine(const Big& wavenumber) {
  return [=](int k) {
    return k % 2 == 1 ? Big()
                      : (k % 4 == 0 ? 1 : -1) * pow(wavenumber, Big(k)) / tgamma(Big(k + 1));
  };
}

Series falling(const Big& rate) {
  return [=](int k) { return exp(Big(1)) * pow(-rate, Big(k)) / tgamma(Big(k + 1)); };
}

Fields exact_alpha(Mode mode, const Big& first, const Big& last, const Big& tau) {
  const Power system(mode, 0);
  Fields u = system.data(first, last);
  // Each step goes half of the way to the singularity, so each term gains a bit.
  for (Big at = 0; !(at == tau);) {
    const Big reach = (1 - abs(at)) / 2;
    const Big next = abs(tau - at) < reach ? tau : tau > 0 ? at + reach : at - reach;
    u = horner(system.taylor(u, at, static_cast<int>(PrecisionScope::bits()) - 100), next - at);
    at = next;
  }
  return u;
}

Big exact_log_strength(int ell, const Big& first, const Big& last) {
  const Big binomial = tgamma(Big(2 * ell + 1)) / pow(tgamma(Big(ell + 1)), Big(2));
  return ldexp((first - last) * (ell - 1) * binomial, -(ell + 1));
}

ExactBeta::ExactBeta(Mode mode, const Series& first, const Series& last, int terms) {
  for (int k = 0; k < terms; ++k) {
    const Power system(mode, 1 + k);
    // A polynomial in tau, of degree p + ell.
    coefficients_.push_back(
        system.taylor(system.data(first(k), last(k)), 0, 2 * mode.excess + mode.last + k + 2));
  }
}

Fields ExactBeta::operator()(const Big& tau, const Big& rho) const {
  std::vector<Fields> in_rho;
  in_rho.reserve(coefficients_.size());
  for (const auto& polynomial : coefficients_) in_rho.push_back(horner(polynomial, tau));
  return horner(in_rho, rho);
}

double true_error(const Result& result, const std::function<Fields(const std::vector<Big>&)>& exact,
                  double last_fraction) {
  Evaluator evaluate(result.solution);
  std::vector<std::vector<double>> fractions{{0, 0.13, 0.41, 0.77, 0.96, last_fraction}};
  if (result.solution.coordinates.size() == 2) {
    fractions = {{0, 0, 0.13, 0.41, 0.41, 0.77, 0.96, last_fraction, last_fraction, last_fraction},
                 {0, 0.56, 0.93, 0.21, 0.69, 0.37, 0.85, 0, 0.45, 1}};
  }
  std::vector<std::vector<Big>> points;
  for (const std::vector<double>& line : evaluate.locate(fractions))
    points.push_back(convert_all<Big>(line));
  // The rounded edge may lie outside the true one.
  if (points.size() == 2) points[1].back() *= 1 - 1e-15;
  const Samples<Big> found = evaluate(points);
  double error = 0;
  double size = 0;
  for (std::size_t p = 0; p < points[0].size(); ++p) {
    const Fields expected = exact({points.front()[p], points.back()[p]});
    for (std::size_t n = 0; n < expected.size(); ++n) {
      const double miss = magnitude(found[n][0][p] - expected[n]);
      if (!std::isfinite(miss)) return std::numeric_limits<double>::infinity();
      error = std::max(error, miss);
      size = std::max(size, magnitude(expected[n]));
    }
  }
  return error / size;
}

double alpha_error(const Result& result, Mode mode, const Big& first, const Big& last) {
  return true_error(
      result, [&](const std::vector<Big>& at) { return exact_alpha(mode, first, last, at[0]); },
      0.999);
}

double beta_error(const Result& result, const ExactBeta& exact) {
  return true_error(result, [&](const std::vector<Big>& at) { return exact(at[0], at[1]); });
}

double distance_from_exact(const Result& result) {
  if (result.exact.empty()) throw std::logic_error("the run file has no [exact] table");
  Solution solution = result.solution;
  std::vector<Output> differences;
  for (const Output& exact : result.exact)
    differences.push_back(
        {exact.name, solution.graph.subtract(solution.output(exact.name).value, exact.value)});
  Evaluator evaluate(solution, differences);
  std::vector<std::vector<double>> fractions(solution.coordinates.size());
  for (int k = 0; k < 64; ++k) {
    fractions[0].push_back(k < 56 ? k / 56.0 : 1);
    for (std::size_t c = 1; c < fractions.size(); ++c) {
      const int steps = 10 - 2 * static_cast<int>(c) - (c > 1 ? 1 : 0);
      fractions[c].push_back(k % steps / (steps - 1.0) * (1 - 1e-15));
    }
  }
  std::vector<std::vector<Big>> points;
  for (const std::vector<double>& line : evaluate.locate(fractions))
    points.push_back(convert_all<Big>(line));
  const PrecisionScope scope(working_bits(result.solution.digits));
  std::vector<double> distances;
  for (const auto& output : evaluate(points)) {
    for (const std::vector<Big>& component : output) distances.push_back(largest(component));
  }
  return largest(distances);
}

Big number_at(const Value& value) {
  return value.is_number() ? Big(value.text()) : not_a_number<Big>();
}

}  // namespace spinfinity::test
