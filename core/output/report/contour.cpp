#include "output/report/contour.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace spinfinity::report {
namespace {

constexpr std::size_t none = -1;

// Marching squares. The grid gets a ring of nodes that lie on its boundary and count as below
// every level, so that each outline closes. Edge 2n goes right from node n, and 2n + 1 goes down.
class Tracer {
 public:
  Tracer(const Surface& surface, double level)
      : surface_(surface),
        level_(level),
        width_(surface.columns + 2),
        height_(surface.values.size() / surface.columns + 2),
        above_(width_ * height_),
        next_(2 * above_.size(), none) {
    for (std::size_t row = 1; row + 1 < height_; ++row) {
      for (std::size_t column = 1; column + 1 < width_; ++column) {
        above_[row * width_ + column] =
            surface.values[(row - 1) * surface.columns + column - 1] >= level ? 1 : 0;
      }
    }
    for (std::size_t node = 0; node + width_ + 1 < above_.size(); ++node) link_cell(node);
  }

  Path trace() {
    Path path;
    for (std::size_t first = 0; first < next_.size(); ++first) {
      if (next_[first] == none) continue;
      path.move(crossing(first));
      for (std::size_t edge = std::exchange(next_[first], none); edge != first;
           edge = std::exchange(next_[edge], none)) {
        path.line(crossing(edge));
      }
      path.close();
    }
    return path;
  }

 private:
  /// Going round the cell, joins each edge that leaves the region to the next that enters it.
  void link_cell(std::size_t node) {
    const std::array inside{above_[node], above_[node + 1], above_[node + width_ + 1],
                            above_[node + width_]};
    if ((inside[0] + inside[1] + inside[2] + inside[3]) % 4 == 0) return;
    const std::array edges{2 * node, 2 * (node + 1) + 1, 2 * (node + width_), 2 * node + 1};
    for (std::size_t side = 0; side < 4; ++side) {
      if (inside[side] == 0 || inside[(side + 1) % 4] == 1) continue;
      std::size_t entry = side + 1;
      while (inside[(entry + 1) % 4] == 0) ++entry;
      next_[edges[side]] = edges[entry % 4];
    }
  }

  [[nodiscard]] std::size_t sample_at(std::size_t node) const {
    const std::size_t row = std::clamp<std::size_t>(node / width_, 1, height_ - 2);
    const std::size_t column = std::clamp<std::size_t>(node % width_, 1, width_ - 2);
    return (row - 1) * surface_.columns + column - 1;
  }

  [[nodiscard]] Point crossing(std::size_t edge) const {
    const std::size_t from = sample_at(edge / 2);
    const std::size_t to = sample_at(edge / 2 + (edge % 2 == 0 ? 1 : width_));
    if (from == to) return surface_.points[from];
    const double part =
        (level_ - surface_.values[from]) / (surface_.values[to] - surface_.values[from]);
    return {std::lerp(surface_.points[from].x, surface_.points[to].x, part),
            std::lerp(surface_.points[from].y, surface_.points[to].y, part)};
  }

  const Surface& surface_;
  double level_;
  std::size_t width_, height_;
  std::vector<int> above_;
  std::vector<std::size_t> next_;
};

}  // namespace

Path region_above(const Surface& surface, double level) { return Tracer(surface, level).trace(); }

}  // namespace spinfinity::report
