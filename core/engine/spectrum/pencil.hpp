// The matrices of an eigenproblem, on Chebyshev coefficients. Nodal values would lose the overtones
// to rounding, and fill the matrices.
#pragma once

#include <map>

#include "engine/spectrum/coefficient_series.hpp"
#include "engine/spectrum/pencil_rows.hpp"

namespace spinfinity {

/// The order of the unknowns: by domain, from the highest degrees down, and then by field.
/// Elimination in this order meets the full rows of the conditions last.
struct Degrees {
  std::size_t domains = 1, fields = 1;
  Extents extents = one_point;

  [[nodiscard]] std::size_t size() const { return domains * fields * point_count(extents); }
  [[nodiscard]] std::size_t column(std::size_t domain, std::size_t field,
                                   const Index& degree) const {
    return ((domain + 1) * point_count(extents) - 1 - offset_of(extents, degree)) * fields + field;
  }
  /// Calls visit(column, domain, field, degree) for each unknown.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t domain = 0; domain < domains; ++domain) {
      for_each_index(extents, [&](const Index& degree, std::size_t /*offset*/) {
        for (std::size_t f = 0; f < fields; ++f)
          visit(column(domain, f, degree), domain, f, degree);
      });
    }
  }
};

/// Unknowns in that order.
template <class Real>
struct Unknowns {
  Degrees degrees{};
  ComplexVector<Real> values{};

  /// Cut short, or padded with zeros.
  template <class To = Real>
  [[nodiscard]] Unknowns<To> on(const Degrees& other) const {
    Unknowns<To> moved{other, ComplexVector<To>(values.empty() ? 0 : other.size())};
    if (values.empty()) return moved;
    degrees.for_each(
        [&](std::size_t k, std::size_t domain, std::size_t field, const Index& degree) {
          if (std::ranges::equal(degree, other.extents, std::less<>()))
            moved.values[other.column(domain, field, degree)] = values[k].template as<To>();
        });
    return moved;
  }
  /// Each field at an end of the first coordinate, and at the end of any other.
  [[nodiscard]] ComplexVector<Real> end_values(Side side) const {
    ComplexVector<Real> ends(degrees.fields);
    degrees.for_each([&](std::size_t k, std::size_t domain, std::size_t field,
                         const Index& degree) {
      if (domain == (side == at_start ? 0 : degrees.domains - 1))
        ends[field] += side == at_end || degree[first_space_axis] % 2 == 0 ? values[k] : -values[k];
    });
    return ends;
  }
  /// The size of the last coefficients along an axis, relative to the largest.
  [[nodiscard]] double tail(std::size_t axis) const {
    double last = 0;
    if (degrees.extents[axis] == 1) return 0;
    degrees.for_each([&](std::size_t k, std::size_t, std::size_t, const Index& degree) {
      if (degree[axis] + 3 >= degrees.extents[axis]) last = std::max(last, values[k].size());
    });
    return last / largest_size(values);
  }
};

template <class Real>
struct Pencil {
  /// One for each part.
  using Weights = std::array<Complex<Real>, part_count>;
  /// The rows of the parts that it has.
  using Line = std::vector<std::pair<std::size_t, Segment<Real>>>;

  Degrees degrees;
  std::vector<Line> rows{}, checks{};

  static Segment<Real> combined(const Line& line, const Weights& weights);
  [[nodiscard]] std::vector<Segment<Real>> matrix(const Weights& weights) const;
  static ComplexVector<Real> product(const std::vector<Line>& lines, const Weights& weights,
                                     const ComplexVector<Real>& x);
};

/// The powers of the eigenvalue, and the separation constant.
template <class Real>
typename Pencil<Real>::Weights weights_at(const Complex<Real>& eigenvalue,
                                          const Complex<Real>& constant = {}) {
  typename Pencil<Real>::Weights weights;
  weights[0].re = 1;
  for (std::size_t k = 1; k < separation_part; ++k) weights[k] = weights[k - 1] * eigenvalue;
  weights[separation_part] = constant;
  return weights;
}

/// Makes the pencils of some rows at any resolution and precision, and keeps them.
class Pencils {
 public:
  /// The rows come from `on_contour`. The system must outlive it.
  Pencils(System& system, PencilRows rows);

  [[nodiscard]] const PencilRows& rows() const { return rows_; }
  [[nodiscard]] Degrees degrees(const Resolution& n) const;
  /// That of Big is at the thread's precision, and lasts until the next is asked for.
  template <class Real>
  const Pencil<Real>& operator()(const Resolution& n);

 private:
  template <class Real>
  struct Kept {
    std::map<Extents, Pencil<Real>> pencils{};
    std::map<const PencilTerm*, CoefficientSeries<Real>> series{};
  };
  template <class Real>
  class Assembly;

  const System& system_;
  PencilRows rows_;
  std::map<Expr, Parts> parts_;
  std::tuple<Kept<double>, Kept<long double>, Kept<Big>> kept_;
};

}  // namespace spinfinity
