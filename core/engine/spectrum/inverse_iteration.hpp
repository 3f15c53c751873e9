// Newton's method for one eigenvalue, with one banded factorisation for each step.
#pragma once

#include "engine/spectrum/pencil.hpp"
#include "foundation/support/monitor.hpp"

namespace spinfinity {

/// An eigenproblem's rows. If it separates, `second` has those of the second coordinate.
struct SeparatedPencils {
  Pencils first;
  std::optional<Pencils> second{};
};

template <class Real>
struct Eigenpair {
  Complex<Real> value{}, constant{};
  /// Along the first coordinate, or all; and along the second. Either may be left to be found.
  Unknowns<Real> u{}, v{};
  Resolution n{};

  template <class To>
  [[nodiscard]] Eigenpair<To> as() const {
    return {value.template as<To>(),
            constant.template as<To>(),
            {u.degrees, vector_as<To>(u.values)},
            {v.degrees, vector_as<To>(v.values)},
            n};
  }
};

/// Takes a step toward the separation constant at the pair's eigenvalue. Returns the constant's
/// derivative by the eigenvalue.
template <class Real>
Complex<Real> improve_constant(const Pencil<Real>& second, Eigenpair<Real>& pair);

struct PolishRequest {
  /// An error that is small enough, and how far the eigenvalue may move.
  double enough, reach;
  /// Eigenvectors that it must not find again.
  std::vector<const Unknowns<Big>*> known;
  const Monitor& monitor;
};

struct Polished {
  /// How far rounding leaves it open.
  double uncertainty = 0;
  /// That of one factorisation.
  double work = 0;
};

/// On the pair's own resolution. Nothing if it finds no eigenvalue within reach.
template <class Real>
std::optional<Polished> polish_pair(SeparatedPencils& pencils, Eigenpair<Real>& pair,
                                    const PolishRequest& request);

/// Whether it meets the rows that were not imposed.
bool passes_checks(SeparatedPencils& pencils, const Eigenpair<double>& pair);

}  // namespace spinfinity
