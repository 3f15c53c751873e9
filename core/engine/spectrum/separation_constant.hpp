// One separation constant as a function of the eigenvalue, continued from eigenvalue 0.
#pragma once

#include "engine/spectrum/dense_eigenvalues.hpp"
#include "engine/spectrum/inverse_iteration.hpp"

namespace spinfinity {

class SeparationConstant {
 public:
  /// The first `count`, or as many as that resolution has. The pencils must outlive them.
  static std::vector<SeparationConstant> lowest(Pencils& second, const Resolution& n,
                                                std::size_t count, const Monitor& monitor);

  [[nodiscard]] bool varies() const { return varies_; }
  /// The distance to the next constant, at eigenvalue 0.
  [[nodiscard]] double spacing() const { return spacing_; }
  /// With its eigenvector along the second coordinate.
  [[nodiscard]] Eigenpair<double> at(std::complex<double> eigenvalue) const;
  /// The polynomial that has its values at these eigenvalues.
  [[nodiscard]] Guesses through(const Guesses& eigenvalues) const;

 private:
  SeparationConstant(Pencils& second, const Resolution& n, std::complex<double> guess,
                     double spacing);

  Pencils* second_;
  bool varies_ = false;
  double spacing_;
  Eigenpair<double> origin_;
  Complex<double> slope_;
};

}  // namespace spinfinity
