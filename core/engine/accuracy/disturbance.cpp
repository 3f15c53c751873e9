#include "engine/accuracy/disturbance.hpp"

#include <algorithm>

#include "engine/accuracy/spectra.hpp"
#include "foundation/expression/algebra.hpp"

namespace spinfinity {
namespace {

// Relative to a non-linear solution: far above rounding, and still small once it has grown.
constexpr double small_disturbance = 1e-11;

// The same equations from data of that size, which excite every long wave. Linear ones lose
// their sources.
System disturbed(System system, double size) {
  Graph& graph = system.graph;
  const auto clear = [&](GridRow& row) {
    if (!system.is_nonlinear()) row.sources = {zero};
  };
  system.initial_systems.clear();
  system.implied.clear();
  system.scalar_outputs.clear();
  for (std::size_t k = 0; k < system.domains.size(); ++k) {
    Domain& domain = system.domains[k];
    std::ranges::for_each(domain.equations, clear);
    for (PlacedRow& placed : domain.placed) {
      for (Share& share : placed.row.shares) clear(share.row);
    }
    for (std::size_t f = 0; f < system.form.fields; ++f) {
      Expression data{&graph,
                      graph.number(size * (1.5 + std::sin(static_cast<double>(f * f + 1))))};
      for (const Axis& axis : system.model->space()) {
        const Expression unit = data.with(graph.unit(axis.index));
        data =
            data * (1 + unit * (1 - unit) *
                            (static_cast<int>(5 + f % 7) * unit.power(2) + 1).call(Function::sin));
      }
      for (std::vector<Expr>& column : domain.initial) column[f] = data;
    }
  }
  return system;
}

void cut_into_equal_slabs(System& system, double from, double width, std::size_t slabs) {
  Graph& graph = system.graph;
  const Axis& time = *system.model->time();
  const Expression start{&graph, time.start};
  const Expression length = start.with(time.end) - start;
  std::vector<Expr> points;
  for (std::size_t k = 0; k <= slabs; ++k)
    points.push_back(start + length * (start.with(graph.number(from)) +
                                       static_cast<int>(k) * start.with(graph.number(width))));
  cut_time(graph, time, {graph.unit(time_axis)}, points, system.mesh);
}

}  // namespace

Disturbance::Disturbance(const System& system, const Expansion& like,
                         std::shared_ptr<const Approximation> solved, const Resources& resources)
    : resources_(resources), request_{.n = like.n, .solver = {.any_solver = true}, .most_sets = 1} {
  request_.n[time_axis] = 14;
  request_.perturbs_the_start = system.is_nonlinear();
  request_.start = std::move(solved);
  if (system.is_nonlinear()) {
    seed_ = small_disturbance * std::max(largest(coefficient_sizes(system, like)), 1e-200);
    systems_.push_back(disturbed(system, 0));
  }
  systems_.push_back(disturbed(system, seed_));
}

void Disturbance::close_the_slabs() {
  for (System& system : systems_) system.closed_ends[time_axis][at_end] = true;
}

std::vector<double> Disturbance::sizes(double from, double width, std::size_t slabs) {
  std::vector<std::vector<double>> undisturbed;
  std::vector<double> found(slabs, systems_.size() > 1 ? seed_ / 100 : 0);
  for (System& system : systems_) {
    cut_into_equal_slabs(system, from, width, slabs);
    std::size_t cell = 0;
    request_.take_cell = [&](const Expansion& /*shape*/, const Numbers& numbers) {
      if (&system != &systems_.back()) return undisturbed.push_back(numbers.rounded);
      std::vector<double> change = numbers.rounded;
      if (!undisturbed.empty())
        add_scaled(change.size(), -1, nullptr, undisturbed[cell].data(), change.data());
      double& size = found[cell++ / system.domains.size()];
      size = std::max(size, largest(change));
    };
    static_cast<void>(choose_method(system)->solve(request_, resources_));
  }
  return found;
}

}  // namespace spinfinity
