// The solvers on the operators that the engine makes.

#include "harness/catch.hpp"
#include "harness/harness.hpp"

namespace spinfinity::test {
namespace {

TEST_CASE("tensor finds the band on fine grids, whose nodes carry more rounding") {
  const std::string basis = GENERATE("radau", "lobatto", "gauss");
  CAPTURE(basis);
  const Result result =
      solve(config("paper/beta.toml"),
            {"solver=tensor", "time.basis=chebyshev-" + basis, "time.n=400", "space.n=4"});
  // Dense blocks would take 160 MB.
  CHECK(result.summary.at("memory_bytes").number() < 4e7);
}

TEST_CASE("bicgstab-sdirk finds K under a time map, where no equation holds a field at the end") {
  const std::string map = GENERATE("exp", "power");
  CAPTURE(map);
  const Result result = solve(R"(
    equation = { plugin = "spin2-alpha", ell = 2 }
    data = { alpha0 = 1, alpha4 = -2 }
    solver = "bicgstab-sdirk")",
                              {"time.map=" + map, "time.n=100"});
  CHECK(std::abs(result.summary.at("scalars").at("K").number() - 2.25) < 1e-10);
}

}  // namespace
}  // namespace spinfinity::test
