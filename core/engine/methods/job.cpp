#include "engine/methods/job.hpp"

namespace spinfinity {

template <class Real>
Numbers Job<Real>::stored(std::vector<Real> values) const {
  if (request.precision.spare_bits == 0) return as_numbers(std::move(values));
  const PrecisionScope scope(working_bits(request.precision.digits));
  return request.precision.digits > 16 ? as_numbers(convert_all<Big>(values))
                                       : as_numbers(convert_all<double>(values));
}

template <class Real>
void Job<Real>::add_cell(std::vector<Real> coefficients) const {
  const std::size_t points = expansion.layout.points();
  for (std::size_t field = 0; field * points < coefficients.size(); ++field) {
    const int exponent = system.scales.of(field) - system.scales.common;
    for (std::size_t k = field * points; exponent != 0 && k < (field + 1) * points; ++k)
      coefficients[k] = ldexp(coefficients[k], exponent);
  }
  Numbers numbers = stored(std::move(coefficients));
  if (request.take_cell) return request.take_cell(expansion, numbers);
  expansion.cells.push_back(std::move(numbers));
}

#define INSTANTIATE(Real) template struct Job<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
