#include "engine/diagnostics/spectra.hpp"

#include <algorithm>

#include "engine/diagnostics/regularity.hpp"

namespace spinfinity {
namespace {

// Calls visit(set, coefficients) for each chosen field of each set and component.
template <class Visit>
void for_each_field(const System& system, const Solved& solved, std::size_t slab,
                    const std::vector<bool>& chosen, Visit visit) {
  const std::size_t fields = system.problem->fields.size();
  const std::size_t size = solved.nodes[0].size() * solved.nodes[1].size();
  for (std::size_t k = 0; k < solved.sets * system.components() * fields; ++k) {
    if (chosen[k % fields])
      visit(k / fields / system.components(), &solved.slabs[slab].rounded[k * size]);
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

std::vector<double> coefficient_sizes(const System& system, const Solved& solved) {
  std::vector<double> sizes(solved.sets);
  for (std::size_t slab = 0; slab < solved.slabs.size(); ++slab) {
    for_each_field(
        system, solved, slab, system.measured, [&](std::size_t set, const double* coefficients) {
          sizes[set] = std::max(
              sizes[set], largest(coefficients, solved.nodes[0].size() * solved.nodes[1].size()));
        });
  }
  return sizes;
}

std::array<std::vector<double>, 2> spectra_of(const System& system, const Solved& solved,
                                              std::size_t slab, const std::vector<bool>& chosen,
                                              const std::vector<double>& sizes) {
  std::vector<double> down(solved.nodes[0].size());
  std::vector<double> across(solved.nodes[1].size());
  for_each_field(system, solved, slab, chosen, [&](std::size_t set, const double* coefficients) {
    const double weight = sizes[set] > 1e-300 ? 1 / sizes[set] : 0;
    for (double& most : down) {
      most = std::max(most, weight * largest(coefficients, across.size()));
      for (double& other : across) other = std::max(other, weight * std::abs(*coefficients++));
    }
  });
  return {down, across};
}

std::vector<std::array<Tail, 2>> tails_of(const System& system, const Solved& solved) {
  const std::vector<double> sizes = coefficient_sizes(system, solved);
  std::vector<std::array<Tail, 2>> tails;
  for (std::size_t slab = 0; slab < solved.slabs.size(); ++slab) {
    const auto spectra = spectra_of(system, solved, slab, system.measured, sizes);
    tails.push_back({tail_of(spectra[0], solved.precision.round_off()),
                     tail_of(spectra[1], solved.precision.round_off())});
  }
  return tails;
}

}  // namespace spinfinity
