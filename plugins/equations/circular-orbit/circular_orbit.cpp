// The energy that a particle on a circular orbit radiates, as a sum over modes. An estimate of each
// mode says which ones count, and how many digits each needs. The first that do not count are
// solved too, and measure what the sum leaves out.
#include <algorithm>
#include <numbers>
#include <optional>
#include <span>

#include "equations/orbit_modes.hpp"

namespace {

using namespace orbit;

const Option ell_option{.name = "ell",
                        .type = Type::integer,
                        .help = "only this multipole; by default all",
                        .optional = true,
                        .minimum = 1,
                        .maximum = most_ell};
const Option m_option{.name = "m",
                      .type = Type::integer,
                      .help = "with ell: only the pair of m and -m",
                      .optional = true,
                      .minimum = -most_ell,
                      .maximum = most_ell};

// Modes below this share of the error that is asked for are left out, but for a few.
constexpr double negligible = 1e-3;
constexpr std::size_t modes_for_the_remainder = 3;
constexpr std::array<const char*, 2> ends{"infinity", "horizon"};

struct Term {
  long long ell, m;
  /// The estimate of each flux, as a share of the largest mode's; at first as its logarithm.
  std::array<double, 2> shares;

  [[nodiscard]] double share() const { return std::max(shares[0], shares[1]); }
};

// The amplitude at the particle, times what tunnels through the potential.
Term estimate(const Mode<double>& mode) {
  const double omega = mode.frequency();
  const auto [step, kink] = mode.jumps(std::numbers::pi);
  const double rate = std::sqrt(std::abs(barrier(mode, 2 / mode.radius)));
  const double amplitude = (std::abs(step) + std::abs(kink) / rate) / 2;
  Term term{mode.ell, mode.m, {}};
  for (const int direction : {-1, 1}) {
    double& size = term.shares[direction < 0 ? 0 : 1];
    size = std::log(mode.flux_factor(std::numbers::pi) * amplitude * amplitude * rate /
                    (omega + (direction < 0 ? 0 : 0.25)));
    walk(mode, direction, [&](double sigma, double length) {
      const double excess = barrier(mode, sigma) - omega * omega;
      size -= 2 * length * std::sqrt(std::max(excess, 0.0));
      return direction < 0 ? excess > 0 : sigma < 0.7 || (excess > 0 && sigma < 1 - 1e-6);
    });
  }
  return term;
}

// The largest first.
std::vector<Term> estimate_all(long long spin, double radius, double least_share) {
  const Value ell = ell_option.value();
  const Value m = m_option.value();
  const long long lowest = std::max(spin, 1LL);
  if (ell && ell.integer() < lowest)
    ell.refuse("expected at least the spin, " + std::to_string(spin));
  if (m && !ell) m.refuse("one mode needs ell too");
  if (m && (m.integer() == 0 || std::abs(m.integer()) > ell.integer()))
    m.refuse("expected a size from 1 to ell; the mode with m = 0 is static, and has no flux");
  std::vector<Term> terms;
  std::array most{-HUGE_VAL, -HUGE_VAL};
  for (long long l = ell ? ell.integer() : lowest; l <= (ell ? ell.integer() : most_ell + 1); ++l) {
    bool counts = false;
    for (long long k = m ? std::abs(m.integer()) : 1; k <= (m ? std::abs(m.integer()) : l); ++k) {
      if (spin == 0 && (l + k) % 2 != 0 && !m) continue;
      const Term& term = terms.emplace_back(estimate({spin, l, k, radius}));
      for (const std::size_t end : {0, 1}) {
        most[end] = std::max(most[end], term.shares[end]);
        counts |= term.shares[end] - most[end] > std::log(least_share / 1000);
      }
    }
    if (!counts) break;
  }
  if (const double least = std::min(most[0], most[1]); std::isfinite(least) && least < -640)
    (ell ? ell : radius_option.value())
        .refuse("a flux would be below 1e-278, beyond the range of double");
  for (Term& term : terms) {
    for (const std::size_t end : {0, 1})
      term.shares[end] = std::isfinite(most[end]) ? std::exp(term.shares[end] - most[end]) : 1;
  }
  std::ranges::stable_sort(terms, std::greater<>(), &Term::share);
  return terms;
}

Subproblem solve(Problem& problem, long long spin, const Term& term) {
  const Value radius = radius_option.value();
  const long long m = m_option.value() ? m_option.value().integer() : term.m;
  const auto spare = static_cast<long long>(std::clamp(-std::log10(term.share()), 0.0, 250.0)) - 1;
  return problem.part({"l" + std::to_string(term.ell) + "_m" + std::to_string(m),
                       "circular-orbit-mode",
                       {{"spin", std::to_string(spin)},
                        {"radius", "\"" + radius.source() + "\""},
                        {"ell", std::to_string(term.ell)},
                        {"m", std::to_string(m)},
                        {"digits_to_spare", std::to_string(spare)}}});
}

// In pairs, which keeps the formula shallow.
Expr sum_of(std::span<const Expr> terms) {
  if (terms.size() < 2) return terms.empty() ? Expr(0) : terms[0];
  return sum_of(terms.first(terms.size() / 2)) + sum_of(terms.subspan(terms.size() / 2));
}

void describe(Problem& problem) {
  const long long spin = spin_option.value().integer();
  const Expr radius = radius_option.value().formula();
  require_an_orbit();
  const Coordinate sigma = problem.space("sigma");
  if (sigma.start.value.approximate() != 0 || sigma.end.value.approximate() != 1)
    problem.refuse("space",
                   "the fluxes are read at null infinity and the horizon, so expected 0 to 1");
  const double least_share = negligible * std::pow(10.0, -target_digits());
  const std::vector<Term> terms = estimate_all(spin, radius.approximate(), least_share);

  std::array<std::vector<Expr>, 2> fluxes;
  std::array<std::vector<Expr>, 2> remainders;
  // For each end, the estimated flux of the negligible modes, and of those of them that are solved.
  std::array<double, 2> negligible_share{};
  std::array<double, 2> solved_share{};
  for (const Term& term : terms) {
    const bool counts = term.share() > least_share && term.ell + 1 < most_ell;
    const auto is_wanted = [&](std::size_t end) {
      return remainders[end].size() < modes_for_the_remainder &&
             term.shares[end] > term.share() / 100;
    };
    const bool is_solved = term.ell <= most_ell && (counts || is_wanted(0) || is_wanted(1));
    std::optional<Subproblem> part;
    if (is_solved) part.emplace(solve(problem, spin, term));
    if (&term == terms.data())
      problem.output(m_option.value() ? "psi" : "largest_mode", part.value().output("psi"));
    for (const std::size_t end : {0, 1}) {
      if (!counts && !ell_option.value()) negligible_share[end] += term.shares[end];
      if (!part) continue;
      const Expr psi = part->output(std::string("psi_") + ends[end]);
      fluxes[end].push_back(Mode<Expr>{spin, term.ell, term.m, radius}.flux_factor(pi()) *
                            (pow(real(psi), 2) + pow(imag(psi), 2)));
      if (counts || !is_wanted(end)) continue;
      remainders[end].push_back(fluxes[end].back());
      solved_share[end] += term.shares[end];
    }
  }
  // Toward the light ring the modes fall ever more slowly, and those past the last estimate count
  // too.
  const double slowness = 2 + 1 / (radius.approximate() - 3);
  for (const std::size_t end : {0, 1}) {
    const double factor =
        solved_share[end] > 0 ? std::ceil(slowness * negligible_share[end] / solved_share[end]) : 0;
    problem.total(std::string("flux_") + ends[end], sum_of(fluxes[end]),
                  std::llround(factor) * sum_of(remainders[end]));
  }
}

constexpr const char* example = R"toml(
equation = { plugin = "circular-orbit", radius = 10, ell = 2, m = 2 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>(
    {"circular-orbit",
     "1.0.0",
     "The field and the fluxes of a particle that orbits a Schwarzschild black hole",
     {spin_option, radius_option, ell_option, m_option},
     example}))
