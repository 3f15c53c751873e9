#include "engine/methods/method.hpp"

#include <algorithm>

#include "engine/methods/boundary_value.hpp"
#include "engine/methods/march.hpp"
#include "foundation/support/memory.hpp"

namespace spinfinity {
namespace {

// A model of what the engine holds beside the solver.
template <class Real>
double host_bytes(const System& system, const Request& request, std::size_t columns) {
  double unknowns = static_cast<double>(system.form.fields * system.domains.size());
  double matrices = 0;
  for (const Axis& axis : system.model->axes) {
    const double nodes = request.n[axis.index] + (axis.role == Role::time ? 2 : 1);
    unknowns *= nodes;
    matrices += nodes * nodes;
  }
  const auto bits = static_cast<double>(precision_bits<Real>());
  const double each = is_big<Real> ? 64 + bits / 8 : sizeof(Real);
  const double working =
      unknowns * (6 + 3 * static_cast<double>(std::min<std::size_t>(columns, 32))) + 6 * matrices;
  const double slices = is_big<Real> ? bits / 2 * matrices : 0;
  const auto kept =
      static_cast<double>(columns * (request.take_cell ? 1 : system.mesh.slabs.size()));
  return each * working + (is_big<Real> ? each : sizeof(double)) * unknowns * kept + slices;
}

// Makes a method of a class template whose `solve` works in one kind of number.
template <template <class> class Kind>
class AtAnyPrecision final : public Method {
 public:
  explicit AtAnyPrecision(const System& system) : system_(system) {}

  [[nodiscard]] Expansion solve(const Request& request, const Resources& resources) const override {
    resources.monitor.poll();
    const MemoryClaim claim(resources.monitor);
    const PrecisionScope scope(working_bits(request.precision.digits) +
                               request.precision.spare_bits);
    if (request.precision.digits > 16 || request.precision.spare_bits > 0)
      return solve_in<Big>(request, resources);
    return request.precision.extended ? solve_in<long double>(request, resources)
                                      : solve_in<double>(request, resources);
  }

 private:
  template <class Real>
  [[nodiscard]] Expansion solve_in(const Request& request, const Resources& resources) const {
    const std::size_t sets = std::min(system_.model->sets, request.most_sets);
    const double bytes = host_bytes<Real>(system_, request, sets * system_.form.columns_per_set);
    require_memory(bytes, "this grid", "lower the resolution, the digits or the number of slabs");
    const Grid<Real> grid(system_, request.n);
    Expansion expansion = empty_expansion(system_, grid, request);
    Kind<Real>::solve({system_, grid, request, resources, bytes, expansion});
    return expansion;
  }

  const System& system_;
};

}  // namespace

double Precision::round_off() const {
  if (digits > 16) return std::ldexp(1.0, 14 - static_cast<int>(working_bits(digits)));
  return extended || spare_bits > 0 ? epsilon<long double>() : epsilon<double>();
}

std::size_t Expansion::axis_count() const {
  return std::count_if(n.begin(), n.end(), [](int along) { return along > 0; });
}

Units<double> Expansion::nodes_of(const Mesh& mesh, std::size_t cell) const {
  const Index index = index_of(mesh.extents(), cell);
  Units<double> units;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (!nodes[axis].empty()) units[axis] = nodes[axis][axis == time_axis ? 0 : index[axis]];
  }
  return units;
}

template <class Real>
Expansion empty_expansion(const System& system, const Grid<Real>& grid, const Request& request) {
  const Model& model = *system.model;
  Expansion expansion{request.n, request.precision, std::min(model.sets, request.most_sets)};
  expansion.layout = {expansion.sets * system.form.components(), model.fields.size()};
  for (const Axis& axis : model.axes) {
    const std::size_t count =
        axis.role == Role::time ? 1 : system.mesh.intervals[axis.index].size();
    for (std::size_t k = 0; k < count; ++k)
      expansion.nodes[axis.index].push_back(
          convert_all<double>(grid.along(axis.index, k).all_nodes()));
    expansion.layout.extents[axis.index] = expansion.nodes[axis.index][0].size();
  }
  return expansion;
}

template Expansion empty_expansion(const System&, const Grid<double>&, const Request&);

std::unique_ptr<Method> choose_method(const System& system) {
  if (system.model->time() != nullptr) return std::make_unique<AtAnyPrecision<March>>(system);
  return std::make_unique<AtAnyPrecision<BoundaryValue>>(system);
}

}  // namespace spinfinity
