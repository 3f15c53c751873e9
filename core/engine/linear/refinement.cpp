#include "engine/linear/refinement.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr double round_off = std::numeric_limits<double>::epsilon();

// What an iteration must reach: for a correction or a probe, and for each of two steps.
constexpr double rough = 1e-5, half_of_long_double = 1e-11;
constexpr std::size_t solves_to_trust = 4, solves_for_a_check = 8;

// The largest residual relative to its row and to the solution. Leaves -residual in `right`.
double backward_error(const SlabOperator<double>& op, const std::vector<double>& norms,
                      const double* x, double* right) {
  const std::size_t size = op.layout.size();
  for (std::size_t k = 0; k < size; ++k) right[k] = -right[k];
  op.add_product(x, right);
  double worst = 0;
  for (std::size_t k = 0; k < size; ++k) {
    if (!(std::abs(right[k]) <= worst * norms[k])) worst = std::abs(right[k]) / norms[k];
  }
  // Near the end of its range, double has few digits left to correct.
  return worst == 0 ? 0 : worst / std::max(largest(x, size), 1e-280);
}

// Checks many solutions by one residual, that of a linear combination of them all.
bool combination_passes(const SlabOperator<double>& op, const std::vector<double>& norms,
                        const std::vector<double>& right, const double* solutions,
                        std::size_t count, double wanted) {
  const std::size_t size = op.layout.size();
  std::vector<double> combination(2 * size);
  for (std::size_t c = 0; c < count; ++c) {
    const double* x = solutions + c * size;
    const double* b = &right[c * size];
    const double most = largest(x, size);
    const double weight =
        (1.5 + std::sin(static_cast<double>(c * c))) / (most > 1e-300 ? most : 1e-300);
    add_scaled(size, weight, nullptr, x, combination.data());
    add_scaled(size, weight, nullptr, b, combination.data() + size);
  }
  return backward_error(op, norms, combination.data(), combination.data() + size) <= wanted;
}

void solve_in_double(const SlabOperator<double>& op, CheckedFactors& checked, double* vectors,
                     std::size_t count, double enough, SolverRecord& record) {
  Factorisation<double>& factors = *checked.factors;
  const std::size_t size = op.layout.size();
  const std::size_t turn = checked.sound_solves++;
  const bool is_checked = turn < solves_to_trust || turn % solves_for_a_check == 0;
  const std::vector<double> right(vectors, vectors + (is_checked ? count * size : 0));
  const spf_solve_report report = factors.solve(vectors, count, enough / 4);
  record.iterations = std::max(record.iterations, report.iterations);
  record.noise = std::max(record.noise, report.tolerance);
  if (!is_checked) return;
  // An iteration stops where the user told it to, and the error estimate shows what that costs.
  const double wanted = report.tolerance > 0 ? std::max(1e-9, 1e4 * report.tolerance)
                                             : std::max(enough, 8 * round_off);
  if (checked.row_norms.empty()) checked.row_norms = op.row_norms();
  const std::vector<double>& norms = checked.row_norms;
  if (count > 2 && combination_passes(op, norms, right, vectors, count, 4 * wanted)) return;

  std::vector<double> residual;
  for (std::size_t c = 0; c < count; ++c) {
    double* x = vectors + c * size;
    double previous = std::numeric_limits<double>::infinity();
    for (std::size_t step = 0;; ++step) {
      residual.assign(right.data() + c * size, right.data() + (c + 1) * size);
      const double error = backward_error(op, norms, x, residual.data());
      record.refinements = std::max(record.refinements, step);
      const bool stuck = !(error < previous / 2) || step == 20;
      if (error <= wanted || (stuck && error < 1e-12)) break;
      if (stuck) {
        throw Error(Status::numerical,
                    factors.name() + ": its solution leaves a relative residual of " +
                        brief(error) +
                        "; the system is singular, or the solver does not converge on it");
      }
      previous = error;
      checked.sound_solves = 0;
      factors.solve(residual.data(), 1, rough);
      for (std::size_t k = 0; k < size; ++k) x[k] -= residual[k];
    }
  }
}

// Rounds to double near 1, since a late residual may lie below the range in which a solver is safe.
template <class Real>
int normalise(const Real* values, std::size_t size, double* rounded) {
  const int exponent = largest_exponent(values, size);
  const Real scale = ldexp(Real(1), std::min(-exponent, is_big<Real> ? -exponent : 16'000));
  for (std::size_t k = 0; k < size; ++k) rounded[k] = static_cast<double>(values[k] * scale);
  return is_big<Real> ? exponent : std::max(exponent, -16'000);
}

template <class Real>
void solve_beyond_double(const SlabOperator<Real>& op, Factorisation<double>& factors,
                         Real* vectors, std::size_t count, SolverRecord& record) {
  const std::size_t size = op.layout.size();
  // With the right side negated, A x is added to it and the correction is subtracted.
  std::vector<Real> negated(count * size);
  for (std::size_t k = 0; k < count * size; ++k) negated[k] -= std::exchange(vectors[k], Real(0));
  std::vector<Real> residual;
  std::vector<double> corrections(count * size);
  std::vector<int> exponents(count);
  // Big works with ten digits to spare, of which the last few need not be right.
  const double wanted = epsilon<Real>() * (is_big<Real> ? 1e4 : 16);
  double previous = 1;
  for (std::size_t step = 0;; ++step) {
    for (std::size_t c = 0; c < count; ++c) {
      residual.assign(negated.data() + c * size, negated.data() + (c + 1) * size);
      if (step > 0) op.add_product(vectors + c * size, residual.data());
      exponents[c] = normalise(residual.data(), size, &corrections[c * size]);
    }
    record.iterations =
        std::max(record.iterations,
                 factors.solve(corrections.data(), count, is_big<Real> ? 0 : half_of_long_double)
                     .iterations);
    record.refinements = std::max(record.refinements, step);
    double change = 0;
    for (std::size_t c = 0; c < count; ++c) {
      Real* x = vectors + c * size;
      const Real scale = ldexp(Real(1), exponents[c]);
      for (std::size_t k = 0; k < size; ++k) x[k] -= scale * corrections[c * size + k];
      const int size_of_x = largest_exponent(x, size);
      change = std::max(
          change, std::ldexp(largest(&corrections[c * size], size), exponents[c] - size_of_x + 1));
    }
    if (step == 0) continue;
    if (change * (change / previous) <= wanted) return;
    if (change > previous / 2) {
      record.noise = std::max(record.noise, change);
      if (change < 1e-4) return;
      throw Error(Status::numerical,
                  factors.name() +
                      ": refinement does not converge; the system is singular, or too "
                      "ill-conditioned for a solver that works in double");
    }
    previous = change;
  }
}

}  // namespace

template <class Real>
void solve_refined(const SlabOperator<Real>& op, CheckedFactors& checked, Real* vectors,
                   std::size_t count, double enough, SolverRecord& record) {
  if constexpr (std::is_same_v<Real, double>) {
    solve_in_double(op, checked, vectors, count, enough, record);
  } else {
    // Products in long double have only the range of double, so a tiny right side is scaled up.
    const std::size_t size = op.layout.size();
    std::vector<int> exponents(count);
    const auto scale = [&](int sign) {
      for (std::size_t k = 0; k < count * size; k += size) {
        for (std::size_t j = k; exponents[k / size] < -500 && j < k + size; ++j)
          vectors[j] = ldexp(vectors[j], sign * exponents[k / size]);
      }
    };
    for (std::size_t c = 0; !is_big<Real> && c < count; ++c)
      exponents[c] = largest_exponent(vectors + c * size, size);
    scale(-1);
    solve_beyond_double(op, *checked.factors, vectors, count, record);
    scale(1);
  }
}

template <class Real>
void solve_roughly(Factorisation<double>& factors, std::vector<Real>& vector, double enough,
                   SolverRecord& record) {
  std::vector<double> rounded(vector.size());
  int exponent = 0;
  if constexpr (std::is_same_v<Real, double>) {
    rounded = vector;
  } else {
    exponent = normalise(vector.data(), vector.size(), rounded.data());
  }
  record.iterations =
      std::max(record.iterations, factors.solve(rounded.data(), 1, enough).iterations);
  const Real scale = ldexp(Real(1), exponent);
  for (std::size_t k = 0; k < vector.size(); ++k) vector[k] = scale * rounded[k];
}

template <class Real>
double probe_condition(const SlabOperator<Real>& op, Factorisation<Real>& factors) {
  std::vector<Real> vector = convert_all<Real>(op.row_norms());
  std::minstd_rand generator;  // NOLINT(cert-msc51-cpp): the same on every run.
  for (Real& entry : vector) entry *= static_cast<double>(generator() % 2001) / 1000 - 1;
  factors.solve(vector.data(), 1, rough);
  return largest(vector);
}

template double probe_condition(const SlabOperator<double>&, Factorisation<double>&);
template double probe_condition(const SlabOperator<Big>&, Factorisation<Big>&);

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                                     \
  template void solve_refined(const SlabOperator<Real>&, CheckedFactors&, Real*, std::size_t, \
                              double, SolverRecord&);                                         \
  template void solve_roughly(Factorisation<double>&, std::vector<Real>&, double, SolverRecord&);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
