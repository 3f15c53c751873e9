#include "equations/spin_beta.hpp"

namespace {

using namespace spin;

void describe(Problem& problem) {
  const Mode mode = Mode::of_any_spin();
  describe_beta(problem, mode, {"constraints", "spin-s-constraints", mode.spin_and_ell()});
}

constexpr const char* example = R"toml(
equation = { plugin = "spin-s-beta", spin = 1, ell = 1 }
data = { beta0 = "cos(2*pi*rho)", beta2 = "exp(1 - rho)" }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>({"spin-s-beta",
                                             "1.0.0",
                                             "Any spin: the regular part, up to null infinity",
                                             {spin_option, ell_of_any_spin},
                                             example}))
