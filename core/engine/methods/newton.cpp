#include "engine/methods/newton.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

constexpr std::size_t most_newton_steps = 100;
// Of a correction. A slab that needs less is better shortened.
constexpr double least_share = 1e-3, least_share_in_a_slab = 0.1;
// An old Jacobian stays if it will get there in about so many more steps.
constexpr double steps_with_old_factors = 4, steps_with_old_factors_in_many_digits = 1;
// A method that stops gaining this close to a solution may lack only precision.
constexpr double close_to_a_solution = 1e-7;

}  // namespace

template <class Real>
Newton<Real>::Newton(SlabAssembly<Real>& assembly, LinearSolver& solver,
                     std::span<const Real> start, std::size_t column, double enough,
                     const Monitor& monitor)
    : assembly_(assembly),
      solver_(solver),
      start_(start),
      column_(column),
      wanted_(std::is_same_v<Real, double> ? std::max(enough, epsilon<Real>())
                                           : epsilon<Real>() * (is_big<Real> ? 1e4 : 16)),
      size_of_start_(largest(start.data(), start.size())),
      monitor_(monitor),
      constant_(assembly.op().layout.size()) {
  assembly.constant_part(start.data(), column, constant_.data());
}

// False if the residual is not finite.
template <class Real>
bool Newton<Real>::evaluate(Point& point) {
  monitor_.poll();
  point.size = std::max(largest(point.x), size_of_start_);
  point.residual = constant_;
  assembly_.op().add_product(point.x.data(), point.residual.data());
  assembly_.add_nonlinear({start_.data(), point.x.data()}, column_, point.residual.data());
  return largest(point.residual) < 1e290;
}

template <class Real>
const SlabOperator<Real>& Newton<Real>::jacobian(const std::vector<Real>& x) {
  if (jacobian_) return *jacobian_;
  Point point{x};
  evaluate(point);
  solver_.use(jacobian_.emplace(assembly_.jacobian()), 2);
  return *jacobian_;
}

// At the point that was evaluated last.
template <class Real>
void Newton<Real>::linearise(Point& point) {
  solver_.use(jacobian_.emplace(assembly_.jacobian()), 2);
  find_correction(point, point.step / point.size);
}

// `expected` is about its relative size. A step leaves the square of that, so the correction need
// be no more accurate.
template <class Real>
void Newton<Real>::find_correction(Point& point, double expected) {
  point.correction = point.residual;
  const double useful = expected > 0 ? std::max(expected, wanted_ / expected / 10) : 1e-4;
  solver_.correct(point.correction, std::clamp(useful, 1e-12, 1e-2));
  point.step = largest(point.correction);
  // No true correction is smaller than this, so a faulty solver cannot fake convergence.
  const std::vector<double>& norms = solver_.row_norms();
  for (std::size_t k = 0; k < norms.size(); ++k) {
    if (const double left = magnitude(point.residual[k]); left > point.step * norms[k])
      point.step = left / norms[k];
  }
}

template <class Real>
bool Newton<Real>::is_at_round_off(const Point& point) const {
  const std::vector<double>& norms = solver_.row_norms();
  for (std::size_t k = 0; k < norms.size(); ++k) {
    const double terms = norms[k] * point.size + magnitude(constant_[k]);
    if (magnitude(point.residual[k]) > 64 * epsilon<Real>() * terms) return false;
  }
  return point.step < 1e-3 * point.size;
}

// Deuflhard's test, which no scaling of the equations can change.
template <class Real>
auto Newton<Real>::advance(const Point& from, double& share, bool may_damp)
    -> std::optional<Point> {
  const double least = start_.empty() ? least_share : least_share_in_a_slab;
  for (; share >= least; share /= 2) {
    Point next{from.x};
    for (std::size_t k = 0; k < next.x.size(); ++k)
      next.x[k] -= share == 1 ? from.correction[k] : from.correction[k] * share;
    if (evaluate(next)) {
      const double relative = from.step / next.size;
      find_correction(next, relative * std::min(relative, 1.0));
      if (next.step <= (1 - share / 4) * from.step) return next;
    }
    if (!may_damp) break;
  }
  return std::nullopt;
}

// No relative error ever gets small on the way to zero.
template <class Real>
bool Newton<Real>::settles_on_zero(Point& point) {
  Point origin{std::vector<Real>(point.x.size())};
  if (!evaluate(origin) || largest(origin.residual) > 0) {
    evaluate(point);
    return false;
  }
  point.x = std::move(origin.x);
  return true;
}

template <class Real>
Outcome Newton<Real>::iterate(Point& point) {
  const double first_size = point.size;
  linearise(point);
  bool is_fresh = true;
  for (double share = 1; corrections.size() < most_newton_steps;) {
    corrections.push_back(point.step / std::max(point.size, point.step));
    if (point.step <= wanted_ * point.size) return Outcome::converged;
    const bool may_be_noise = is_at_round_off(point);
    std::optional<Point> next = advance(point, share, is_fresh && !may_be_noise);
    if (!next && may_be_noise) return Outcome::converged;
    if (!next && is_fresh)
      return point.step < close_to_a_solution * point.size ? Outcome::stalled : Outcome::diverged;
    // By how much the error falls in each further step with these factors.
    double gain = 1;
    if (next) {
      if (share == 1) gain = (is_fresh ? 2 : 1) * next->step / point.step;
      point = std::move(*next);
    } else {
      evaluate(point);
    }
    if (gain < 0.1 && gain * point.step <= wanted_ * point.size) {
      corrections.push_back(point.step / point.size);
      return Outcome::converged;
    }
    if (point.size < 1e-6 * first_size && settles_on_zero(point)) {
      point.correction.assign(point.x.size(), 0);
      return Outcome::converged;
    }
    const double reached =
        point.step * std::pow(gain, is_big<Real> ? steps_with_old_factors_in_many_digits
                                                 : steps_with_old_factors);
    is_fresh = gain > 0.1 || reached > std::max(wanted_, is_big<Real> ? 1e-24 : 0) * point.size;
    if (is_fresh) linearise(point);
    share = std::min(4 * share, 1.0);
  }
  return Outcome::diverged;
}

template <class Real>
Outcome Newton<Real>::solve(std::vector<Real>& x) try {
  corrections.clear();
  Point point{x};
  if (!evaluate(point)) return Outcome::not_finite;
  if (largest(point.residual) == 0) return Outcome::converged;
  const Outcome outcome = iterate(point);
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = point.x[k] - point.correction[k];
  return outcome;
} catch (const IllConditioned&) {
  jacobian_.reset();
  return corrections.size() < 2 ? Outcome::singular : Outcome::diverged;
}

#define INSTANTIATE(Real) template class Newton<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
