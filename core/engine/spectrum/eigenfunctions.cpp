#include "engine/spectrum/eigenfunctions.hpp"

#include "engine/spectrum/real_axis.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

template <class Real>
Unknowns<Real> joined(const Unknowns<Real>& u, const Unknowns<Real>& v) {
  if (v.values.empty()) return u;
  Unknowns<Real> product{{1, 1, broadcast(u.degrees.extents, v.degrees.extents)}};
  for (const Complex<Real>& along_first : u.values) {
    for (const Complex<Real>& along_second : v.values)
      product.values.push_back(along_first * along_second);
  }
  return product;
}

// For each field, a bound on its difference from the closest multiple of the other.
template <class Real>
std::vector<double> differences(const Unknowns<Real>& own, const Unknowns<Real>& other) {
  Degrees both = own.degrees;
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    both.extents[axis] = std::max(both.extents[axis], other.degrees.extents[axis]);
  ComplexVector<Real> left = own.on(both).values;
  const ComplexVector<Real> right = other.on(both).values;
  add_multiple(left.size(), -(inner_product(right, left) / inner_product(right, right)),
               right.data(), left.data());
  std::vector<double> sums(both.fields);
  for (std::size_t k = 0; k < left.size(); ++k) sums[k % both.fields] += 2 * left[k].size();
  return sums;
}

// Among the fields that outputs use, at a few points of each domain.
std::complex<double> peak_of(const System& system, const Unknowns<double>& series) {
  const Degrees& degrees = series.degrees;
  Units<double> units;
  for (const Axis& axis : system.model->space())
    units[axis.index] = chebyshev_extrema<double>(system.model->space().size() > 1 ? 16 : 48);
  SeriesOnGrid<double> on_grid(degrees.extents, units);
  std::complex<double> peak;
  for (std::size_t line = 0; line < degrees.domains * degrees.fields; ++line) {
    if (!system.measured[line % degrees.fields]) continue;
    std::array<std::vector<double>, 2> parts;
    for_each_index(degrees.extents, [&](const Index& degree, std::size_t /*offset*/) {
      const Complex<double>& value =
          series.values[degrees.column(line / degrees.fields, line % degrees.fields, degree)];
      parts[0].push_back(value.re);
      parts[1].push_back(value.im);
    });
    for (std::vector<double>& part : parts) {
      const std::span<const double> values = on_grid(part.data());
      part.assign(values.begin(), values.end());
    }
    // Of two peaks of one height, the first counts, however they are rounded.
    for (std::size_t k = 0; k < parts[0].size(); ++k) {
      const std::complex<double> value{parts[0][k], parts[1][k]};
      if (std::norm(value) > (1 + 1e-6) * std::norm(peak)) peak = value;
    }
  }
  return peak;
}

void normalise_function(const System& system, const FoundMode& mode, bool is_real,
                        Eigenfunction& function) {
  ComplexVector<Big>& values = function.series.values;
  const std::size_t fields = function.errors.size();
  // Dividing by a coefficient makes a real function real in all its digits.
  Complex<Big> factor = Complex<Big>{1, 0} / std::ranges::max(values, {}, &Complex<Big>::size);
  Unknowns<double> rounded{function.series.degrees, vector_as<double>(values)};
  for (std::size_t k = 0; k < values.size(); ++k)
    rounded.values[k] =
        std::ldexp(1.0, system.scales.of(k % fields)) * (factor.as<double>() * rounded.values[k]);
  std::complex<double> peak = peak_of(system, rounded);
  if (is_real) peak.imag(0);
  factor = factor / from_double<Big>(peak == 0.0 ? 1 : peak);
  for (std::size_t f = 0; f < fields; ++f) {
    const Complex<Big> own = ldexp(Big(1), system.scales.of(f)) * factor;
    function.errors[f] *= own.size();
    for (std::size_t k = f; k < values.size(); k += fields) {
      values[k] = own * values[k];
      if (mode.is_flipped) values[k].im *= -1;
    }
  }
}

}  // namespace

std::vector<Eigenfunction> eigenfunctions(Eigenproblem& problem,
                                          const std::vector<FoundMode>& modes) {
  std::array<std::optional<RealAxis>, 2> real_axes;
  std::vector<Eigenfunction> functions;
  for (const FoundMode& found : modes) {
    const Mode& mode = found.mode;
    Eigenfunction& function = functions.emplace_back();
    double uncertainty = mode.error / mode.size;
    if (problem.contour != no_expr) {
      std::optional<RealAxis>& real_axis = real_axes[found.is_on_conjugate_sheet ? 1 : 0];
      if (!real_axis) real_axis.emplace(problem, problem.sheet(found.is_on_conjugate_sheet), modes);
      const Eigenpair<double> pair = mode.pair.as<double>();
      const RealAxis::Continued continued = (*real_axis)(pair);
      const Unknowns<double> fine = joined(continued.fine, pair.v);
      function = {{fine.degrees, vector_as<Big>(fine.values)},
                  differences(fine, joined(continued.coarse,
                                           mode.other.v.on<double>(mode.other.v.degrees)))};
      uncertainty += continued.mismatch;
    } else {
      function.series = joined(mode.pair.u, mode.pair.v);
      function.errors = differences(function.series, joined(mode.other.u, mode.other.v));
    }
    // Among the eigenfunctions of one eigenvalue, two grids need not pick the same.
    const auto is_twin = [&](const FoundMode& other) {
      return other.number == found.number &&
             std::abs(other.value - found.value) <= 1e3 * EigenvalueOrder::margin(other, found);
    };
    const double size = largest_size(function.series.values);
    for (double& error : function.errors) {
      if (std::ranges::count_if(modes, is_twin) > 1) {
        error = 0;
        for (const Axis& axis : problem.model.space())
          error += 100 * size * function.series.tail(axis.index);
      }
      error = mode.slowness * error + 10 * uncertainty * size;
    }
    normalise_function(problem.system, found,
                       problem.order.is_real && std::abs(found.value.imag()) <= found.error,
                       function);
  }
  return functions;
}

}  // namespace spinfinity
