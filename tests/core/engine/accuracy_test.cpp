#include <random>

#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"
#include "input/settings/toml.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

using Catch::Contains;

namespace {

const std::string at_rest =
    "equation = { plugin = 'formula', coordinates = ['t', 'x'], fields = ['u'], equations = "
    "['dt(u) = 0'] }";

struct Trial {
  Settings settings;
  double tolerance = 0, estimate = 0, error = 0;
};

class Trials {
 public:
  Trial next() {
    Trial trial;
    const bool is_alpha = pick(2) == 0;
    const Mode mode{1 + pick(6), pick(is_alpha ? 9 : 24)};
    const std::string map = std::array{"identity", "power", "exp"}.at(pick(is_alpha ? 3 : 2));
    const std::string stem = is_alpha ? "alpha" : "beta";
    const double first = (pick(64) - 20) / 8.0;
    const double last = (pick(32) + 1) / 16.0;
    trial.settings = {
        "equation.plugin=spin-s-" + stem,
        "equation.spin=" + shortest(mode.last / 2.0),
        "equation.ell=" + shortest(mode.last / 2.0 + mode.excess),
        "time.map=" + map,
        "time.basis=" + basis(),
        "data." + stem + "0=" + (is_alpha ? shortest(first) : "cos(" + shortest(first) + "*rho)"),
        "data." + stem + std::to_string(mode.last) + "=" +
            (is_alpha ? shortest(-last) : "exp(1 - " + shortest(last) + "*rho)")};
    if (!is_alpha) trial.settings.push_back("space.basis=" + basis());
    if (pick(2) == 0) {
      trial.tolerance = std::pow(10.0, -3 - pick(is_alpha && map == "identity" ? 4 : 14));
      trial.settings.push_back("accuracy.tolerance=" + shortest(trial.tolerance));
    } else {
      trial.settings.push_back(setting("time.n", 8 + pick(50)));
      if (!is_alpha) trial.settings.push_back(setting("space.n", 5 + pick(25)));
    }
    CAPTURE(trial.settings);
    const Result result = solve("", trial.settings);
    trial.estimate = summary_number(result, "error_estimate");
    trial.error = is_alpha ? alpha_error(result, mode, first, -last)
                           : beta_error(result, {mode, cosine(first), falling(last), 55});
    return trial;
  }

 private:
  int pick(int count) { return static_cast<int>(generator_() % count); }
  std::string basis() {
    return std::array{"chebyshev-lobatto", "chebyshev-radau", "chebyshev-gauss"}.at(pick(3));
  }

  std::mt19937 generator_{20260101};
};

}  // namespace

TEST_CASE("over many seeded problems, tolerances are met and estimates can be quoted") {
  const PrecisionScope scope(judge_bits);
  constexpr int count = 200;
  Trials trials;
  int sharp = 0;
  for (int k = 0; k < count; ++k) {
    const Trial trial = trials.next();
    CAPTURE(trial.settings);
    if (trial.tolerance > 0) CHECK(trial.error <= trial.tolerance);
    CHECK(trial.estimate >= trial.error / 3);
    if (trial.estimate <= 100 * std::max(trial.error, epsilon<double>())) ++sharp;
  }
  CHECK(sharp >= count * 9 / 10);
}

TEST_CASE("features between the nodes do not fool a tolerance") {
  const std::string data = GENERATE("1 + exp(-((x - 0.37)/0.01)^2)", "cos(32*acos(2*x - 1))",
                                    "1 + 1e-5*exp(-((x - 0.45)/0.008)^2)");
  CAPTURE(data);
  const Result result =
      solve(at_rest, {"data.u=" + data, "exact.u=" + data, "accuracy.tolerance=1e-8",
                      "output.probes=[{t=1, x=0.37}, {t=1, x=0.45}]",
                      "output.derived={miss='u - (" + data + ")'}"});
  CHECK(distance_from_exact(result) <= 1e-8);
  CHECK(std::abs(probed(result, 0, "miss").number()) <= 1e-8);
  CHECK(std::abs(probed(result, 1, "miss").number()) <= 1e-8);
}

TEST_CASE("on a given grid, a bump that no node sees still shows in the estimate") {
  const Result result =
      solve(at_rest, {"data.u=1 + exp(-((x - 0.33)/0.002)^2)", "space.n=8", "time.n=4"});
  CHECK(summary_number(result, "error_estimate") > 0.3);
  CHECK(result.summary.at("warnings").size() > 0);
}

TEST_CASE("a pulse in a source is found too") {
  const Result result =
      solve(at_rest,
            {"equation.coordinates=['t']",
             "equation.equations=['dt(u) = exp(-((t - 0.45)/0.006)^2)']", "data.u=1",
             "exact.u=1 + 0.003*sqrt(pi)*(1 + erf((t - 0.45)/0.006))", "accuracy.tolerance=1e-8"});
  CHECK(distance_from_exact(result) <= 1e-8);
}

TEST_CASE("a tolerance that cannot be reached says what was, and what limits it") {
  const auto [settings, limit] = GENERATE(table<Settings, std::string>({
      {{"accuracy.tolerance=1e-20", "accuracy.digits=16"}, "round-off"},
      {{"accuracy.tolerance=1e-10", "time.n=10"}, "time.n = 10 is too coarse"},
      {{"accuracy.tolerance=1e-10", "data.beta0=abs(rho - 0.5)"},
       "data.beta0 is not smooth near rho = 0.5"},
  }));
  const Settings& changes = settings;
  const Refusal refused = refusal([&] { beta(changes); });
  CHECK(refused.status == Status::numerical);
  CHECK_THAT(refused.message, Contains("estimated error is") && Contains(limit));
  CHECK_THAT(refusal([] {
               alpha({"time.map=identity", "time.slabs=1", "accuracy.tolerance=1e-13"});
             }).message,
             Contains("not smooth in time"));
}

TEST_CASE("extreme tolerances are answered at once") {
  CHECK(summary_number(alpha({"accuracy.tolerance=1"}), "error_estimate") < 1);
  CHECK(refusal([] { beta({"accuracy.tolerance=1e-280"}); }).status == Status::numerical);
  CHECK(refusal([] {
          beta({"accuracy.tolerance=1e-280", "accuracy.digits=16"});
        }).status == Status::numerical);
}

TEST_CASE("rough data are reported as such") {
  const auto [data, place] =
      GENERATE(table<std::string, std::string>({{"abs(rho - 0.5)", "0.5"}, {"sqrt(rho)", "0"}}));
  const Result result = beta({"data.beta0=" + data, "time.n=30", "space.n=30"});
  CHECK_THAT(to_inline_toml(result.summary.at("warnings")),
             Contains("data.beta0 is not smooth near rho = " + place + " "));
  CHECK(summary_text(result, "regularity.beta0.space.kind") != "geometric");
}

TEST_CASE("numbers, formulas and probes are never rounded to double on the way") {
  const PrecisionScope scope(400);
  const Result result = solve("[output]\nprobes = [{ t = 0.1, x = '1/3' }]\n[data]\nu = 0.1",
                              {"equation={plugin='formula', coordinates=['t', 'x'], fields=['u']}",
                               "equation.equations=['dt(u) = pi*x + sqrt(6)']",
                               "accuracy.digits=60", "time.n=2", "space.n=2", "time.end=0.7"});
  const Big expected = Big("0.1") * (1 + pi<Big>() / 3 + sqrt(Big(6)));
  CHECK(magnitude(number_at(probed(result, 0, "u")) - expected) < 1e-59);
}

TEST_CASE("two hundred digits") {
  const Settings decay{"equation.coordinates=['t']", "equation.equations=['dt(u) = -u/3']",
                       "data.u=1", "exact.u=exp(-t/3)", "accuracy.tolerance=1e-200"};
  CHECK(distance_from_exact(solve(at_rest, decay)) <= 1e-200);
}

TEST_CASE("the resolved settings give the same numbers again") {
  const Settings settings = GENERATE(Settings{}, Settings{"equation.ell=20"},
                                     Settings{"accuracy.tolerance=1e-25", "time.map=power"},
                                     Settings{"time.slabs=[0.5]", "solver=bicgstab-sdirk"});
  Settings probing = settings;
  probing.emplace_back("output.probes=[{tau=0.7, rho=0.2}]");
  const Result first = beta(probing);
  const Result again = solve(to_toml(first.settings));
  CHECK(again.summary.at("probes").items()[0].at("values") ==
        first.summary.at("probes").items()[0].at("values"));
  CHECK(again.settings == first.settings);
}

TEST_CASE("solutions are linear in the data, and the past mirrors the future") {
  std::mt19937 generator(GENERATE(1, 2, 3));
  const auto number = [&] { return shortest(static_cast<double>(generator() % 4000) / 1000 - 2); };
  const std::string ell = setting("equation.ell", 2 + static_cast<int>(generator() % 7));
  const std::string f = "sin(" + number() + "*rho + " + number() + ")";
  const std::string g = "exp(" + number() + "*rho)";
  const std::string weight = number();
  const auto run_with = [&](const std::string& first, const std::string& last,
                            const std::string& tau) {
    return beta({ell, "data.beta0=" + first, "data.beta4=" + last, "time.end=" + tau,
                 "output.probes=[{rho=0.3, tau=" + tau + "}]"});
  };
  const Result whole = run_with(f, "(" + weight + ")*" + g, "1");
  const Result left = run_with(f, "0", "1");
  const Result mirrored_right = run_with(g, "0", "-1");
  for (int n = 0; n < 5; ++n) {
    const std::string name = "beta" + std::to_string(n);
    const double sum =
        probed(left, 0, name).number() +
        to_double(weight) * probed(mirrored_right, 0, "beta" + std::to_string(4 - n)).number();
    CHECK(probed(whole, 0, name).number() == Approx(sum).margin(1e-11).epsilon(1e-11));
  }
}
