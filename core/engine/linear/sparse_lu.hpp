#pragma once

#include <memory>
#include <vector>

namespace spinfinity {

/// Eigen's sparse LU, on a matrix that is first equilibrated.
template <class Real>
class SparseLu {
 public:
  /// Entries at the same place add up.
  struct Entry {
    std::size_t row, column;
    Real value;
  };

  SparseLu(std::size_t size, const std::vector<Entry>& entries);
  ~SparseLu();

  [[nodiscard]] bool is_singular() const;
  /// Overwrites a right-hand side with its solution.
  void solve(std::vector<Real>& vector) const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace spinfinity
