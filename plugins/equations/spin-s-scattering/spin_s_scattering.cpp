// From past null infinity and an ingoing cone, through the cylinder, to future null infinity. The
// low powers of rho make all the logarithms, and are known in closed form. The rest is rho^s w.
#include "equations/spin-s-scattering/low_powers.hpp"
#include "equations/wedge.hpp"

namespace {

using namespace scattering;

const Option corner_option{
    .name = "corner_constants",
    .type = Type::tree,
    .help = "the amplitude of In(p) for each p below the spin, rising; what is left out is 0",
    .fallback = "[]"};
const Option outgoing_option{
    .name = "outgoing",
    .type = Type::tree,
    .help =
        "the coefficient of each low power in the last field on future null infinity, rising; "
        "their singular values on the cone are added to data.cone",
    .fallback = "[]"};

// A list of constants, filled up with zeros. One constant alone stands for all.
std::vector<Expr> constants_of(const Option& option, std::size_t count) {
  const Value given = option.value();
  const std::vector<Value> items = given.is_array() ? given.items() : std::vector(count, given);
  if (items.size() > count) given.refuse("expected at most " + std::to_string(count) + " numbers");
  std::vector<Expr> constants;
  for (const Value& item : items) {
    if (!constants.emplace_back(item.formula()).is_constant()) item.refuse("expected a constant");
  }
  constants.resize(count, 0);
  return constants;
}

void require_domain(Problem& problem, const Coordinate& tau) {
  if (tau.start.value.approximate() != -1)
    problem.refuse("time.start", "the data are given on past null infinity, so expected -1");
  if (std::abs(tau.end.value.approximate()) > 1)
    problem.refuse("time.end", "null infinity is at tau = 1, so expected a number up to 1");
  Value map = problem.setting("space.map");
  if (map.is_array() && !map.items().empty()) map = map.items().back();
  if (map.is_table()) map = map["plugin"];
  if (map && !(map.is_text() && map.text() == "causal"))
    map.refuse(
        "the edge of space must be the cone, so expected 'causal', last if there are several");
}

void suggest_grid(Problem& problem, const Mode& mode) {
  const double digits = target_digits();
  problem.suggest("time.start", "-1");
  problem.suggest("time.basis", "chebyshev-gauss");
  problem.suggest("time.map", "identity");
  problem.suggest("time.n", std::to_string(static_cast<int>(2 * digits + mode.excess + 4)));
  problem.suggest("space.basis", "chebyshev-radau");
  problem.suggest("space.map", "causal");
  problem.suggest("space.n",
                  std::to_string(static_cast<int>(1.4 * digits + mode.excess / 2.0 + 4)));
}

// The part of the field that is known in closed form.
class ClosedForm {
 public:
  ClosedForm(Problem& problem, const Mode& mode, const Coordinate& rho, Expr scri_minus)
      : mode_(mode), count_(mode.excess + mode.last / 2 + 1) {
    past_ = taylor(scri_minus / pow(rho, power(0).p()), rho, 0, rho.end.value / 2, count_ + 2);
    if (past_.size() < count_ + 2) {
      problem.refuse(
          "data.scri_minus",
          std::string("the data must be a smooth function of rho") +
              (mode.last % 2 == 0 ? "" : " times sqrt(rho), as the spin is half an integer") +
              ", but these have no such power series at the cylinder");
    }
    future_ = constants_of(outgoing_option, count_);
    corner_ = constants_of(corner_option, mode.last / 2);
  }

  /// On past null infinity, that of the first field.
  [[nodiscard]] Expr in_the_past(Expr rho) const {
    Expr sum = 0;
    for (std::size_t k = 0; k < count_; ++k) sum += past_[k] * pow(rho, power(k).p());
    return sum;
  }

  /// What is smooth on the cone, and what is not.
  [[nodiscard]] Expr incoming(int n, Expr tau, Expr rho) const {
    Expr sum = 0;
    for (std::size_t k = 0; k < count_; ++k) {
      if (!past_[k].is_zero()) sum += past_[k] * power(k).incoming(n, tau, rho);
      if (k < corner_.size()) sum += corner_[k] * power(k).silent(n, tau, rho);
    }
    return sum;
  }
  [[nodiscard]] Expr outgoing(int n, Expr tau, Expr rho) const {
    Expr sum = 0;
    for (std::size_t k = 0; k < count_; ++k) {
      if (!future_[k].is_zero()) sum += future_[k] * power(k).outgoing(n, tau, rho);
    }
    return sum;
  }

  /// Where the two ends match, their logarithms of rho cancel.
  void report(Problem& problem) const {
    bool all_match = true;
    for (std::size_t k = 0; k < count_; ++k) {
      const double mismatch =
          abs(precisely(future_[k] + power(k).parity() * past_[k])).approximate();
      const bool match = mismatch <= std::pow(10.0, -target_digits()) * abs(past_[k]).approximate();
      all_match &= match;
      problem.table_row("low_powers", {{"power", power(k).p()},
                                       {"past", past_[k]},
                                       {"future", future_[k]},
                                       {"match", match ? 1 : 0, Cell::flag}});
    }
    problem.table_row("antipodal", {{"match", all_match ? 1 : 0, Cell::flag}});
  }

 private:
  [[nodiscard]] LowPower power(std::size_t k) const {
    return {mode_, static_cast<int>(count_ - 1 - k)};
  }

  Mode mode_;
  std::size_t count_;
  /// The amplitudes, by rising power.
  std::vector<Expr> past_, future_, corner_;
};

void describe(Problem& problem) {
  const Mode mode = Mode::of_any_spin();
  suggest_grid(problem, mode);
  const Coordinate tau = problem.time("tau");
  const Coordinate rho = space_from_cylinder(problem);
  require_domain(problem, tau);
  wedge::offer_charts(problem, tau, rho);

  const Expr scri_minus = substitute(problem.data("scri_minus", 0), tau, -1);
  const ClosedForm closed(problem, mode, rho, scri_minus);
  const Expr weight = pow(rho, mode.s());
  const Expr on_cone =
      substitute((problem.data("cone", 0) - closed.incoming(mode.last, tau, rho)) / weight, rho,
                 rho.end.value / (1 - tau));
  const std::vector<Expr> at_corner = taylor(on_cone, tau, -1, 1, 4);
  if (at_corner.size() < 4) {
    problem.refuse(
        "data.cone",
        "the data must be a smooth function of tau up to tau = -1. A logarithm or a pole "
        "there belongs to a low power in the future, which equation.outgoing gives");
  }
  const Subproblem past = problem.initial_problem(
      {"incoming",
       "spin-s-incoming",
       mode.spin_and_ell(),
       {"w0", "corner"},
       {{precisely((scri_minus - closed.in_the_past(rho)) / weight), at_corner[0]}}});

  // Each B runs along the ingoing cones, so only the last field enters through the edge.
  Fields w;
  for (int n = 0; n <= mode.last; ++n) {
    w.push_back(problem.hidden_field("w" + std::to_string(n)));
    problem.initial(w[n], past.output("w" + std::to_string(n)));
  }
  const System system{mode, mode.s(), tau, tau.derivative(), radial_derivative(rho)};
  for (int n = 0; n < mode.last; ++n) problem.equation(system.b(w, n));
  problem.equation(system.a(w, mode.last - 1));
  for (int n = 0; n + 1 < mode.last; ++n) problem.constraint(system.a(w, n));
  problem.boundary(rho.end,
                   w[mode.last] - precisely(substitute(on_cone, tau, call("min", tau, 0))));
  problem.hold_until(0);
  problem.boundary_counts(0, 1);
  problem.keep_nodes_off(rho.start);
  problem.keep_nodes_off(tau.end);

  for (int n = 0; n <= mode.last; ++n) {
    problem.output("phi" + std::to_string(n),
                   weight * w[n] + (closed.incoming(n, tau, rho) + closed.outgoing(n, tau, rho)));
  }
  closed.report(problem);
}

constexpr const char* example = R"toml(
equation = { plugin = "spin-s-scattering", spin = 1, ell = 1 }
data = { scri_minus = "rho*exp(rho)", cone = "cos(3*(1 + tau))" }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>(
    {"spin-s-scattering",
     "1.0.0",
     "Any spin: from past null infinity, through the cylinder, to the future",
     {spin_option, ell_of_any_spin, corner_option, outgoing_option},
     example}))
