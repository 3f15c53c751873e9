#include "commands/study/compare.hpp"

#include <cmath>

#include "engine/solution/evaluator.hpp"
#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

Value compared(const std::string& text, const std::vector<std::string>& assignments,
               const std::vector<std::string>& lists) {
  RunFile file = parse_run_file(text, "test.toml");
  for (const std::string& assignment : assignments) apply_assignment(file, assignment);
  return compare(file, parse_variations(lists, most_compared_runs), test::registry(),
                 {.repeats = 2});
}

const Value& run_of(const Value& comparison, std::size_t index) {
  return comparison.at("runs").items().at(index);
}

constexpr const char* growth = R"(
  [equation]
  plugin = "formula"
  coordinates = ["t"]
  fields = ["u"]
  parameters = { k = 1 }
  equations = ["dt(u) = k*u"]
  [data]
  u = 1
)";

/// The relative error of a solution of `growth`, from a dense grid.
double true_error(const std::vector<std::string>& assignments, int rate) {
  const Result result = test::solve(growth, assignments);
  const PrecisionScope precision(working_bits(result.solution.digits));
  std::vector<Big> times;
  for (int step = 0; step <= 1000; ++step) times.push_back(Big(step) / Big(1000));
  const Samples<Big> values = Evaluator(result.solution)(std::vector<std::vector<Big>>{times});
  double error = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Big exact = Big::from(mpfr_exp, (Big(rate) * times[i]).get());
    error = std::max(error, std::abs(static_cast<double>(values[0][0][i] - exact)));
  }
  return error / std::exp(rate);
}

}  // namespace

TEST_CASE("the power map wins on the logarithm") {
  const Value tree = compared(test::config("paper/alpha-logarithm.toml"), {"time.n=50"},
                              {"time.map=identity,exp,power"});
  CHECK(to_json(tree.at("best")) == "[2]");
  CHECK_THAT(tree.at("verdict").text(), Contains("Best: time.map=power"));
  REQUIRE(tree.at("references").size() == 1);
  CHECK(tree.at("references").items()[0].at("accuracy").number() <
        run_of(tree, 2).at("error").number() / 10);
  CHECK(run_of(tree, 0).at("seconds.repeats") == Value(2));
  // Against the power series at tau = 0, 0.25, 0.5, 0.9, 0.999 and 1, the errors are these.
  CHECK(std::abs(std::log(run_of(tree, 0).at("error").number() / 1.6e-7)) < std::log(5));
  CHECK(std::abs(std::log(run_of(tree, 1).at("error").number() / 6.3e-9)) < std::log(5));
}

TEST_CASE("each problem has its own reference, and the errors are the true ones") {
  const Value tree = compared(growth, {}, {"equation.parameters.k=1,3", "time.n=5,9"});
  CHECK(tree.at("references").size() == 2);
  for (const Value& run : tree.at("runs").items()) {
    const std::string& rate = run.at("settings").items()[0].text();
    const std::string& n = run.at("settings").items()[1].text();
    CHECK(run.at("error").number() ==
          Approx(true_error({"equation.parameters.k=" + rate, "time.n=" + n}, std::stoi(rate)))
              .epsilon(0.05));
  }
}

TEST_CASE("the reference takes more digits than the variants have") {
  const Value tree = compared(growth, {"accuracy.digits=40"}, {"time.n=18,22"});
  const double expected = true_error({"accuracy.digits=40", "time.n=22"}, 1);
  REQUIRE(expected < 1e-30);
  CHECK(run_of(tree, 1).at("error").number() == Approx(expected).epsilon(0.05).scale(0));
  CHECK(run_of(tree, 1).at("below_reference") == Value(false));
  CHECK(compared(growth, {}, {"time.n=30"}).at("references").items()[0].at("digits").number() > 16);
}

TEST_CASE("an [exact] table is the reference") {
  const Value tree = compared(growth, {"exact.u=2*exp(t)"}, {"time.n=20,30"});
  CHECK(tree.at("references").items()[0].at("kind") == Value("exact"));
  CHECK(run_of(tree, 0).at("error").number() == Approx(0.5));
}

TEST_CASE("a solution that diverges at the end is compared before its last slab") {
  const Value tree = compared(R"toml(
    [equation]
    plugin = "formula"
    coordinates = ["t"]
    fields = ["u"]
    equations = ["dt((1 - t^2)*dt(u)) + 2*u = 0"]
    [data]
    u = 1
    u_t = 0
    [time]
    basis = "chebyshev-gauss"
    slabs = [0.6, 0.85, 0.945, 0.98, 0.993, 0.9974, 0.999]
  )toml",
                              {}, {"time.n=6,10"});
  const Value& reference = tree.at("references").items()[0];
  CHECK(reference.at("until").number() > 0.99);
  CHECK(run_of(tree, 1).at("below_reference") == Value(false));
  CHECK(to_json(tree.at("best")) == "[1]");
  CHECK_THAT(tree.at("verdict").text(), Contains("leave out its last slab"));
}

TEST_CASE("the solvers agree") {
  const Value tree = compared(test::config("paper/beta.toml"), {"time.n=12", "space.n=10"},
                              {"solver=lu,bicgstab-sdirk,tensor"});
  CHECK(tree.at("references").items()[0].at("disagreement").number() < 1e-11);
  CHECK_THAT(tree.at("verdict").text(), Contains("Accuracy: a tie"));
}

TEST_CASE("a variant that fails is recorded, and the others are ranked") {
  const Value tree = compared(growth, {"time.n=8"}, {"solver=nonesuch,lu"});
  CHECK(tree.at("exit_status") == Value(2));
  CHECK(run_of(tree, 0).at("status") == Value("failed"));
  CHECK_THAT(run_of(tree, 0).at("message").text(), Contains("nonesuch"));
  CHECK(to_json(tree.at("best")) == "[1]");
}

TEST_CASE("a varied resolution is drawn as convergence and as work") {
  const test::Scratch folder;
  write_comparison(compared(growth, {}, {"time.n=4..10:2"}), folder.path());
  CHECK_THAT(folder.read("figures/convergence.csv"), Contains("time.n,relative error\n,4,"));
  CHECK_THAT(folder.read("figures/work.svg"), Contains("compute time"));
  CHECK_THAT(folder.read("report.html"), Contains("The cheapest way"));
  CHECK(folder.read("compare.csv").starts_with("time.n,status,error,"));
}
