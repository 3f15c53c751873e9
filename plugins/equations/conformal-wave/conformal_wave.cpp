// The conformally invariant wave equation near spatial infinity, after Frauendiener and Hennig.
#include "equations/conformal-wave/cylinder.hpp"
#include "equations/wedge.hpp"

namespace {

using namespace conformal;

const Option ell_option{
    .name = "ell", .type = Type::integer, .help = "the multipole", .minimum = 0, .maximum = 128};
const Option background{.name = "background",
                        .type = Type::text,
                        .help = "the spacetime",
                        .fallback = "minkowski",
                        .choices = {"minkowski", "schwarzschild"}};

// Each power of 1 - |tau| beside a logarithm gains about so many digits in the last slab.
constexpr double digits_for_a_power = 6;

// Slabs that shrink toward the end keep the logarithms in the last, which begins at 0.999.
std::string shrinking_slabs(double start, double end) {
  std::string list;
  const double sign = end < start ? -1 : 1;
  for (const std::string point : {"0.6", "0.85", "0.945", "0.98", "0.993", "0.9974", "0.999"}) {
    const double time = parse(point).approximate();
    if (time > sign * start && time < sign * end) list += (sign < 0 ? "-" : "") + point + ", ";
  }
  return "[" + list + "]";
}

void require_domain(Problem& problem, bool flat, const Coordinate& tau, const Coordinate& rho) {
  const double start = tau.start.value.approximate();
  const double end = tau.end.value.approximate();
  if (std::abs(start) >= 1)
    problem.refuse("time.start", "expected a time between the null infinities, -1 and 1");
  if (std::abs(end) > 1)
    problem.refuse("time.end",
                   "null infinity is at tau = -1 and 1, so expected a number from -1 to 1");
  if (rho.start.value.approximate() < 0)
    problem.refuse("space.start", "the cylinder is at rho = 0, so expected 0 or more");
  if (!flat && (start < 0 || end < start)) {
    problem.refuse(
        start < 0 ? "time.start" : "time.end",
        "on Schwarzschild these coordinates serve for the future only, from tau = 0 to 1");
  }
  if (!flat && rho.end.value.approximate() > 0.666) {
    problem.refuse("space.end",
                   "past 0.666 the slices stop being spacelike, so expected at most that");
  }
}

struct Wave {
  int ell;
  bool flat;
  Forward forward;
  Coordinate rho;
  /// The data: f, and its rate toward null infinity.
  Expr value, rate;

  [[nodiscard]] Expr x() const { return rho * (1 - forward.time()); }
  /// These two are Schwarzschild's.
  [[nodiscard]] Expr a() const {
    return (1 - x()) * pow(1 + rho, 3) / ((1 - rho) * pow(1 + x(), 3));
  }
  [[nodiscard]] Expr potential() const {
    return a() * (ell * (ell + 1) + 4 * x() / pow(1 + x(), 2));
  }
};

// The equation as it stands, which cannot hold on null infinity.
Expr state_for_f(Problem& problem, const Wave& wave) {
  const auto& [tau, direction] = wave.forward;
  const Coordinate& rho = wave.rho;
  const Expr f = problem.field("f");
  const Expr rate = problem.hidden_field("f_tau");
  problem.initial(f, wave.value);
  problem.initial(rate, direction * wave.rate);
  const auto dt = tau.derivative();
  const auto dr = rho.derivative();
  problem.equation(dt(f) - rate);
  if (wave.flat) {
    problem.equation((1 - tau * tau) * dt(rate) + 2 * tau * rho * dr(rate) - rho * rho * dr(dr(f)) -
                     2 * tau * rate + wave.ell * (wave.ell + 1) * f);
    return f;
  }
  const Expr x = wave.x();
  const Expr a = wave.a();
  problem.equation((1 - tau) * (2 - (1 - tau) * a) * dt(rate) + 2 * rho * dr(rate) -
                   2 * (1 - (1 - tau) * a * (1 - 2 * x) / (1 - x * x)) * rate +
                   wave.potential() * f);
  return f;
}

// f = f0 + rho F, where f0 is the wave on the cylinder. F is bounded, and so is its derivative G
// along ingoing light rays. Returns F.
Expr state_for_remainder(Problem& problem, const Wave& wave, Expr f0, Expr value, Expr rate) {
  const Forward& forward = wave.forward;
  const Coordinate& rho = wave.rho;
  const auto dr = rho.derivative();
  const Expr time = forward.time();
  const Expr delta = 1 - time;
  const int l = wave.ell * (wave.ell + 1);
  const Expr rest = problem.hidden_field("F");
  const Expr along = problem.hidden_field("G");
  Expr weight = delta;
  Expr source = 0;
  Expr second = (1 + time) * forward.rate(along) - rho * dr(along) + l * rest;
  if (!wave.flat) {
    const Expr x = wave.x();
    // (a - 1)/rho
    const Expr e = time * (4 + 3 * (rho + x) + pow(rho - x, 2) - rho * x * (rho + x)) /
                   ((1 - rho) * pow(1 + x, 3));
    weight = delta * (1 - delta * wave.a() / 2);
    source = delta * delta * e * forward.rate(f0) / 2;
    second = 2 * forward.rate(along) + wave.potential() * rest +
             (l * e + 4 * delta * wave.a() / pow(1 + x, 2)) * f0;
  }
  problem.equation(weight * forward.rate(rest) + rho * dr(rest) + rest - along - source);
  problem.equation(second);
  problem.initial(rest, precisely((wave.value - value) / rho));
  problem.initial(along, precisely(forward.at_start(weight) * (wave.rate - rate) / rho +
                                   dr(wave.value) - forward.at_start(source)));
  return rest;
}

// The formula's own value is exact, if it has one.
Expr on_the_cylinder(Expr formula, const Coordinate& rho, Expr limit) {
  const Expr value = substitute(formula, rho, 0);
  const bool agrees = abs(value - limit).approximate() <= 1e-9 * abs(limit).approximate();
  return agrees && !limit.is_zero() ? value : limit;
}

void describe(Problem& problem) {
  const auto ell = static_cast<int>(ell_option.value().integer());
  const bool flat = background.value().text() == "minkowski";
  if (!flat) problem.suggest("space.end", "0.5");
  const Coordinate tau = problem.time("tau");
  const Coordinate rho = problem.space("rho");
  require_domain(problem, flat, tau, rho);
  const double start = tau.start.value.approximate();
  const double end = tau.end.value.approximate();
  const Forward forward{tau, end < start ? -1 : 1};
  const Wave wave{ell,
                  flat,
                  forward,
                  rho,
                  forward.at_start(problem.data("f")),
                  forward.direction * forward.at_start(problem.data("f_tau"))};
  if (flat) wedge::offer_charts(problem, tau, rho);

  const auto powers = static_cast<std::size_t>(std::ceil(target_digits() / digits_for_a_power));
  const auto series_of = [&](Expr formula) {
    const bool has_cylinder = rho.start.value.approximate() == 0;
    return has_cylinder ? taylor(formula, rho, 0, rho.end.value, powers + 2) : std::vector<Expr>();
  };
  std::vector<Expr> values = series_of(wave.value);
  const std::vector<Expr> rates = series_of(wave.rate);
  values.resize(std::min(values.size(), rates.size()));
  const bool to_infinity = std::abs(end) == 1 && values.size() > 1;
  const bool has_logarithms =
      to_infinity && order_of_logarithm(ell, flat, forward, values, rates) < powers;

  problem.suggest("time.basis", to_infinity ? "chebyshev-radau" : "chebyshev-gauss");
  problem.suggest("time.map", has_logarithms ? "power" : "identity");
  problem.suggest("time.slabs", shrinking_slabs(start, end));
  problem.suggest("time.n",
                  std::to_string(static_cast<int>((has_logarithms ? 2.5 : 1.7) * target_digits())));
  problem.suggest("space.basis", "chebyshev-lobatto");
  problem.suggest("space.map", flat ? "causal" : "identity");
  problem.suggest("space.n", std::to_string(static_cast<int>(1.7 * target_digits())));
  if (values.empty()) return static_cast<void>(state_for_f(problem, wave));

  const Expr value = on_the_cylinder(wave.value, rho, values[0]);
  const Expr rate = on_the_cylinder(wave.rate, rho, rates[0]);
  const OnCylinder exact = from_data(ell, forward, value, rate);
  const Expr time = forward.time();
  const Expr k = problem.scalar_at_start("log_strength", precisely(exact.k));
  if (!to_infinity) {
    problem.offer_output("f_finite", state_for_f(problem, wave) - k * log(1 - time));
    return;
  }
  const Expr rest = state_for_remainder(problem, wave, exact(time), value, rate);
  if (flat || exact.k.is_zero()) {
    const Expr slope = rest + (flat ? 0 : 4 * exact.a);
    problem.scalar_at_start("next_log_strength", -ell * (ell + 1) * slope / 2);
  }
  const OnCylinder stored{ell, problem.scalar_at_start("regular_amplitude", precisely(exact.a)), k};
  problem.output("f", stored(time) + rho * rest);
  problem.offer_output("f_finite", stored.finite_part(time) + rho * rest);
  problem.store_series("f", exact(time) + rho * rest);
  problem.store_series("f_tau", tau.derivative()(exact(time) + rho * rest));
}

constexpr const char* example = R"toml(
equation = { plugin = "conformal-wave", ell = 2 }
data = { f = "rho^2", f_tau = 0 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(
    equation_plugin<describe>({"conformal-wave",
                               "1.0.0",
                               "A scalar wave near spatial infinity, on Minkowski or Schwarzschild",
                               {ell_option, background},
                               example}))
