// Steps, bumps and their derivatives: each is honoured or refused, and none is lost.
#include "formula_runs.hpp"

namespace spinfinity::test {
namespace {

const std::vector<Formula::Row> from_0_to_1{{"start", "u = 0"}, {"end", "u = 1"}};

double value_at(Formula formula, const std::string& point, const std::string& key = "u") {
  formula.keys.push_back("output.probes = [{ " + point + " }]");
  return solve(formula.text()).summary.at("probes").items().at(0).at("values." + key).number();
}

TEST_CASE("a thin layer is found, however its step is written") {
  const std::string inside =
      GENERATE("(x - 0.3001)*(0.3002 - x)", "0.00005 - abs(x - 0.30015)",
               "exp(-((x - 0.30015)/0.00005)^2) - exp(-1)", "(x^2 - 0.3001^2)*(0.3002^2 - x^2)");
  CAPTURE(inside);
  const Formula wall{.equations = {"dx((1 - 0.9999*heaviside(" + inside + "))*dx(u)) = 0"},
                     .boundary = from_0_to_1};
  // The layer's resistance is 1, and that of the rest 0.9999.
  CHECK(value_at(wall, "x = 0.25") == Approx(0.25 / 1.9999).epsilon(1e-10));
}

TEST_CASE("a bump counts in full, however narrow it is and however far out") {
  const auto total = [](const std::string& edges, const std::string& end) {
    return value_at({.equations = {"dx(u) = bump(x, " + edges + ")"},
                     .boundary = {{"start", "u = 0"}},
                     .keys = {"space.end = " + end}},
                    "x = " + end);
  };
  const double whole = total("0, 1", "1");
  CHECK(total("99, 101", "inf") == Approx(2 * whole).epsilon(1e-10));
  CHECK(total("0.3, 0.30001", "1") == Approx(1e-5 * whole).epsilon(1e-9));
}

TEST_CASE("a complex step keeps its flux continuous on a given grid") {
  check_exact({.equations = {"dx((1 + (1 - i)*heaviside(x - 0.5))*dx(u)) = 0"},
               .boundary = from_0_to_1,
               .exact = {"(min(x, 0.5) + max(x - 0.5, 0)/(2 - i))*(1.4 - 0.2*i)"},
               .keys = {"space.n = 8"}});
}

TEST_CASE("a delta function that no break can represent is refused") {
  const std::string step = "heaviside(x - 0.5)";
  check_refused({.coordinates = in_t,
                 .equations = {"dt((1 + heaviside(t - 0.5))*dt(u)) = 0"},
                 .data = {"u = 0", "u_t = 1"}},
                "equations[0]", "delta");
  check_refused({.coordinates = in_t_x,
                 .equations = {"dt(u) = dx(dx(u)) + dx(heaviside(x - 0.5 - t/10))"},
                 .boundary = from_0_to_1,
                 .data = {"u = 'x'"}},
                "equations[0]", "delta");
  check_refused({.fields = {"u", "v"},
                 .equations = {"dx(dx(u)) = v", "v = dx(" + step + ")"},
                 .boundary = from_0_to_1},
                "equations[1]", "delta");
  check_refused({.equations = {"dx(u) = dx(dx(" + step + "))"}, .boundary = {{"start", "u = 0"}}},
                "equations[0]", "delta");
  check_refused(
      {.equations = {"dx(u) = 0"}, .boundary = {{"", "integral(u + dx(" + step + ")) = 1"}}},
      "boundary[0]", "delta");
  check_refused({.coordinates = in_t_x,
                 .equations = {"dt(u) + dx(u) = 0"},
                 .boundary = {{"start", "dt(u) = dt(heaviside(t - 0.5))"}},
                 .data = {"u = 0"}},
                "boundary[0]", "delta");
}

TEST_CASE("the derivative of a moving kink is no delta function") {
  const Formula kink{.coordinates = in_t_x,
                     .equations = {"dt(u) = dx((x - t)^8*heaviside(x - t))"},
                     .data = {"u = 0"},
                     .keys = {"time.n = 40", "space.n = 40"}};
  CHECK(value_at(kink, "t = 1, x = 1") == Approx(1).epsilon(1e-8));
}

TEST_CASE("a kink alone leaves one domain, and a result of format 1") {
  const Formula kinked{.equations = {"dx(dx(u)) = abs(x - 0.5)^5"}, .boundary = from_0_to_1};
  CHECK(solve(kinked.text()).summary.at("format").number() == 1);
  CHECK(solve(kinked.text(), {"space.domains=1"}).summary.at("resolution.domains").number() == 2);
}

TEST_CASE("a break that nobody asked for is left out if the domains cannot join there") {
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) + (2*heaviside(x - 0.5) - 1)*dx(u) = -u"},
               .exact = {"exp(-t)"}});
}

}  // namespace
}  // namespace spinfinity::test
