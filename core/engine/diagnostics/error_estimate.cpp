#include "engine/diagnostics/error_estimate.hpp"

#include <algorithm>

#include "engine/diagnostics/inputs.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

// Where convergence is as slow as n^-2, the finer solve removes little over half of the error.
constexpr double safety = 2;

Attempt finer(const Solved& solved, const std::vector<std::array<Tail, 2>>& tails, double goal) {
  Attempt attempt{solved.n, solved.precision, true, true};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const int n = solved.n[axis];
    double more = 0;
    for (const auto& slab : tails) {
      // Enough for the tail to fall a thousandfold. Only a small tail is trusted to go on falling.
      const Tail& tail = slab[axis];
      if (!tail.at_round_off)
        more = std::max(more, tail.level > 1e-6 ? n : 7 / (tail.decay + 1e-3));
    }
    if (n > 0) attempt.n[axis] += 2 + static_cast<int>(std::clamp(more, n / 16.0, n / 2.0 + 2));
  }
  const bool on_a_plane = solved.n[0] > 0 && solved.n[1] > 0;
  Precision& precision = attempt.precision;
  if (precision.digits > 16) {
    precision.digits += 4;
  } else if (precision.extended && (on_a_plane || std::max(solved.n[0], solved.n[1]) < 200)) {
    precision.digits = 17;
  } else {
    // With many data sets and a loose goal, the solves' independent round-off shows well enough.
    precision.extended = !(on_a_plane && solved.sets > 8 && goal > 1e-8);
  }
  return attempt;
}

double difference(const Numbers& a, std::size_t i, const Numbers& b, std::size_t j) {
  return a.precise.empty() ? a.rounded[i] - b.rounded[j]
                           : static_cast<double>(a.precise[i] - b.precise[j]);
}

// Takes the reference's slabs as they come, so that it needs memory for only one.
class Comparison {
 public:
  Comparison(const System& system, const Solved& solved)
      : sizes(solved.sets), system_(system), solved_(solved) {}

  void add_slab(const Solved& reference, const Numbers& coefficients) {
    if (errors.empty()) {
      const auto table = [](std::size_t count) {
        return chebyshev_table(count, chebyshev_extrema<double>((count - 1) * 3 / 2));
      };
      down_ = table(reference.nodes[0].size()).transposed();
      across_ = table(reference.nodes[1].size());
    }
    const Numbers& own = solved_.slabs[errors.size()];
    errors.emplace_back(solved_.sets);
    const std::size_t fields = system_.problem->fields.size();
    for (std::size_t k = 0; k < solved_.sets * system_.components() * fields; ++k) {
      if (system_.measured[k % fields])
        add_field(k, k / fields / system_.components(), own, coefficients);
    }
  }

  /// For each data set, the largest value; and [slab][set], the absolute error.
  std::vector<double> sizes;
  std::vector<std::vector<double>> errors;

 private:
  void add_field(std::size_t field, std::size_t set, const Numbers& own, const Numbers& reference) {
    const std::size_t rows = solved_.nodes[0].size();
    const std::size_t columns = solved_.nodes[1].size();
    Matrix<double> series(down_.columns, across_.rows);
    const std::size_t first = field * series.values.size();
    std::copy_n(&reference.rounded[first], series.values.size(), series.values.begin());
    const double size = largest((down_ * (series * across_)).values);
    // A bound on the slope, which is how much the rounding of a position matters.
    double slope = 0;
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < columns; ++j) {
        slope += static_cast<double>(i + j) * std::abs(series(i, j));
        series(i, j) = -difference(own, (field * rows + i) * columns + j, reference,
                                   first + i * series.columns + j);
      }
    }
    const double error = safety * largest((down_ * (series * across_)).values) +
                         storage_round_off(solved_.precision.digits) * (5 * size + slope);
    if (!std::isfinite(error))
      throw Error(Status::numerical,
                  "the solution is beyond the range of double; scale the data down");
    sizes[set] = std::max(sizes[set], size);
    errors.back()[set] = std::max(errors.back()[set], error);
  }

  const System& system_;
  const Solved& solved_;
  Matrix<double> down_, across_;
};

}  // namespace

double Estimate::overall() const { return largest(slabs); }

double storage_round_off(int digits) {
  return digits > 16 ? std::pow(10.0, -digits) : epsilon<double>();
}

Estimate estimate_error(const System& system, const Solved& solved,
                        const std::vector<std::array<Tail, 2>>& tails, const Resources& resources,
                        double floor, double goal) {
  const PrecisionScope scope(working_bits(solved.precision.digits));
  Comparison comparison(system, solved);
  Attempt attempt = finer(solved, tails, goal);
  attempt.take_slab = [&](const Solved& reference, const Numbers& slab) {
    comparison.add_slab(reference, slab);
  };
  const Solved reference = march(system, attempt, resources);
  const double round_off = storage_round_off(solved.precision.digits);
  const std::size_t scalars = solved.scalars.rounded.size() / solved.sets;
  Estimate estimate{std::vector<double>(solved.slabs.size()), comparison.sizes};

  for (std::size_t set = 0; set < solved.sets; ++set) {
    const double size = estimate.sizes[set];
    double of_scalars = 0;
    for (std::size_t k = set * scalars; k < (set + 1) * scalars; ++k) {
      const double value = std::abs(solved.scalars.rounded[k]);
      estimate.scalars.push_back(safety *
                                     std::abs(difference(solved.scalars, k, reference.scalars, k)) +
                                 (5 * round_off + floor) * std::max(size, value));
      // An unknown scalar is part of the fields; a scalar output is not.
      if (k % (scalars / system.components()) < system.problem->scalars.size()) {
        of_scalars = std::max(
            of_scalars, safety * std::abs(difference(solved.scalars, k, reference.scalars, k)));
      }
    }
    for (std::size_t slab = 0; slab < solved.slabs.size(); ++slab) {
      const double error = comparison.errors[slab][set] + of_scalars;
      if (error > 0)
        estimate.slabs[slab] = std::max(estimate.slabs[slab], error / std::max(size, error / 10));
    }
  }
  estimate.unseen = unseen_input(system, solved, estimate.sizes);
  for (double& error : estimate.slabs) error += floor + estimate.unseen[0] + estimate.unseen[1];
  return estimate;
}

}  // namespace spinfinity
