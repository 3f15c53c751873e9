// One multipole of the spin-2 field on all of Minkowski space after t = 0. The rectangle has the
// cylinder at rho = 0, the axis at rho = pi/2, and future null infinity at tau = 1.
#include "equations/spin2-global/free_data.hpp"
#include "equations/spin2-global/logarithm.hpp"
#include "equations/waveform.hpp"
#include "equations/wedge.hpp"

namespace {

using namespace global;

const Option length_option{.name = "length",
                           .type = Type::real,
                           .help = "the scale of the data in r, on which the grid is centred",
                           .fallback = "1",
                           .minimum = 1e-100,
                           .maximum = 1e100};
const Option m_option{.name = "m",
                      .type = Type::integer,
                      .help = "only names the waveform, as in Y_l2_m0.dat",
                      .fallback = "0",
                      .minimum = -largest_ell,
                      .maximum = largest_ell};
const Option points_option{.name = "waveform_points",
                           .type = Type::integer,
                           .help = "samples of the waveform, evenly spaced in atan(u/length)",
                           .fallback = "401",
                           .minimum = 2,
                           .maximum = 100000};

void require_domain(Problem& problem, const Coordinate& tau, const Coordinate& rho) {
  if (tau.end.value.approximate() < 0)
    problem.refuse("time.end", "this equation evolves to the future, so expected a number up to 1");
  if (std::abs((rho.end.value / pi()).approximate() - 0.5) > 1e-15)
    problem.refuse("space.end", "the domain must reach the axis, so expected \"pi/2\"");
}

void suggest_grid(Problem& problem, const Mode& mode) {
  const double digits = target_digits();
  problem.suggest("time.basis", "chebyshev-radau");
  problem.suggest("time.map", "identity");
  problem.suggest("time.n", std::to_string(static_cast<int>(2 * digits + 1.6 * mode.excess + 4)));
  problem.suggest("space.basis", "chebyshev-gauss");
  problem.suggest("space.map", "identity");
  problem.suggest("space.n", std::to_string(static_cast<int>(2.6 * digits + 3 * mode.excess + 4)));
}

// The constraints give the other fields by differentiation alone.
Fields constrained_data(const Mode& mode, const Coordinate& rho, Expr middle, Expr odd) {
  const auto neighbours = [&](Expr psi) {
    return 2 * sin(rho) * cos(rho) * rho.derivative()(psi) - 6 * psi;
  };
  const Expr even = neighbours(middle) / mode.mu(1);
  Fields psi{0, (even + odd) / 2, middle, (even - odd) / 2, 0};
  psi[0] = (neighbours(psi[1]) - mode.mu(1) * middle) / mode.mu(0);
  psi[4] = (neighbours(psi[3]) - mode.mu(1) * middle) / mode.mu(0);
  return psi;
}

void state_equations(Problem& problem, const Mode& mode, const Coordinate& tau,
                     const Coordinate& rho, const Fields& w) {
  const auto dt = tau.derivative();
  const Derivative radial = radial_derivative(rho);
  // Beside the axis the rounding of rho would cost digits of its sine.
  const Expr q = precisely(2 * rho / sin(2 * rho));
  const Expr c = q * cos(2 * rho);
  // A and B of the wedge, without their time derivatives.
  const auto a = [&](int n) {
    return q * mode.mu(n) * w[n] - radial(w[n + 1]) + (1 - (4 - n) * c) * w[n + 1];
  };
  const auto b = [&](int n) {
    return radial(w[n]) - q * mode.mu(n) * w[n + 1] + ((n + 1) * c - 1) * w[n];
  };
  problem.equation((1 - tau) * dt(w[0]) + b(0));
  for (int n = 1; n < 4; ++n) {
    problem.equation(dt(w[n]) + q * (mode.mu(n - 1) / 2) * w[n - 1] -
                     q * (mode.mu(n) / 2) * w[n + 1] + (n - 2) * c * w[n]);
    problem.constraint(sin(2 * rho) / 2 * ((1 - tau) * a(n - 1) - (1 + tau) * b(n)));
  }
  problem.equation((1 + tau) * dt(w[4]) + a(3));
}

void offer_charts(Problem& problem, const Coordinate& tau, const Coordinate& rho, Expr length) {
  const auto point_at = [&](Expr u, Expr v) {
    const Expr retarded = call("atan2", length, -u);
    const Expr advanced = call("atan2", length, v);
    return Fields{(retarded - advanced) / (retarded + advanced), (retarded + advanced) / 2};
  };
  const Expr time = problem.argument(0);
  const Expr r = problem.argument(1);
  problem.chart({"t", "r"}, point_at(time - r, time + r));
  problem.chart({"u", "r"}, point_at(time, time + 2 * r));
  problem.chart({"v", "r"}, point_at(time - 2 * r, time));
  problem.chart({"u"}, {1, call("atan2", length, -time) / 2});
  const Expr u = -length * call("cot", rho * (1 + tau));
  const Expr v = length * call("cot", rho * (1 - tau));
  problem.offer("t", (v + u) / 2);
  problem.offer("r", length * sin(2 * rho) / (2 * sin(rho * (1 + tau)) * sin(rho * (1 - tau))));
  problem.offer("u", u);
  problem.offer("v", v);

  // Penrose's diagram, with spatial infinity drawn out into the cylinder.
  std::vector<Mark> marks = wedge::marks_of(tau, rho);
  marks.push_back({"axis", 0, SPF_END});
  problem.diagram(-2 * rho, tau * (2 * rho + Expr(2) / 3), marks);
}

void list_waveform(Problem& problem, int ell, const Coordinate& tau, const Coordinate& rho,
                   Expr length, Expr wave) {
  const long long m = m_option.value().integer();
  if (std::abs(m) > ell) m_option.value().refuse("expected an integer from -ell to ell");
  if (tau.end.value.approximate() != 1) return;
  const long long points = points_option.value().integer();
  const Expr path = pi() / 2 * (1 + (points - 1) * problem.curve_parameter()) / (points + 1);
  waveform::list(
      problem, waveform::Quantity::psi4, {{{ell, static_cast<int>(m)}, wave}},
      {-length * call("cot", 2 * rho), static_cast<std::size_t>(points), {{tau, 1}, {rho, path}}});
}

void describe(Problem& problem) {
  const Mode mode = Mode::of_spin2();
  const int ell = mode.excess + 2;
  const Expr length = length_option.value().formula();
  problem.suggest("space.end", "\"pi/2\"");
  suggest_grid(problem, mode);
  const Coordinate tau = time_from_zero(problem);
  const Coordinate rho = space_from_cylinder(problem);
  require_domain(problem, tau, rho);

  problem.parameter("r", length * call("cot", rho));
  const Expr middle = substitute(problem.data("psi2", 0), tau, 0);
  const Expr odd = substitute(problem.data("psi_odd", 0), tau, 0);
  FreeData first(problem, "psi2", middle, rho);
  FreeData second(problem, "psi_odd", odd, rho);
  const double size = std::max(first.size(), second.size());
  first.require_regular(ell - 2, size);
  second.require_regular(ell - 1, size);
  first.require_decay(ell + 3);
  const Expr tail = second.require_decay(ell + 3);

  // At a large ell the logarithm is too smooth to show in any digit, and is left in the fields.
  const Logarithm logarithm(ell);
  const Expr taken = mode.excess < target_digits() ? tail : 0;
  Expr rest = odd - taken * logarithm.odd_data(rho);
  // Of the logarithm's own data, only the rounding of its strength would be left.
  if (!taken.is_zero() &&
      FreeData(problem, "psi_odd", rest, rho).size() < std::pow(10.0, -target_digits() - 20) * size)
    rest = 0;
  const Fields data = constrained_data(mode, rho, middle, rest);
  Fields w;
  for (int n = 0; n < 5; ++n) {
    w.push_back(problem.hidden_field("w" + std::to_string(n)));
    problem.initial(w[n], precisely(rho * data[n] / pow(sin(rho), 6)));
  }
  state_equations(problem, mode, tau, rho, w);

  const auto with_logarithm = [&](Expr solved, int n, int power) {
    return taken.is_zero() ? solved : solved + taken * logarithm.field(n, power, tau, rho);
  };
  const Expr minus = sin(rho * (1 - tau));
  const Expr plus = sin(rho * (1 + tau));
  for (int n = 0; n < 5; ++n) {
    const Expr factor = pow(minus, 5 - n) * pow(plus, n) * (plus / rho);
    problem.output("psi" + std::to_string(n), with_logarithm(factor * w[n], n, 0));
  }
  const Expr factor = sin(2 * rho) * pow(plus, 3) / 2 * (plus / rho);
  const Expr waveform = length * with_logarithm(factor * w[4], 4, 1);
  problem.output("waveform", waveform);
  problem.scalar_output("log_strength",
                        precisely(tail * logarithm.strength() * pow(length, ell + 3)));
  list_waveform(problem, ell, tau, rho, length, waveform);
  offer_charts(problem, tau, rho, length);
}

constexpr const char* example = R"toml(
equation = { plugin = "spin2-global", ell = 2 }
data = { psi2 = "1/(1 + r^2)^(5/2)", psi_odd = "r/(1 + r^2)^3" }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>(
    {"spin2-global",
     "1.0.0",
     "Spin 2: one multipole from the whole slice t = 0 to all of future null infinity",
     {ell_of_spin2, length_option, m_option, points_option},
     example}))
