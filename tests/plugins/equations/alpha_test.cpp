#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

TEST_CASE("the exact alpha agrees with the closed form for data (1, 1)") {
  const PrecisionScope scope(judge_bits);
  const Big tau = 0.9;
  const Fields start = exact_alpha(Mode::spin2(3), 1, 1, 0);
  const Fields found = exact_alpha(Mode::spin2(3), 1, 1, tau);
  CHECK(magnitude(start[1] - sqrt(Big(2.5))) < 1e-40);
  for (int n = 0; n < 5; ++n) {
    CHECK(magnitude(found[n] - start[n] * pow(1 + tau, Big(5 - n)) * pow(1 - tau, Big(1 + n))) <
          1e-25);
  }
}

TEST_CASE("regular data give a polynomial of degree 2 ell, finite at null infinity") {
  const PrecisionScope scope(judge_bits);
  const int ell = GENERATE(range(2, 11));
  const Result result = alpha({setting("equation.ell", ell), "data.alpha4=1", "time.map=identity",
                               "time.n=30", "output.probes=[{tau=1}]"});
  CHECK(alpha_error(result, Mode::spin2(ell), 1, 1) <= 1e-12);
  for (int n = 0; n < 5; ++n) {
    CHECK(summary_text(result, "regularity.alpha" + std::to_string(n) + ".time.kind") ==
          "polynomial");
    CHECK(summary_number(result, "regularity.alpha" + std::to_string(n) + ".time.degree") ==
          2 * ell);
  }
  CHECK(probed(result, 0, "alpha0").number() == Approx(ell == 2 ? 16 : 0).margin(1e-12));
  CHECK(summary_number(result, "scalars.log_strength") == 0);
}

TEST_CASE("with no map the logarithm shows as algebraic decay") {
  const auto [ell, exponent] = GENERATE(table<int, double>({{2, 5}, {3, 5}, {4, 5}, {5, 7}}));
  const Result result = alpha({setting("equation.ell", ell), "time.map=identity", "time.n=100"});
  CHECK(summary_number(result, "regularity.alpha0.time.exponent") == Approx(exponent).margin(0.5));
  CHECK(summary_text(result, "regularity.alpha0.time.term") ==
        (ell == 5 ? "δ^3 ln δ" : "δ^2 ln δ"));
  CHECK(summary_number(result, "constraint_max") <= 1e-6);
  if (ell == 4)
    CHECK(summary_number(result, "regularity.alpha1.time.exponent") == Approx(7).margin(0.5));
  if (ell < 4)
    CHECK(std::abs(summary_number(result, "scalars.K") - (ell == 2 ? 2.25 : 7.5)) <= 1e-6);
  if (ell >= 4) CHECK(result.summary.find_path("scalars.K") == nullptr);
}

TEST_CASE("time maps restore the digits, on every basis") {
  const PrecisionScope scope(judge_bits);
  const int ell = GENERATE(2, 3, 4);
  const std::string basis = GENERATE("lobatto", "radau", "gauss");
  const auto [map, n] = GENERATE(table<std::string, int>({{"exp", 100}, {"power", 50}}));
  CAPTURE(ell, basis, map);
  const Result result = alpha({setting("equation.ell", ell), "time.basis=chebyshev-" + basis,
                               "time.map=" + map, setting("time.n", n)});
  CHECK(alpha_error(result, Mode::spin2(ell), 1, -2) <= 1e-11);
  CHECK(summary_number(result, "constraint_max") <= 1e-11);
  if (ell < 4)
    CHECK(std::abs(summary_number(result, "scalars.K") - (ell == 2 ? 2.25 : 7.5)) <= 1e-10);
}

TEST_CASE("the defaults give twelve digits and the log strength at every ell") {
  const PrecisionScope scope(judge_bits);
  const int ell = GENERATE(range(2, 11));
  const Result result = alpha({setting("equation.ell", ell), "data.alpha0=0.375", "data.alpha4=7"});
  CHECK(alpha_error(result, Mode::spin2(ell), 0.375, 7) <= 1e-12);
  CHECK(magnitude(number_at(result.summary.at("scalars.log_strength")) /
                      exact_log_strength(ell, 0.375, 7) -
                  1) <= 1e-11);
  CHECK(result.summary.at("warnings").size() == 0);
}

TEST_CASE("a probe gives the true field: null where it diverges, and right just before") {
  const PrecisionScope scope(judge_bits);
  const Result result = alpha({"output.probes=[{tau=1}, {tau=0.999999999999}]"});
  CHECK(probed(result, 0, "alpha0").is_null());
  CHECK(probed(result, 0, "alpha1").number() == Approx(-1.125).epsilon(1e-14));
  const Big expected = exact_alpha(Mode::spin2(2), 1, -2, Big("0.999999999999"))[0];
  CHECK(magnitude(number_at(probed(result, 1, "alpha0")) / expected - 1) < 1e-14);
}

TEST_CASE("slabs, an early end and the past keep the accuracy") {
  const PrecisionScope scope(judge_bits);
  const int ell = GENERATE(2, 3, 6);
  const std::string change =
      GENERATE("time.slabs=3", "time.slabs=[0.5, 0.9]", "time.end=0.8", "time.end=-1", "solver=lu");
  CAPTURE(ell, change);
  const Result result = alpha({setting("equation.ell", ell), change});
  CHECK(alpha_error(result, Mode::spin2(ell), 1, -2) <= 1e-12);
  if (change == "time.end=0.8") CHECK(result.summary.at("scalars").size() == 0);
  if (change == "time.end=-1") {
    CHECK(magnitude(number_at(result.summary.at("scalars.log_strength")) /
                        exact_log_strength(ell, -2, 1) -
                    1) <= 1e-11);
  }
}

TEST_CASE("alpha of any spin matches its exact solution") {
  const PrecisionScope scope(judge_bits);
  const int last = GENERATE(1, 2, 3, 6);
  const int excess = GENERATE(0, 1, 3);
  CAPTURE(last, excess);
  const Result result = solve("equation.plugin = 'spin-s-alpha'\ndata.alpha0 = 1",
                              {"equation.spin=" + std::to_string(last) + "/2",
                               "equation.ell=" + std::to_string(last / 2.0 + excess),
                               "data.alpha" + std::to_string(last) + "=-2"});
  CHECK(alpha_error(result, {last, excess}, 1, -2) <= 1e-12);
}

TEST_CASE("alpha reaches forty digits") {
  const PrecisionScope scope(320);
  const int ell = GENERATE(2, 3, 8);
  const Result result =
      alpha({setting("equation.ell", ell), "accuracy.digits=50", "accuracy.tolerance=1e-40"});
  CHECK(alpha_error(result, Mode::spin2(ell), 1, -2) <= 1e-40);
  const Big strength = exact_log_strength(ell, 1, -2);
  CHECK(magnitude(number_at(result.summary.at(ell < 4 ? "scalars.K" : "scalars.log_strength")) -
                  strength) <= 1e-40);
}

TEST_CASE("fifty digits show each field's own exponent") {
  const Result result =
      alpha({"equation.ell=4", "accuracy.digits=50", "time.map=identity", "time.n=100"});
  for (int n = 0; n < 5; ++n) {
    CHECK(summary_number(result, "regularity.alpha" + std::to_string(n) + ".time.exponent") ==
          Approx(5 + 2 * n).margin(0.5));
  }
}
