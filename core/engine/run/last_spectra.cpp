#include "engine/run/last_spectra.hpp"

#include <algorithm>

#include "engine/run/stored_series.hpp"

namespace spinfinity {

std::vector<Spectrum> read_spectra(const AdaptiveSolve& solve, const Solution& solution,
                                   std::size_t index) {
  const Part& part = solution.parts[index].shown();
  const Layout layout = solution.layout_of(part, part.cells.back());
  const std::vector<double>& sizes = solve.estimate().sizes;
  const double size = largest(sizes);
  const double round_off = 8 * solve.expansion().precision.round_off();
  // An iteration, and the merging of cells, leave noise of their own.
  const double noise = std::max(solve.expansion().solver.record.noise,
                                solution.parts[index].merged ? solve.estimate().overall() / 30 : 0);
  std::vector<Spectrum> spectra;
  const std::vector<bool> shown = shown_fields(solve.system());
  const std::size_t stored = solve.model().stored_series.size();
  for (std::size_t f = 0; f < layout.fields; ++f) {
    if (!shown[f]) continue;
    std::vector<double> weights(part.sets * layout.fields);
    for (std::size_t set = 0; set < part.sets; ++set)
      weights[set * layout.fields + f] = sizes[set] > 1e-300 ? size / sizes[set] : 0;
    PerAxis<std::vector<double>> all;
    for (const Cell& cell : std::span(part.cells).last(part.domains())) {
      const PerAxis<std::vector<double>> own = spectra_of(layout, cell.coefficients, weights);
      for (std::size_t axis = 0; axis < max_axes; ++axis) include(own[axis], all[axis]);
    }
    const double measure = f < stored ? std::max(largest(all[solve.model().axes[0].index]),
                                                 std::ldexp(size, solve.system().scales.common))
                                      : std::ldexp(size, solve.system().scales.of(f - stored));
    for (const Axis& axis : solve.model().axes) {
      Regularity regularity = read_regularity(all[axis.index], round_off * measure);
      if (regularity.kind == Regularity::Decay::unresolved && noise > round_off)
        regularity = read_regularity(all[axis.index], noise * measure);
      spectra.push_back({index, part.fields[f], axis.key, all[axis.index], regularity});
    }
  }
  return spectra;
}

}  // namespace spinfinity
