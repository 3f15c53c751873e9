// Sizes here are logarithms to base 2.
#include "engine/lowering/field_scales.hpp"

#include <algorithm>

#include "foundation/numeric/assignment.hpp"

namespace spinfinity {
namespace {

constexpr double none = -HUGE_VAL;
// Fields that differ by less share one unit, and it is 1 if their size is ordinary.
constexpr double harmless_spread = 12, ordinary_size = 64;
// A derivative multiplies a field by about this, over the length of its axis.
constexpr long double usual_rate = 4;

class Scaler {
 public:
  Scaler(const Graph& graph, const Coefficients& coefficients)
      : fields_(coefficients.fields),
        terms_(coefficients.sources.size(), fields_,
               std::vector<double>(coefficients.sources.size() * fields_, none)) {
    Evaluation<long double> at = on_coordinates(graph, coefficients.samples);
    const auto size_of = [&](const Parts& parts) {
      return static_cast<double>(std::log2(coefficients.size_of(graph, parts, at)));
    };
    for (const Coefficients::Entry& entry : coefficients.entries) {
      double size = size_of(entry.value);
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (entry.orders[axis] > 0)
          size += entry.orders[axis] *
                  static_cast<double>(std::log2(usual_rate / coefficients.lengths[axis]));
      }
      terms_(entry.row, entry.field) = std::max(terms_(entry.row, entry.field), size);
    }
    for (const Parts& data : coefficients.data) given_.push_back(size_of(data));
    const std::vector<std::size_t> rows = paired_rows();
    for (std::size_t field = 0; field < fields_; ++field) {
      let_fix(rows[field], field, size_of(coefficients.sources[rows[field]]));
      // A boundary row may fix any of its fields.
      for (std::size_t row = fields_; row < terms_.rows; ++row) {
        if (terms_(row, field) > none) let_fix(row, field, size_of(coefficients.sources[row]));
      }
    }
  }

  FieldScales result() {
    sizes_ = given_;
    spread();
    for (std::size_t field = 0; field < fields_; ++field) {
      if (sizes_[field] == none) settle(field);
    }
    // Drives that run in a circle raise all the sizes together.
    double excess = HUGE_VAL;
    for (std::size_t field = 0; field < fields_; ++field)
      excess = std::min(excess, sizes_[field] - given_[field]);
    for (double& size : sizes_) size -= std::isfinite(excess) ? excess : 0;

    const auto [least, most] = std::ranges::minmax(sizes_);
    const bool alike = most - least < harmless_spread;
    FieldScales scales{.drives = drives_, .sizes = sizes_};
    if (!alike || std::abs(most) > ordinary_size) scales.common = static_cast<int>(most);
    for (const double size : sizes_)
      scales.exponents.push_back(alike ? scales.common : static_cast<int>(size));
    for (FieldScales::Drive& drive : scales.drives) drive.gain = std::exp2(drive.gain);
    return scales;
  }

 private:
  // Each equation fixes the field whose term is largest in it, in whatever units.
  [[nodiscard]] std::vector<std::size_t> paired_rows() const {
    Matrix<long> weights(fields_, fields_);
    for (std::size_t k = 0; k < weights.values.size(); ++k)
      weights.values[k] = terms_.values[k] > none ? std::lround(64 * terms_.values[k]) : no_pair;
    return Assignment(weights).rows;
  }

  void let_fix(std::size_t row, std::size_t field, double source) {
    const double own = terms_(row, field);
    if (own == none) return;
    given_[field] = std::max(given_[field], source - own);
    for (std::size_t other = 0; other < fields_; ++other) {
      if (other != field && terms_(row, other) > none)
        drives_.push_back({other, field, terms_(row, other) - own});
    }
  }

  void spread() {
    bool changed = true;
    for (std::size_t round = 0; changed && round < fields_; ++round) {
      changed = false;
      for (const auto& [from, to, gain] : drives_) {
        if (!(sizes_[from] + gain > sizes_[to] + 0.1)) continue;
        sizes_[to] = sizes_[from] + gain;
        changed = true;
      }
    }
  }

  // A field that nothing drives takes the largest unit in which it swamps no other.
  void settle(std::size_t field) {
    double size = HUGE_VAL;
    for (const auto& [from, to, gain] : drives_) {
      if (from == field && sizes_[to] > none) size = std::min(size, sizes_[to] - gain);
    }
    const double most = std::ranges::max(sizes_);
    sizes_[field] = std::isfinite(size) ? size : most > none ? most : 0;
    spread();
  }

  std::size_t fields_;
  /// [row][field]
  Matrix<double> terms_;
  /// What the data and the sources give each field, and what it has in all.
  std::vector<double> given_, sizes_;
  std::vector<FieldScales::Drive> drives_;
};

}  // namespace

FieldScales field_scales(const Graph& graph, const Coefficients& coefficients) {
  return Scaler(graph, coefficients).result();
}

}  // namespace spinfinity
