#include "engine/spectrum/survey.hpp"

namespace spinfinity {
namespace {

// Nothing special, so that no eigenvalue lies there; and to the right, where a decaying system's
// resolvent is small.
constexpr std::complex<double> shift_offset{0.83, 0.31};
constexpr int dense_digits = 40;

Guesses solve_densely(Pencils& pencils, const PartPolynomials& weights, const Resolution& n,
                      Arithmetic arithmetic, std::complex<double> centre, double scale,
                      const Monitor& monitor) {
  const PrecisionScope scope(working_bits(dense_digits));
  const auto solve = [&](const auto& pencil) {
    return dense_eigenvalues(pencil, weights, centre + scale * shift_offset, scale, monitor);
  };
  return arithmetic == Arithmetic::plain      ? solve(pencils.operator()<double>(n))
         : arithmetic == Arithmetic::extended ? solve(pencils.operator()<long double>(n))
                                              : solve(pencils.operator()<Big>(n));
}

}  // namespace

double cluster_radius(std::complex<double> value, double scale) {
  return 1e-3 * std::max(std::abs(value), scale / 100);
}

std::vector<SurveyValue> survey(Pencils& pencils, const PartPolynomials& weights,
                                const SurveyGrids& grids, std::complex<double> centre,
                                double& scale, const Monitor& monitor) {
  const auto solve = [&](const Resolution& n) {
    return solve_densely(pencils, weights, n, grids.arithmetic, centre, scale, monitor);
  };
  Guesses coarse = solve(grids.coarse);
  if (coarse.empty() && !grids.is_first) return {};
  for (int round = 0; round < 12; ++round) {
    std::vector<double> sizes;
    for (const std::complex<double> value : coarse) sizes.push_back(std::abs(value));
    std::ranges::sort(sizes);
    const double found =
        sizes.empty() ? 1e12 * scale : sizes[std::min<std::size_t>(sizes.size() / 2, 8)];
    // A cut crowds toward its end on finer grids, so only the first survey may lower the scale.
    if ((found > scale / 100 || !grids.is_first) && found < 1e5 * scale) break;
    if (sizes.size() < 8 && round > 1) break;
    scale = std::max(found / 10, scale * 1e-12);
    coarse = solve(grids.coarse);
  }
  const Guesses fine = grids.fine == grids.coarse ? coarse : solve(grids.fine);
  std::vector<SurveyValue> values;
  for (const std::complex<double> value : fine) {
    double gap = std::pow(std::max(std::abs(value), scale), 2);
    const double radius = std::pow(cluster_radius(value, scale), 2);
    for (const std::complex<double> other : fine) {
      if (const double apart = std::norm(other - value); apart > radius) gap = std::min(gap, apart);
    }
    double drift = HUGE_VAL;
    for (const std::complex<double> other : coarse)
      drift = std::min(drift, std::norm(other - value));
    gap = std::sqrt(gap);
    drift = std::sqrt(drift);
    values.push_back({{value, std::min(2 * drift, gap) + 1e-7 * gap}, gap, drift});
  }
  return values;
}

int side_without_cut(std::vector<SurveyValue> values) {
  constexpr std::size_t voters = 7;
  std::erase_if(values, [](const SurveyValue& each) { return each.is_steady(); });
  std::ranges::sort(values, {}, [](const SurveyValue& each) { return std::abs(each.value); });
  int vote = 0;
  for (std::size_t k = 0; k < std::min(voters, values.size()); ++k)
    vote += values[k].value.imag() < 0 ? 1 : -1;
  return vote > 0 ? 1 : -1;
}

}  // namespace spinfinity
