// The small problem of GMRES: the least |H y - length e_0| for a Hessenberg matrix H that grows.
#pragma once

#include <vector>

namespace spinfinity::solvers {

class LeastSquares {
 public:
  explicit LeastSquares(double length) : target_{length} {}

  /// Adds a column, given down to the diagonal, and its entry below that. Returns the least norm.
  double append(std::vector<double> column, double below);
  [[nodiscard]] std::size_t columns() const { return triangle_.size(); }
  [[nodiscard]] std::vector<double> solution() const;

 private:
  struct Rotation {
    double cosine, sine;
    void apply(double& a, double& b) const {
      const double first = cosine * a + sine * b;
      b = cosine * b - sine * a;
      a = first;
    }
  };

  /// The columns and the right side, after the rotations.
  std::vector<std::vector<double>> triangle_;
  std::vector<double> target_;
  std::vector<Rotation> rotations_;
};

}  // namespace spinfinity::solvers
