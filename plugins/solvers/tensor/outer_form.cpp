#include "solvers/tensor/outer_form.hpp"

#include <numeric>

#include "solvers/shared/scaling.hpp"
#include "solvers/shared/schur_form.hpp"

namespace spinfinity::solvers {

std::vector<double> nodal_matrix(const Factor& factor, std::size_t points) {
  std::vector<double> entries(points * points);
  for (std::size_t i = 0; i < points; ++i) {
    const double value = value_or_one(factor.values, i);
    if (factor.matrix->entries == nullptr) {
      entries[i * points + i] = value;
    } else if (value != 0) {
      kernels().add_multiple(points, value, factor.matrix->entries + i * points,
                             &entries[i * points]);
    }
  }
  return entries;
}

OuterForm chebyshev_form(const Side& outer) {
  const spf_axis& axis = *outer.axis;
  const std::size_t m = axis.points;
  OuterForm form{{axis.to_chebyshev, axis.to_chebyshev + m * m},
                 trial_values(axis),
                 {},
                 std::vector<std::size_t>(m + 1)};
  std::iota(form.starts.begin(), form.starts.end(), 0);
  for (const Factor& factor : outer.factors) {
    form.factors.push_back(triangular_matrix(factor.polynomial, factor.matrix->derivative, m));
  }
  return form;
}

std::size_t leading_factor(const Side& outer) {
  return outer.factors.back().matrix->derivative > outer.factors[0].matrix->derivative ? 1 : 0;
}

std::array<std::vector<double>, 2> nodal_pair(const Side& outer) {
  const std::size_t m = outer.axis->points;
  if (outer.factors.empty()) fail_as_singular("it has no terms");
  const std::size_t leading = leading_factor(outer);
  return {nodal_matrix(outer.factors[leading], m), outer.factors.size() > 1
                                                       ? nodal_matrix(outer.factors[1 - leading], m)
                                                       : std::vector<double>(m * m)};
}

OuterForm pencil_form(const Side& outer) {
  const std::size_t m = outer.axis->points;
  SchurForm schur = schur_form(m, nodal_pair(outer));
  std::vector<double> first(m * m);
  for (std::size_t i = 0; i < m; ++i) first[i * m + i] = 1;
  kernels().add_multiple(m * m, -schur.mix, schur.triangle.data(), first.data());
  OuterForm form{std::move(schur.forward),
                 std::move(schur.backward),
                 {first, schur.triangle},
                 std::move(schur.starts)};
  if (leading_factor(outer) == 1) std::swap(form.factors[0], form.factors[1]);
  form.factors.resize(outer.factors.size());
  return form;
}

}  // namespace spinfinity::solvers
