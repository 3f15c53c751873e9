// Each plugin here states an equation whose solution is e at t = 1.

#include "harness/catch.hpp"
#include "sdk/faulty.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

double error_of(const std::string& name, double tolerance) {
  const Scratch scratch;
  place_faulty(scratch, name);
  Registry plugins(BUILD_DIRECTORY, {scratch.path()});
  RunFile file = parse_run_file("output.probes = [{ t = 1 }]", "test.toml");
  set_key(file, "equation", name);
  set_key(file, "accuracy.tolerance", tolerance);
  const Value probe = run(file, plugins).summary.at("probes").items().at(0);
  const PrecisionScope precision(256);
  return std::abs(static_cast<double>(
      Big(probe.at("values.u").text()) / Big::from(mpfr_exp, Big(1).get()) - 1));
}

}  // namespace

TEST_CASE("a decimal literal and a precise callback both reach 40 digits") {
  CHECK(error_of("equation-literal", 1e-40) < 1e-40);
  CHECK(error_of("equation-callback", 1e-40) < 1e-40);
}

TEST_CASE("a constant that C++ has rounded serves in double, and is refused beyond") {
  CHECK(error_of("equation-rounded", 1e-12) < 1e-12);
  const Refusal refused = refusal([] { error_of("equation-rounded", 1e-40); });
  CHECK(refused.status == Status::bad_input);
  CHECK_THAT(refused.message, Catch::Contains("0.3333333333333333 was rounded to double"));
}
