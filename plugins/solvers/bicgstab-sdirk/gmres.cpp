#include "solvers/bicgstab-sdirk/gmres.hpp"

namespace spinfinity::solvers {

Gmres::Gmres(const System& system, const Vector& residual)
    : system_(system), least_squares_(residual.norm()) {
  basis_.emplace_back(residual / residual.norm());
}

double Gmres::extend() {
  Vector step(basis_[0].size());
  Vector image(step.size());
  system_.precondition(basis_.back(), step, scratch_);
  system_.apply(step, image);
  std::vector<double> column;
  for (const Vector& known : basis_) {
    column.push_back(known.dot(image));
    image -= column.back() * known;
  }
  const double length = image.norm();
  basis_.emplace_back(image / length);
  return least_squares_.append(std::move(column), length);
}

Vector Gmres::correction() {
  const std::vector<double> weights = least_squares_.solution();
  Vector sum = Vector::Zero(basis_[0].size());
  for (std::size_t j = 0; j < weights.size(); ++j) sum += weights[j] * basis_[j];
  Vector step(sum.size());
  system_.precondition(sum, step, scratch_);
  return step;
}

}  // namespace spinfinity::solvers
