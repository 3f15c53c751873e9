// One mode of circular-orbit. It falls by as much as 1e-100 from the particle to the ends, so space
// is a chain of domains across each of which it changes little. It then has all its digits in each.
#include <algorithm>
#include <sstream>

#include "equations/orbit_modes.hpp"

namespace {

using namespace orbit;

const Option ell_option{.name = "ell",
                        .type = Type::integer,
                        .help = "the multipole",
                        .minimum = 1,
                        .maximum = most_ell};
const Option m_option{.name = "m",
                      .type = Type::integer,
                      .help = "the azimuthal number",
                      .minimum = -most_ell,
                      .maximum = most_ell};
const Option spare_option{.name = "digits_to_spare",
                          .type = Type::integer,
                          .help = "in a sum: how many fewer digits this term needs",
                          .optional = true,
                          .minimum = -1,
                          .maximum = 300};

std::string break_points(const Mode<double>& mode, double digits) {
  // Across one domain: the change of the field's logarithm, and the ratio of the ends.
  constexpr double most_change = 5, most_ratio = 2.25;
  const double omega = mode.frequency();
  const auto ell = static_cast<double>(mode.ell);
  // Beyond this the field is close to its series in 1/r.
  const double far = 4 * omega / (ell * ell / 8 + 4 * ell + 2 * digits);
  std::vector<double> points;
  for (const int direction : {-1, 1}) {
    double change = 0;
    double last = 2 / mode.radius;
    walk(mode, direction, [&](double sigma, double step) {
      const double height = std::abs(barrier(mode, sigma));
      change += step * height / std::sqrt(height + 4 * omega * omega);
      if (change > most_change || std::max(sigma / last, last / sigma) > most_ratio) {
        points.push_back(last = sigma);
        change = 0;
      }
      return direction < 0 ? last > far : (1 - sigma) * (ell + 1) * (ell + 1) > 1;
    });
  }
  std::ranges::sort(points);
  std::ostringstream text;
  text.precision(9);
  for (const double point : points) text << point << ',';
  return "[" + text.str() + "]";
}

void describe(Problem& problem) {
  require_an_orbit();
  const long long signed_m = m_option.value().integer();
  const Mode<Expr> mode{spin_option.value().integer(), ell_option.value().integer(),
                        std::abs(signed_m), radius_option.value().formula()};
  if (mode.m == 0 || mode.m > mode.ell) m_option.value().refuse("expected a size from 1 to ell");
  if (mode.ell < mode.spin) ell_option.value().refuse("expected at least the spin, 2");
  double digits = target_digits();
  if (const Value spare = spare_option.value()) {
    problem.weight(pow(Expr(10), -spare.integer()));
    digits = std::max(digits - static_cast<double>(spare.integer()), 6.0);
  }
  problem.suggest("space.domains",
                  break_points({mode.spin, mode.ell, mode.m, mode.radius.approximate()}, digits));
  problem.suggest("space.n", std::to_string(std::lround(1.5 * digits + 8)));
  const Coordinate sigma = problem.space("sigma");
  const auto ds = sigma.derivative();
  const Expr psi = problem.field("psi");
  const Expr z = (signed_m > 0 ? -4 : 4) * imaginary_unit() * mode.frequency();
  problem.equation(sigma * sigma * (1 - sigma) * ds(ds(psi)) +
                   (sigma * (2 - 3 * sigma) + z * (1 - 2 * sigma * sigma)) * ds(psi) -
                   (z * z * (1 + sigma) + 2 * z * sigma + mode.ell * (mode.ell + 1) +
                    (1 - mode.spin * mode.spin) * sigma) *
                       psi);

  // A jump is the larger sigma less the smaller, which is inside less outside.
  const Expr at = 2 / mode.radius;
  const Expr phase =
      (signed_m < 0 && mode.m % 2 == 1 ? -1 : 1) * exp(z * (1 / at - log(at * (1 - at))) / 2);
  const auto [step, kink] = mode.jumps(pi());
  problem.boundary(sigma.at(at), problem.jump(psi) + phase * step);
  problem.boundary(
      sigma.at(at),
      problem.jump(ds(psi)) -
          phase * (2 * kink + z * (1 - 2 * at * at) * step / (2 - 2 * at)) / (at * at));
  problem.scalar_at_start("psi_infinity", psi);
  problem.scalar_output("psi_horizon", psi);
}

constexpr const char* example = R"toml(
equation = { plugin = "circular-orbit-mode", radius = 10, ell = 2, m = 2 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>({"circular-orbit-mode",
                                             "1.0.0",
                                             "One mode of circular-orbit",
                                             {spin_option, radius_option, ell_option, m_option,
                                              spare_option},
                                             example}))
