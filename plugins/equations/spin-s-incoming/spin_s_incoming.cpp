// The fields on past null infinity, from the first. As in spin-s-scattering, phi_n = rho^s w_n.
#include "equations/spin_system.hpp"

namespace {

using namespace spin;

void describe(Problem& problem) {
  const Mode mode = Mode::of_any_spin();
  problem.suggest("space.basis", "chebyshev-radau");
  const Coordinate rho = space_from_cylinder(problem);
  const System system{mode, mode.s(), -1, constant, radial_derivative(rho)};
  Fields w;
  for (int n = 0; n <= mode.last; ++n) w.push_back(problem.field("w" + std::to_string(n)));
  problem.equation(w[0] - problem.data("w0"));
  for (int n = 0; n < mode.last; ++n) problem.equation(system.a(w, n));
  // Regularity at the cylinder fixes all but a constant in the last field.
  problem.boundary(rho.end, w[mode.last] - problem.data("corner"));
  problem.boundary_counts(0, 1);
  problem.keep_nodes_off(rho.start);
}

constexpr const char* example = R"toml(
equation = { plugin = "spin-s-incoming", spin = 1, ell = 1 }
data = { w0 = "rho*exp(rho)", corner = 1 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>({"spin-s-incoming",
                                             "1.0.0",
                                             "Any spin: completes the data on past null infinity",
                                             {spin_option, ell_of_any_spin},
                                             example}))
