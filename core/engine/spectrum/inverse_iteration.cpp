#include "engine/spectrum/inverse_iteration.hpp"

#include <algorithm>

#include "engine/spectrum/profile_lu.hpp"

namespace spinfinity {
namespace {

template <class Real>
typename Pencil<Real>::Weights slopes_at(const Complex<Real>& eigenvalue) {
  typename Pencil<Real>::Weights slopes;
  Complex<Real> power{1, 0};
  for (std::size_t k = 1; k < separation_part; ++k, power = power * eigenvalue)
    slopes[k] = Real(k) * power;
  return slopes;
}

template <class Real>
ComplexVector<Real> of_length_one(ComplexVector<Real> vector) {
  const Real scale = 1 / sqrt(inner_product(vector, vector).re);
  for (Complex<Real>& entry : vector) entry = scale * entry;
  return vector;
}

template <class Real>
ComplexVector<Real> without(const std::vector<ComplexVector<Real>>& known, ComplexVector<Real> x) {
  for (const ComplexVector<Real>& other : known)
    add_multiple(x.size(), -inner_product(other, x), other.data(), x.data());
  return x;
}

// No symmetry hides an eigenvector from this right side.
template <class Real>
ComplexVector<Real> first_vector(const Pencil<Real>& pencil, const ProfileLu<Real>& lu,
                                 const typename Pencil<Real>::Weights& slopes,
                                 const std::vector<ComplexVector<Real>>& known) {
  ComplexVector<Real> x(pencil.rows.size());
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k].re = 1 + std::sin(static_cast<double>((k + 1) * (k + 1 + known.size()))) / 2;
  for (int pass = 0; pass < 3; ++pass)
    x = of_length_one(
        without(known, lu.solve(pass == 0 ? x : pencil.product(pencil.rows, slopes, x))));
  return x;
}

bool meets_checks(const Pencil<double>& pencil, const Eigenpair<double>& pair,
                  const Unknowns<double>& unknowns) {
  constexpr double harmless_share = 1e-3;
  const double size = largest_size(unknowns.values);
  return std::ranges::all_of(pencil.checks, [&](const Pencil<double>::Line& line) {
    const Segment<double> row = Pencil<double>::combined(line, weights_at(pair.value));
    double terms = 0;
    for (std::size_t k = 0; k < row.values.size(); ++k)
      terms += row.values[k].size() * (unknowns.values[row.first + k].size() + 1e-8 * size);
    return row.times(unknowns.values).size() <= harmless_share * terms;
  });
}

}  // namespace

template <class Real>
Complex<Real> improve_constant(const Pencil<Real>& second, Eigenpair<Real>& pair) {
  const ProfileLu<Real> lu(second.matrix(weights_at(pair.value, pair.constant)));
  typename Pencil<Real>::Weights by_constant;
  by_constant[separation_part].re = 1;
  ComplexVector<Real>& v = (pair.v = pair.v.on(second.degrees)).values;
  if (v.empty()) v = first_vector(second, lu, by_constant, {});
  ComplexVector<Real> next = lu.solve(second.product(second.rows, by_constant, v));
  const Complex<Real> pole = inner_product(v, next);
  pair.constant -= Complex<Real>{1, 0} / pole;
  Complex<Real> slope =
      -(inner_product(v, lu.solve(second.product(second.rows, slopes_at(pair.value), v))) / pole);
  v = of_length_one(std::move(next));
  return slope;
}

template <class Real>
std::optional<Polished> polish_pair(SeparatedPencils& pencils, Eigenpair<Real>& pair,
                                    const PolishRequest& request) {
  // Toward a defective eigenvalue each step only halves the error.
  constexpr double slowest_ratio = 0.85;
  // With less of it apart from the known vectors, it is one of those again.
  constexpr double least_novelty = 1e-5;
  const long most_steps = 20 + 2 * precision_bits<Real>();
  const Pencil<Real>& pencil = pencils.first.operator()<Real>(pair.n);
  const Pencil<Real>* second = pencils.second ? &pencils.second->operator()<Real>(pair.n) : nullptr;
  std::vector<ComplexVector<Real>> known;
  for (const Unknowns<Big>* other : request.known)
    known.push_back(of_length_one(without(known, other->on<Real>(pencil.degrees).values)));
  ComplexVector<Real>& u = (pair.u = pair.u.on(pencil.degrees)).values;
  const Complex<Real> start = pair.value;
  double before = HUGE_VAL;
  for (long count = 0, stalls = 0; count < most_steps; ++count) {
    request.monitor.poll();
    typename Pencil<Real>::Weights slopes = slopes_at(pair.value);
    const Complex<Real> constant = pair.constant;
    if (second != nullptr) slopes[separation_part] = improve_constant(*second, pair);
    // What the constant's step leaves is about its square.
    const double unsettled = (pair.constant - constant).size() / (1e-300 + constant.size());
    const ProfileLu<Real> lu(pencil.matrix(weights_at(pair.value, pair.constant)));
    u = u.empty() ? first_vector(pencil, lu, slopes, known) : of_length_one(without(known, u));
    ComplexVector<Real> next = lu.solve(pencil.product(pencil.rows, slopes, u));
    const Complex<Real> step = Complex<Real>{1, 0} / inner_product(u, next);
    pair.value -= step;
    pair.constant -= slopes[separation_part] * step;
    u = of_length_one(std::move(next));
    const double size = step.size();
    if (!((pair.value - start).size() <= request.reach)) break;
    if (!(largest_size(without(known, u)) > least_novelty) && size < 1e-6 * request.reach) break;
    const double left = count == 0 ? size / 10 : size * std::min(size / before, 1.0);
    if (left <= request.enough && (count > 0 || !(unsettled > request.enough / request.reach)))
      return Polished{0, lu.work()};
    if (size > slowest_ratio * before && ++stalls > (size < 1e-4 * request.reach ? 0 : 3))
      return Polished{size + before, lu.work()};
    before = size;
  }
  return std::nullopt;
}

bool passes_checks(SeparatedPencils& pencils, const Eigenpair<double>& pair) {
  const auto passes = [&](Pencils& part, const Unknowns<double>& unknowns) {
    return part.rows().checks.empty() ||
           meets_checks(part.operator()<double>(pair.n), pair, unknowns);
  };
  return passes(pencils.first, pair.u) && (!pencils.second || passes(*pencils.second, pair.v));
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                           \
  template Complex<Real> improve_constant(const Pencil<Real>&, Eigenpair<Real>&);   \
  template std::optional<Polished> polish_pair(SeparatedPencils&, Eigenpair<Real>&, \
                                               const PolishRequest&);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
