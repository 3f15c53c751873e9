#include "engine/accuracy/spectra.hpp"

#include <algorithm>

#include "engine/solution/regularity.hpp"

namespace spinfinity {
namespace {

// Calls visit(set, coefficients) for each chosen field of each set and component.
template <class Visit>
void for_each_field(const System& system, const Expansion& expansion, std::size_t cell,
                    const std::vector<bool>& chosen, Visit visit) {
  const Layout& layout = expansion.layout;
  for (std::size_t block = 0; block < layout.blocks; ++block) {
    for (std::size_t f = 0; f < layout.fields; ++f) {
      if (chosen[f])
        visit(block / system.form.components(),
              &expansion.cells[cell].rounded[layout.offset(block, f)]);
    }
  }
}

Tail tail_of(const std::vector<double>& magnitudes, double round_off) {
  const std::vector<double> envelope = envelope_of(magnitudes);
  const std::size_t size = envelope.size();
  if (size == 1) return {};
  // Two coefficients at least, since every other one may vanish by symmetry.
  const std::size_t end = size - std::min(size - 1, 2 + size / 40);
  Tail tail{.level = envelope[end]};
  tail.at_round_off = tail.level <= plateau_of(magnitudes, 4 * round_off);
  if (tail.level > 0 && end > 1) {
    const std::size_t from = 2 * end / 3;
    tail.decay = std::log(envelope[from] / tail.level) / static_cast<double>(end - from);
    const std::vector<double> inner = inner_envelope(magnitudes);
    tail.slow = inner[size / 4] < 64 * inner[size / 2];
    tail.falls_early = inner[size / 8] > 2 * inner[size / 4];
  }
  return tail;
}

}  // namespace

std::vector<double> coefficient_sizes(const System& system, const Expansion& expansion) {
  std::vector<double> sizes(expansion.sets);
  for (std::size_t cell = 0; cell < expansion.cells.size(); ++cell) {
    for_each_field(
        system, expansion, cell, system.measured, [&](std::size_t set, const double* coefficients) {
          sizes[set] = std::max(sizes[set], largest(coefficients, expansion.layout.points()));
        });
  }
  return sizes;
}

PerAxis<std::vector<double>> spectra_of(const System& system, const Expansion& expansion,
                                        std::size_t slab, const std::vector<bool>& chosen,
                                        const std::vector<double>& sizes) {
  const Extents& extents = expansion.layout.extents;
  std::vector<double> most(point_count(extents));
  const std::size_t domains = system.domains.size();
  for (std::size_t cell = slab * domains; cell < (slab + 1) * domains; ++cell) {
    for_each_field(system, expansion, cell, chosen,
                   [&](std::size_t set, const double* coefficients) {
                     const double weight = sizes[set] > 1e-300 ? 1 / sizes[set] : 0;
                     for (double& entry : most)
                       entry = std::max(entry, weight * std::abs(*coefficients++));
                   });
  }
  PerAxis<std::vector<double>> spectra;
  for (std::size_t axis = 0; axis < max_axes; ++axis) spectra[axis].resize(extents[axis]);
  const std::size_t fastest = fastest_axis(extents);
  for_each_index(extents, fastest, [&](const Index& index, std::size_t offset) {
    for (std::size_t j = 0; j < extents[fastest]; ++j)
      spectra[fastest][j] = std::max(spectra[fastest][j], most[offset + j]);
    const double of_line = largest(&most[offset], extents[fastest]);
    for (std::size_t axis = 0; axis < fastest; ++axis)
      spectra[axis][index[axis]] = std::max(spectra[axis][index[axis]], of_line);
  });
  return spectra;
}

Tails tails_of(const System& system, const Expansion& expansion) {
  const std::vector<double> sizes = coefficient_sizes(system, expansion);
  Tails tails(system.mesh.slabs.size());
  for (std::size_t slab = 0; slab < tails.size(); ++slab) {
    const auto spectra = spectra_of(system, expansion, slab, system.measured, sizes);
    for (const Axis& axis : system.model->axes)
      tails[slab][axis.index] = tail_of(spectra[axis.index], expansion.precision.round_off());
  }
  return tails;
}

}  // namespace spinfinity
