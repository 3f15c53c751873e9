#include "engine/accuracy/spectra.hpp"

#include <algorithm>

#include "engine/solution/regularity.hpp"

namespace spinfinity {
namespace {

Tail tail_of(const std::vector<double>& magnitudes, double round_off) {
  const std::vector<double> envelope = envelope_of(magnitudes);
  const std::size_t size = envelope.size();
  if (size <= 1) return {};
  // Two coefficients at least, since every other one may vanish by symmetry.
  const std::size_t end = size - std::min(size - 1, 2 + size / 40);
  Tail tail{.level = envelope[end]};
  tail.at_round_off = tail.level <= plateau_of(magnitudes, 4 * round_off);
  if (tail.level > 0 && end > 1) {
    const std::size_t from = 2 * end / 3;
    tail.decay = std::log(envelope[from] / tail.level) / static_cast<double>(end - from);
    const double mean = std::log(envelope[0] / tail.level) / static_cast<double>(end);
    tail.steepens = tail.level < 0.03 && mean > 0.4 && tail.decay > 0.7 * mean;
    if (tail.steepens) tail.decay = std::max(tail.decay, mean);
    const std::vector<double> inner = inner_envelope(magnitudes);
    tail.slow = inner[size / 4] < 64 * inner[size / 2];
    tail.falls_early = inner[size / 8] > 2 * inner[size / 4];
  }
  return tail;
}

}  // namespace

void include_sizes(const System& system, const Expansion& expansion, std::size_t cell,
                   std::vector<double>& sizes) {
  const Layout& layout = expansion.layout;
  for (std::size_t block = 0; block < layout.blocks; ++block) {
    for (std::size_t f = 0; f < layout.fields; ++f) {
      if (!system.measured[f]) continue;
      double& size = sizes[block / system.form.components() * layout.fields + f];
      size = std::max(
          size, largest(&expansion.cells[cell].rounded[layout.offset(block, f)], layout.points()));
    }
  }
}

void include(const std::vector<double>& values, std::vector<double>& most) {
  most.resize(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) most[k] = std::max(most[k], values[k]);
}

std::vector<double> coefficient_sizes(const System& system, const Expansion& expansion) {
  std::vector<double> sizes(expansion.sets * expansion.layout.fields);
  std::vector<double> in_last_slab = sizes;
  const std::size_t earlier = expansion.cells.size() - system.domains.size();
  for (std::size_t cell = 0; cell < expansion.cells.size(); ++cell)
    include_sizes(system, expansion, cell, cell < earlier ? sizes : in_last_slab);
  // What diverges at the end is no measure for the rest.
  if (largest(sizes) == 0 || largest(in_last_slab) < 30 * largest(sizes) ||
      !system.degenerates_at_the_end())
    include(in_last_slab, sizes);
  return sizes;
}

std::vector<double> measures_of(const System& system, std::vector<double> sizes) {
  const std::size_t fields = system.model->fields.size();
  for (std::size_t first = 0; first < sizes.size(); first += fields) {
    const std::span<double> own = std::span(sizes).subspan(first, fields);
    const double most = std::ranges::max(own);
    // The rounding of a hidden field reaches the others too.
    for (std::size_t f = 0; f < fields; ++f) {
      if (!system.measured[f])
        own[f] = std::min(most, std::ldexp(most, system.scales.of(f) - system.scales.common));
    }
    for (int round = 0; round < 3; ++round) {
      for (const auto& [from, to, gain] : system.scales.drives)
        own[to] = std::max(own[to], std::min(most, gain * own[from]));
    }
  }
  return sizes;
}

std::vector<double> weights_of(const System& system, const std::vector<double>& sizes) {
  std::vector<double> weights = measures_of(system, sizes);
  for (std::size_t k = 0; k < weights.size(); ++k)
    weights[k] = sizes[k] > 0 && weights[k] > 1e-300 ? 1 / weights[k] : 0;
  return weights;
}

PerAxis<std::vector<double>> spectra_of(const Layout& layout, const Numbers& cell,
                                        const std::vector<double>& weights) {
  const Extents& extents = layout.extents;
  const std::size_t components = layout.blocks * layout.fields / weights.size();
  std::vector<double> most(layout.points());
  for (std::size_t block = 0; block < layout.blocks; ++block) {
    for (std::size_t f = 0; f < layout.fields; ++f) {
      const double weight = weights[block / components * layout.fields + f];
      const double* coefficients = &cell.rounded[layout.offset(block, f)];
      if (weight > 0) raise_maxima(most.size(), weight, coefficients, most.data());
    }
  }
  PerAxis<std::vector<double>> spectra;
  const std::size_t fastest = fastest_axis(extents);
  for (std::size_t axis = 0; axis <= fastest; ++axis) spectra[axis].resize(extents[axis]);
  for_each_index(extents, fastest, [&](const Index& index, std::size_t offset) {
    raise_maxima(extents[fastest], 1, &most[offset], spectra[fastest].data());
    const double of_line = largest(&most[offset], extents[fastest]);
    for (std::size_t axis = 0; axis < fastest; ++axis)
      spectra[axis][index[axis]] = std::max(spectra[axis][index[axis]], of_line);
  });
  return spectra;
}

Tails tails_of(const System& system, const Expansion& expansion) {
  const std::vector<double> sizes = coefficient_sizes(system, expansion);
  const std::vector<double> weights = weights_of(system, sizes);
  const Extents mesh = system.mesh.extents();
  const std::size_t domains = system.domains.size();
  const auto read = [&](const std::vector<std::vector<double>>& spectra) {
    std::vector<Tail> tails;
    tails.reserve(spectra.size());
    for (const std::vector<double>& each : spectra)
      tails.push_back(tail_of(each, expansion.precision.round_off()));
    return tails;
  };

  Tails tails{.size = largest(sizes)};
  PerAxis<std::vector<std::vector<double>>> gathered;
  for (std::size_t axis = 0; axis < max_axes; ++axis) gathered[axis].resize(mesh[axis]);
  std::vector<double> first_sizes(sizes.size());
  for (std::size_t slab = 0; slab < mesh[time_axis]; ++slab) {
    for (const Axis& axis : system.model->space()) {
      if (slab == 1)
        tails.first_levels[axis.index] =
            std::ranges::max(read(gathered[axis.index]), {}, &Tail::level).level;
      if (slab > 0 && slab + 1 == mesh[time_axis])
        tails.before_the_end[axis.index] = read(gathered[axis.index]);
    }
    for (std::size_t cell = slab * domains; cell < (slab + 1) * domains; ++cell) {
      if (slab == 0) include_sizes(system, expansion, cell, first_sizes);
      if (system.is_left_out[slab]) continue;
      const auto spectra = spectra_of(expansion.layout, expansion.cells[cell], weights);
      for (const Axis& axis : system.model->axes)
        include(spectra[axis.index], gathered[axis.index][index_of(mesh, cell)[axis.index]]);
    }
  }
  for (std::size_t axis = 0; axis < max_axes; ++axis) tails.intervals[axis] = read(gathered[axis]);
  if (mesh[time_axis] == 1 || system.is_left_out[0]) tails.first_levels.fill(1);
  tails.first_size = std::max(largest(first_sizes), 1e-250 * tails.size);
  return tails;
}

}  // namespace spinfinity
