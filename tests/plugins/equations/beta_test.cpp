#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

TEST_CASE("the exact beta obeys the relations at the critical set") {
  const PrecisionScope scope(judge_bits);
  const Fields u = paper_beta()(1, 0);
  CHECK(magnitude(u[0] - u[4]) < 1e-40);
  CHECK(magnitude(u[1] - u[4] / 2) < 1e-40);
  CHECK(magnitude(u[2] - u[4] / sqrt(Big(6))) < 1e-40);
}

TEST_CASE("the paper's example, with each solver") {
  const PrecisionScope scope(judge_bits);
  const std::string solver = GENERATE("auto", "lu", "bicgstab-sdirk");
  const Result result = solve(config("paper/beta.toml"), {"solver=" + solver});
  CHECK(summary_text(result, "plugins.solver") == (solver == "auto" ? "tensor" : solver));
  CHECK(beta_error(result, paper_beta()) <= 1e-12);
  CHECK(summary_number(result, "solver.iterations") <= 40);
  CHECK(summary_number(result, "constraint_max") <= 1e-11);
  CHECK(probed(result, 0, "beta0").number() ==
        Approx(probed(result, 0, "beta4").number()).epsilon(1e-12));
  CHECK(probed(result, 0, "beta3").number() ==
        Approx(probed(result, 0, "beta4").number() / 2).epsilon(1e-12));
  for (const Value& field : result.summary.at("regularity").items()) {
    CHECK(field.at("time.kind").text() == "geometric");
    CHECK(field.at("space.kind").text() == "geometric");
  }
}

TEST_CASE("other multipoles, data and domains") {
  const PrecisionScope scope(judge_bits);
  const int ell = GENERATE(3, 7, 10, 20);
  CHECK(beta_error(beta({setting("equation.ell", ell), "time.n=50", "space.n=25"}),
                   paper_beta(Mode::spin2(ell))) <= 1e-12);
  const Result wide = beta({setting("equation.ell", ell), "data.beta0=cos(rho)",
                            "data.beta4=exp(1 + rho/2)", "space.end=2.5"});
  CHECK(beta_error(wide, {Mode::spin2(ell), cosine(1), falling(-0.5)}) <= 1e-12);
}

TEST_CASE("every basis and time map gives the same beta") {
  const PrecisionScope scope(judge_bits);
  const Settings settings = GENERATE(
      Settings{"time.basis=chebyshev-lobatto"}, Settings{"time.basis=chebyshev-gauss"},
      Settings{"space.basis=chebyshev-gauss"}, Settings{"space.basis=chebyshev-radau"},
      Settings{"time.map=power"}, Settings{"time.map=power", "time.basis=chebyshev-lobatto"},
      Settings{"time.map=exp", "time.n=100"}, Settings{"time.slabs=4"}, Settings{"time.end=-1"},
      Settings{"time.end=-1", "time.map=power"}, Settings{"time.end=0.5"},
      Settings{"time.n=40", "space.n=19"}, Settings{"constraints.solver=lu"});
  CAPTURE(settings);
  CHECK(beta_error(beta(settings), paper_beta()) <= 1e-12);
}

TEST_CASE("beta of any spin matches its exact solution") {
  const PrecisionScope scope(judge_bits);
  const auto [last, excess] = GENERATE(table<int, int>({{1, 1}, {2, 0}, {3, 2}, {6, 0}}));
  const Result result = solve("equation.plugin = 'spin-s-beta'\ndata.beta0 = 'cos(2*pi*rho)'",
                              {"equation.spin=" + std::to_string(last / 2.0),
                               "equation.ell=" + std::to_string(last / 2.0 + excess),
                               "data.beta" + std::to_string(last) + "=exp(1 - rho)"});
  CHECK(beta_error(result, paper_beta({last, excess})) <= 1e-12);
}

TEST_CASE("the constraints alone give the data") {
  const PrecisionScope scope(judge_bits);
  const ExactBeta exact = paper_beta();
  CHECK(true_error(beta({"equation.plugin=spin2-constraints"}),
                   [&](const std::vector<Big>& at) { return exact(0, at[0]); }) <= 1e-14);
}

TEST_CASE("beta reaches forty-five digits, and an iterative solver forty") {
  const PrecisionScope scope(320);
  const ExactBeta exact = paper_beta(Mode::spin2(2), 110);
  CHECK(beta_error(beta({"accuracy.digits=50", "accuracy.tolerance=1e-45"}), exact) <= 1e-45);
  const Settings gentle{"accuracy.tolerance=1e-40", "solver=bicgstab-sdirk", "space.end=0.125"};
  CHECK(beta_error(beta(gentle), exact) <= 1e-40);
}

TEST_CASE(
    "at large ell the estimate admits the amplified round-off, and a tolerance overcomes it") {
  const PrecisionScope scope(260);
  const ExactBeta exact = paper_beta(Mode::spin2(32));
  const Result plain =
      beta({"equation.ell=32", "time.n=70", "space.n=25", "accuracy.extended=false"});
  CHECK(beta_error(plain, exact) > 1e-11);
  CHECK(summary_number(plain, "error_estimate") > beta_error(plain, exact) / 3);
  const Result raised = beta({"equation.ell=32", "accuracy.tolerance=1e-12"});
  CHECK(beta_error(raised, exact) <= 1e-12);
}

TEST_CASE("complex data are two real problems") {
  const Result both =
      beta({"data.beta0=cos(2*pi*rho) + i*rho", "output.probes=[{tau=1, rho=0.3}]"});
  const Result imaginary =
      beta({"data.beta0=rho", "data.beta4=0", "output.probes=[{tau=1, rho=0.3}]"});
  const Result real = beta({"output.probes=[{tau=1, rho=0.3}]"});
  CHECK(probed(both, 0, "beta2").items().at(0).number() ==
        Approx(probed(real, 0, "beta2").number()).epsilon(1e-13));
  CHECK(probed(both, 0, "beta2").items().at(1).number() ==
        Approx(probed(imaginary, 0, "beta2").number()).epsilon(1e-13));
}

TEST_CASE("derived outputs take derivatives at fixed physical coordinates") {
  const PrecisionScope scope(judge_bits);
  const std::string map = GENERATE("identity", "power");
  const Result result =
      beta({"time.map=" + map, "output.derived={slope='drho(beta0)', rate='tau*dtau(beta2)'}",
            "output.probes=[{tau=0.5, rho=0.25}]"});
  const ExactBeta exact = paper_beta();
  const Big h = ldexp(Big(1), -50);
  CHECK(magnitude(number_at(probed(result, 0, "slope")) -
                  (exact(0.5, 0.25 + h)[0] - exact(0.5, 0.25 - h)[0]) / (2 * h)) < 1e-11);
  CHECK(magnitude(number_at(probed(result, 0, "rate")) -
                  (exact(0.5 + h, 0.25)[2] - exact(0.5 - h, 0.25)[2]) / (4 * h)) < 1e-11);
}
