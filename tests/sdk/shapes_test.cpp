#include "harness/catch.hpp"
#include "harness/exact.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

Result solve_shape(const std::string& shape, const std::string& exact) {
  Registry plugins(BUILD_DIRECTORY, {BUILD_DIRECTORY "/tests/fixtures"});
  return run(parse_run_file("equation = { plugin = 'shapes', shape = '" + shape +
                                "' }\nexact.u = '" + exact + "'",
                            "test.toml"),
             plugins);
}

}  // namespace

TEST_CASE("a compiled equation states second time derivatives, jumps and a second coordinate") {
  CHECK(distance_from_exact(solve_shape("string", "sin(x)*(cos(t) + 2*sin(t))")) < 1e-11);
  CHECK(distance_from_exact(solve_shape("source", "exp(-abs(x - 1/3))")) < 1e-11);
  const Result rectangle = solve_shape("rectangle", "exp(x)*sin(y)");
  CHECK(distance_from_exact(rectangle) < 1e-11);
  CHECK(rectangle.settings.at("space.y.end").number() == 2);
}

TEST_CASE("a compiled equation states interior and integral rows, and reports an integral") {
  const Result result = solve_shape("mean", "exp(x)");
  CHECK(distance_from_exact(result) < 1e-11);
  CHECK(result.summary.at("scalars.moment").number() == Approx(1).epsilon(1e-12));
}
