// Operators built by hand, so that solvers are tested apart from the engine.
#pragma once

#include <spinfinity/abi.h>

#include <array>
#include <deque>
#include <functional>
#include <vector>

namespace spinfinity::test {

enum class Grid { lobatto, radau, gauss, uneven };

/// The matrices of every axis, in order.
enum Matrix : std::size_t {
  value,
  slope,
  curvature,
  third,
  fourth,
  value_at_start,
  value_at_end,
  slope_at_start,
  slope_at_end
};

using Profile = std::function<double(double)>;
/// A node's coordinate on each axis, and 0 on an absent one.
using Point = std::array<double, 3>;
using Mixed = std::function<double(const Point&)>;

struct Along {
  Matrix matrix = value;
  Profile profile{};
};

class Model {
 public:
  explicit Model(std::size_t fields) : fields_(fields) {}
  Model(Model&&) = default;

  /// Add up to three, and time first. Time is anchored.
  void add_axis(int role, Grid grid, std::size_t points);
  /// The coefficient is scale * profiles * mixed.
  void add(std::size_t row, std::size_t field, double scale, const std::vector<Along>& factors,
           const Mixed& mixed = {});
  /// Adds a scalar unknown, with its column on the grid and its row over all unknowns.
  void add_scalar(const std::vector<double>& column, const std::vector<double>& row);

  [[nodiscard]] const std::vector<double>& nodes(std::size_t axis) const {
    return axes_[axis].nodes;
  }
  /// All nodes of the grid, in the order of a vector.
  [[nodiscard]] std::vector<Point> points() const;
  /// Valid until the model changes or moves.
  spf_operator& table();
  [[nodiscard]] std::vector<double> apply(const std::vector<double>& x);
  /// Smooth fields that vanish at the start of time, different for each seed.
  [[nodiscard]] std::vector<double> smooth_vector(int seed);

  /// What the solver is told to expect.
  std::size_t right_sides = 1;

 private:
  struct Axis {
    std::vector<double> nodes, to_chebyshev;
    std::vector<std::vector<double>> entries;
    std::vector<spf_matrix> matrices;
    std::vector<const spf_matrix*> pointers;
    spf_axis table;
  };
  struct Term {
    std::deque<std::vector<double>> values;
    std::deque<spf_factor> factors;
    std::vector<const spf_factor*> pointers;
    spf_term table;
  };
  std::size_t fields_;
  std::deque<Axis> axes_;
  std::deque<Term> terms_;
  std::vector<const spf_axis*> axis_pointers_;
  std::vector<const spf_term*> term_pointers_;
  std::vector<double> scalar_column_, scalar_row_;
  spf_operator table_{};
};

}  // namespace spinfinity::test
