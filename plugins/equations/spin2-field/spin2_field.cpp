// The whole spin-2 field: many modes, their sum on the sphere, and the physical field.
#include <map>
#include <set>

#include "equations/spin2-field/harmonics.hpp"
#include "equations/spin_system.hpp"
#include "equations/waveform.hpp"
#include "equations/wedge.hpp"

namespace {

using namespace spinfinity::sdk;
using spin::Fields;

const Option modes_option{"modes", Type::tree,
                          "tables with ell, m and the data: alpha0, alpha4, beta0 and beta4, or "
                          "below ell = 2, alpha2; what is left out is 0"};
const Option points_option{.name = "waveform_points",
                           .type = Type::integer,
                           .help = "samples of each waveform, evenly spaced in retarded time",
                           .fallback = "201",
                           .minimum = 2,
                           .maximum = 100000};
const Option span_option{.name = "waveform_span",
                         .type = Type::real,
                         .help = "the waveform's span in retarded time, in units of 1/space.end",
                         .fallback = "10",
                         .minimum = 1e-6,
                         .maximum = 1e12};

struct Mode {
  int ell, m;
  Value table;
  /// phi_n / rho^ell, without the harmonic.
  Fields amplitude = Fields(5, 0);
  /// Those of its alpha and its beta, by name.
  std::map<std::string, Expr> scalars{};

  [[nodiscard]] Expr data(const char* name) const {
    return table[name] ? table[name].formula() : 0;
  }
};

std::vector<Mode> read_modes() {
  std::vector<Mode> modes;
  std::set<std::pair<int, int>> seen;
  for (const Value& table : modes_option.value().items()) {
    table.expect_keys({"ell", "m", "alpha0", "alpha2", "alpha4", "beta0", "beta4"});
    const long long ell = table.required("ell").integer();
    const long long m = table.required("m").integer();
    if (ell < 0 || ell > spin::largest_ell)
      table["ell"].refuse("expected an integer from 0 to " + std::to_string(spin::largest_ell));
    if (m < -ell || m > ell)
      table["m"].refuse("expected an integer from " + std::to_string(-ell) + " to " +
                        std::to_string(ell));
    if (!seen.emplace(ell, m).second) table.refuse("this mode is listed twice");
    for (const auto& [key, value] : table.entries()) {
      if (key == "ell" || key == "m" || (key == "alpha2") == (ell < 2)) continue;
      value.refuse(ell < 2 ? "below ell = 2 the only datum is alpha2"
                           : "from ell = 2 on the constraints fix alpha2; give alpha0 and alpha4");
    }
    modes.push_back({static_cast<int>(ell), static_cast<int>(m), table});
  }
  if (modes.empty()) modes_option.value().refuse("list at least one mode");
  return modes;
}

// The mass and the dipole have no free function, and are known in closed form.
void state_low_mode(Mode& mode, Expr tau) {
  const Expr size = mode.data("alpha2");
  if (const Value given = mode.table["alpha2"]; given && !size.is_constant())
    given.refuse("expected a constant");
  if (mode.ell == 0) {
    mode.amplitude[2] = size;
    return;
  }
  mode.amplitude = {0, size * pow(1 + tau, 2) / sqrt(Expr(2)), size * (1 - tau) * (1 + tau),
                    size * pow(1 - tau, 2) / sqrt(Expr(2)), 0};
}

// All the m of one ell share an operator, and so are the data sets of one sub-problem.
void add_part(Problem& problem, const std::vector<Mode*>& modes, const std::string& stem,
              Expr factor, const std::vector<std::string>& scalars) {
  const std::string ell = std::to_string(modes.front()->ell);
  Request request{stem + "-l" + ell, "spin2-" + stem, {{"ell", ell}}, {stem + "0", stem + "4"}};
  std::vector<Mode*> present;
  for (Mode* mode : modes) {
    if (!mode->table[stem + "0"] && !mode->table[stem + "4"]) continue;
    present.push_back(mode);
    request.data_sets.push_back(
        {mode->data(request.data_names[0].c_str()), mode->data(request.data_names[1].c_str())});
  }
  if (present.empty()) return;
  const Subproblem part = problem.part(request);
  for (std::size_t set = 0; set < present.size(); ++set) {
    for (int n = 0; n < 5; ++n)
      present[set]->amplitude[n] += factor * part.output(stem + std::to_string(n), set);
    for (const std::string& name : scalars) present[set]->scalars[name] = part.output(name, set);
  }
}

// At future null infinity u = -1/(2 rho) and r Psi4 = 16 rho^2 phi4. The past is its mirror image.
void list_at_infinity(Problem& problem, std::vector<Mode>& modes, const Coordinate& tau,
                      const Coordinate& rho) {
  const int direction = tau.end.value.approximate() < 0 ? -1 : 1;
  const Expr along = direction > 0 ? 1 - problem.curve_parameter() : problem.curve_parameter();
  const Expr path = rho.end.value / (2 + 2 * span_option.value().formula() * along);
  const auto points = static_cast<std::size_t>(points_option.value().integer());
  std::map<std::pair<int, int>, Expr> waves;
  for (Mode& mode : modes) {
    const Expr strength = mode.scalars["log_strength"];
    const Expr logarithm = call("sign", abs(strength));
    // With a logarithm, each constant changes at this rate along its null infinity.
    const Expr drift = -direction * strength * (2 * mode.ell + 1) /
                       (pow(Expr(2), mode.ell + 3) * std::max(mode.ell - 1, 1));
    problem.table_row("modes", {{"ell", mode.ell, Cell::integer},
                                {"m", mode.m, Cell::integer},
                                {"log_strength", strength},
                                {"logarithm", logarithm, Cell::flag},
                                {"peels", mode.ell == 2 ? 1 - logarithm : 1, Cell::flag},
                                {"newman_penrose_future", mode.scalars["newman_penrose_future"]},
                                {"newman_penrose_past", mode.scalars["newman_penrose_past"]},
                                {"conserved", 1 - logarithm, Cell::flag},
                                {"drift", drift}});
    if (mode.ell < 2) continue;
    waves[{mode.ell, mode.m}] = 16 * pow(rho, mode.ell + 2) * mode.amplitude[direction > 0 ? 4 : 0];
  }
  waveform::list(problem, direction > 0 ? waveform::Quantity::psi4 : waveform::Quantity::psi0,
                 waves, {-direction / (2 * rho), points, {{tau, tau.end.value}, {rho, path}}});
}

void describe(Problem& problem) {
  const Coordinate tau = spin::time_from_zero(problem);
  const Coordinate rho = spin::space_from_cylinder(problem);
  const Expr theta = problem.label("theta", 0, pi());
  const field::Harmonics harmonic(theta, problem.label("phi", 0, 2 * pi(), true));
  const bool to_infinity = std::abs(tau.end.value.approximate()) == 1;

  std::vector<Mode> modes = read_modes();
  std::map<int, std::vector<Mode*>> by_ell;
  for (Mode& mode : modes) by_ell[mode.ell].push_back(&mode);
  Fields phi(5, 0);
  for (const auto& [ell, group] : by_ell) {
    if (ell >= 2) {
      add_part(problem, group, "alpha", 1,
               std::vector<std::string>(to_infinity ? 1 : 0, "log_strength"));
      add_part(problem, group, "beta", rho, {"newman_penrose_future", "newman_penrose_past"});
    }
    Fields sum(5, 0);
    for (Mode* mode : group) {
      if (ell < 2) state_low_mode(*mode, tau);
      for (int n = 0; n < 5; ++n) sum[n] += mode->amplitude[n] * harmonic(2 - n, ell, mode->m);
    }
    for (int n = 0; n < 5; ++n) phi[n] += pow(rho, ell) * sum[n];
  }
  for (int n = 0; n < 5; ++n) problem.output("phi" + std::to_string(n), phi[n]);
  // Theta^3 ((1 - tau)/(1 + tau))^(2 - n), with Theta = rho (1 - tau^2).
  for (int n = 0; n < 5; ++n) {
    problem.output("psi" + std::to_string(n),
                   pow(rho, 3) * pow(1 - tau, 5 - n) * pow(1 + tau, 1 + n) * phi[n]);
  }
  problem.complex_outputs();
  wedge::offer_charts(problem, tau, rho);
  if (to_infinity) list_at_infinity(problem, modes, tau, rho);
}

constexpr const char* example = R"toml(
[equation]
plugin = "spin2-field"
modes = [
  { ell = 2, m = 2, alpha0 = 1, alpha4 = "-2 + i", beta0 = "cos(2*pi*rho)" },
  { ell = 0, m = 0, alpha2 = -1 },
]
)toml";

}  // namespace

SPINFINITY_PLUGIN(
    equation_plugin<describe>({"spin2-field",
                               "1.0.0",
                               "Spin 2: any sum of modes, the physical field and the waveform",
                               {modes_option, points_option, span_option},
                               example}))
