// Rows with their coefficients frozen at one point, as ordinary differential equations across a
// face.
#pragma once

#include "engine/lowering/system.hpp"
#include "foundation/numeric/small_dense.hpp"

namespace spinfinity {

struct FrozenTerm {
  std::size_t row, field;
  /// Its order of derivative in time, across the face, and along it in all.
  int in_time, across, along;
  double value;
};

struct FrozenRows {
  std::size_t rows = 0, fields = 0;
  /// None is zero.
  std::vector<FrozenTerm> terms{};

  [[nodiscard]] bool is_finite() const;
  /// Across the face, of all rows or of one; -1 for a row with no term.
  [[nodiscard]] int order() const;
  [[nodiscard]] int order(std::size_t row) const;
  [[nodiscard]] bool evolves(std::size_t row) const;

  /// What multiplies each power of k in the solution exp(z t + k x), up to `degree`. Along the face
  /// it is a long wave, or with `uniform` a constant.
  [[nodiscard]] std::vector<dense::Rows> symbol(long double z, int degree,
                                                bool uniform = false) const;
};

/// Freezes rows in one domain, at a few times and a few places along each face.
class Freezer {
 public:
  /// How far in from a face.
  enum Depth : std::uint8_t { on_face, very_near, near, middle };
  static constexpr double very_near_distance = 1e-6;

  Freezer(const System& system, std::size_t domain, std::size_t axis);

  /// A coefficient that is zero or infinite on a face, but for rounding, is made so.
  FrozenRows operator()(std::span<const GridRow* const> rows, Side side, Depth depth,
                        std::size_t sample = 0);

  /// Whether the rows differ between the samples.
  [[nodiscard]] bool varies(std::span<const GridRow* const> rows) const;
  /// Adds samples at which a coefficient leaves the range that the usual ones show, however
  /// briefly. Returns how many there are in all.
  std::size_t choose_samples(std::span<const GridRow* const> rows, Side side, Depth depth);

 private:
  double coefficient(const Term& term, std::size_t sample, std::size_t across);

  const System& system_;
  std::size_t axis_;
  CellGeometry cell_;
  Sampler<double> sampler_;
  /// One for each added sample.
  std::deque<Sampler<double>> added_;
};

}  // namespace spinfinity
