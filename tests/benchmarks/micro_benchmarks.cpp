// The solvers and their kernels alone, with warm caches. A kernel's argument is its place among
// the instruction sets that this machine has, the widest first.
#include <benchmark/benchmark.h>

#include "foundation/numeric/multiply.hpp"
#include "plugins/solvers/equations.hpp"
#include "plugins/solvers/loaded_solver.hpp"
#include "solvers/shared/band_lu.hpp"
#include "solvers/shared/dense_lu.hpp"

namespace spinfinity::solvers {
namespace {

using benchmark::State;
using test::LoadedSolver;
using test::Model;

void count_operations(State& state, double operations) {
  state.counters["flop/s"] = {operations, benchmark::Counter::kIsIterationInvariantRate};
}

const Kernels& kernels_of(State& state) {
  const Kernels& use = *supported_kernels()[state.range(0)];
  state.SetLabel(std::to_string(use.width) + " lanes");
  return use;
}

void each_instruction_set(benchmark::internal::Benchmark* family) {
  family->DenseRange(0, static_cast<int>(supported_kernels().size()) - 1)
      ->Unit(benchmark::kMicrosecond);
}

/// A product that stays in the first cache, and so about the machine's peak.
void product_in_cache(State& state) {
  const Kernels& use = kernels_of(state);
  constexpr std::size_t m = 16;
  constexpr std::size_t n = 24;
  constexpr std::size_t k = 128;
  const Buffer a(m * k + k * n + m * n);
  a.clear();
  for ([[maybe_unused]] auto repeat : state) {
    use.subtract_product(m, n, k, {a.data(), k}, {&a[m * k], n}, {&a[m * k + k * n], n});
  }
  count_operations(state, 2 * m * n * k);
}
BENCHMARK(product_in_cache)->Apply(each_instruction_set);

/// The shape of one block of the paper's example.
void band_lu(State& state) {
  constexpr std::size_t n = 255;
  constexpr std::size_t below = 11;
  constexpr std::size_t above = 16;
  BandLu lu(kernels_of(state));
  for ([[maybe_unused]] auto repeat : state) {
    const Rows<double> columns = lu.reset(n, below, above);
    for (std::size_t j = 0; j < n; ++j) {
      columns[j][j] = 4;
      columns[j][std::min(j + below, n - 1)] += 1;
      columns[j][std::max(j, above) - above] += 1;
    }
    lu.factor();
  }
  count_operations(state, 2 * n * below * above);
}
BENCHMARK(band_lu)->Apply(each_instruction_set);

/// The size of one SDIRK stage of the paper's example.
void dense_lu(State& state) {
  constexpr std::size_t n = 130;
  const Kernels& use = kernels_of(state);
  for ([[maybe_unused]] auto repeat : state) {
    DenseLu lu(n, use);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) lu.matrix()[i][j] = irregular(i * n + j);
    }
    lu.factor();
  }
  count_operations(state, 2.0 * n * n * n / 3);
}
BENCHMARK(dense_lu)->Apply(each_instruction_set);

const spf_operator& with_fast_product(Model& model) {
  spf_operator& op = model.table();
  op.multiply = multiply_strided;
  return op;
}

Model paper() { return test::beta(2, 26, 51); }
Model ten_times_larger() { return test::beta(2, 81, 161); }
Model power_map() { return test::beta(2, 26, 61, test::Grid::radau, test::power_map(4)); }
Model ring_down() { return test::regge_wheeler(100, 24); }
Model heat() { return test::heat(48, 24); }
Model wave() { return test::characteristic_wave(24, 16); }
Model fourth_order() { return test::hyperdiffusion(24, 16); }
Model small_bands() { return test::regge_wheeler(24, 16); }
Model membrane() { return test::membrane(16, 16, 12); }

void accept(State& state, const char* name, Model (*make)()) {
  Model model = make();
  const spf_operator& op = with_fast_product(model);
  LoadedSolver solver(name);
  for ([[maybe_unused]] auto repeat : state) benchmark::DoNotOptimize(solver.accepts(op));
}

void factor(State& state, const char* name, Model (*make)()) {
  Model model = make();
  const spf_operator& op = with_fast_product(model);
  LoadedSolver solver(name);
  for ([[maybe_unused]] auto repeat : state) solver.factor(op);
}

/// Factors and solves for `count` right sides.
void solve(State& state, const char* name, Model (*make)(), std::size_t count) {
  Model model = make();
  const spf_operator& op = with_fast_product(model);
  const std::vector<double> right_side = model.apply(model.smooth_vector(0));
  std::vector<double> vectors(count * right_side.size());
  LoadedSolver solver(name);
  for ([[maybe_unused]] auto repeat : state) {
    for (std::size_t k = 0; k < count; ++k) {
      std::copy(right_side.begin(), right_side.end(), &vectors[k * right_side.size()]);
    }
    solver.factor(op);
    solver.solve(vectors);
  }
}

/// What coupling space domains asks for: one factorisation, a solve for as many right sides as the
/// argument says, and then single solves.
void couple(State& state, Model (*make)()) {
  constexpr int single_solves = 20;
  Model model = make();
  const spf_operator& op = with_fast_product(model);
  const std::vector<double> right_side = model.apply(model.smooth_vector(0));
  std::vector<double> vectors;
  LoadedSolver solver("tensor");
  const auto solve_copies = [&](std::int64_t count) {
    vectors.clear();
    for (std::int64_t k = 0; k < count; ++k)
      vectors.insert(vectors.end(), right_side.begin(), right_side.end());
    solver.solve(vectors);
  };
  for ([[maybe_unused]] auto repeat : state) {
    solver.factor(op);
    solve_copies(state.range(0));
    for (int k = 0; k < single_solves; ++k) solve_copies(1);
  }
}

void coupling_sides(benchmark::internal::Benchmark* family) {
  family->Arg(40)->Arg(200)->Unit(benchmark::kMicrosecond);
}
BENCHMARK_CAPTURE(couple, tensor_heat, heat)->Apply(coupling_sides);
BENCHMARK_CAPTURE(couple, tensor_wave, wave)->Apply(coupling_sides);
BENCHMARK_CAPTURE(couple, tensor_fourth_order, fourth_order)->Apply(coupling_sides);
BENCHMARK_CAPTURE(couple, tensor_small_bands, small_bands)->Apply(coupling_sides);
BENCHMARK_CAPTURE(couple, tensor_paper, paper)->Apply(coupling_sides);

constexpr auto microseconds = benchmark::kMicrosecond;
BENCHMARK_CAPTURE(accept, tensor_paper, "tensor", paper)->Unit(microseconds);
BENCHMARK_CAPTURE(factor, tensor_paper, "tensor", paper)->Unit(microseconds);
BENCHMARK_CAPTURE(solve, tensor_paper, "tensor", paper, 1)->Unit(microseconds);
BENCHMARK_CAPTURE(solve, tensor_paper_128_sides, "tensor", paper, 128)->Unit(microseconds);
BENCHMARK_CAPTURE(solve, tensor_80x160, "tensor", ten_times_larger, 1)->Unit(microseconds);
BENCHMARK_CAPTURE(solve, tensor_power_map, "tensor", power_map, 1)->Unit(microseconds);
BENCHMARK_CAPTURE(solve, tensor_regge_wheeler, "tensor", ring_down, 1)->Unit(microseconds);
BENCHMARK_CAPTURE(solve, tensor_heat, "tensor", heat, 1)->Unit(microseconds);
BENCHMARK_CAPTURE(factor, sdirk_paper, "bicgstab-sdirk", paper)->Unit(microseconds);
BENCHMARK_CAPTURE(factor, sdirk_membrane, "bicgstab-sdirk", membrane)->Unit(microseconds);

}  // namespace
}  // namespace spinfinity::solvers
