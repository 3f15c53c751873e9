#include "engine/linear/gmres.hpp"

#include <algorithm>

#include "foundation/numeric/multiply_vector.hpp"

namespace spinfinity {

// Preconditions the vector `count` of the basis, and makes it orthonormal to those before it by two
// passes of Gram-Schmidt. Returns its projections on those, and last the length that was left.
std::vector<double> Gmres::add_to_basis(std::size_t count) {
  const std::size_t size = op_.layout.size();
  double* vector = &basis_[count * size];
  for (std::size_t k = 0; k < row_scales_.size(); ++k) vector[k] *= row_scales_[k];
  preconditioner_->solve(vector, 1, 0);
  std::vector<double> projections(count + 1);
  std::vector<double> dots(count);
  work_.resize(size);
  for (int pass = 0; pass < 2 && count > 0; ++pass) {
    matrix_times_vector(count, size, basis_.data(), size, vector, dots.data());
    multiply(1, size, count, dots.data(), basis_.data(), work_.data());
    add_scaled(size, -1, nullptr, work_.data(), vector);
    add_scaled(count, 1, nullptr, dots.data(), projections.data());
  }
  const double most = largest(vector, size);
  if (most < 1e-300) return projections;
  const auto scale = [&](double factor) {
    for (std::size_t k = 0; k < size; ++k) vector[k] *= factor;
  };
  scale(1 / most);
  double square = 0;
  matrix_times_vector<double>(1, size, vector, size, vector, &square);
  scale(1 / std::sqrt(square));
  projections[count] = most * std::sqrt(square);
  return projections;
}

std::size_t Gmres::solve_one(double* vector, double tolerance) {
  const std::size_t size = op_.layout.size();
  basis_.assign(vector, vector + size);
  const double length = add_to_basis(0)[0];
  // The least-squares problem, which rotations keep triangular.
  std::vector<std::vector<double>> columns;
  std::vector<std::array<double, 2>> rotations;
  std::vector<double> target{length};
  const auto rotate = [&](std::vector<double>& line, std::size_t k) {
    const auto [cosine, sine] = rotations[k];
    std::tie(line[k], line[k + 1]) =
        std::pair(cosine * line[k] + sine * line[k + 1], cosine * line[k + 1] - sine * line[k]);
  };
  for (std::size_t step = 0; !(std::abs(target.back()) <= tolerance * length); ++step) {
    if (step == most_steps_)
      throw Error(Status::numerical, name() + ": the iteration around it does not converge");
    monitor_.poll();
    basis_.resize((step + 2) * size);
    op_.add_product(&basis_[step * size], &basis_[(step + 1) * size]);
    std::vector<double>& column = columns.emplace_back(add_to_basis(step + 1));
    for (std::size_t k = 0; k < step; ++k) rotate(column, k);
    const double diagonal = std::hypot(column[step], column[step + 1]);
    rotations.push_back({column[step] / diagonal, column[step + 1] / diagonal});
    rotate(column, step);
    target.push_back(0);
    rotate(target, step);
  }
  std::fill_n(vector, size, 0.0);
  for (std::size_t j = columns.size(); j-- > 0;) {
    const double weight = target[j] / columns[j][j];
    add_scaled(j, -weight, nullptr, columns[j].data(), target.data());
    add_scaled(size, weight, nullptr, &basis_[j * size], vector);
  }
  return columns.size();
}

spf_solve_report Gmres::solve(double* vectors, std::size_t count, double enough) {
  constexpr double least_tolerance = 1e-15;
  spf_solve_report report{sizeof(spf_solve_report), 1, 0, enough};
  for (std::size_t k = 0; k < count; ++k) {
    report.iterations = std::max(report.iterations, solve_one(vectors + k * op_.layout.size(),
                                                              std::max(enough, least_tolerance)));
  }
  require_finite(vectors, count * op_.layout.size(), name());
  return report;
}

}  // namespace spinfinity
