#include "output/results/store.hpp"

#include <catch2/catch.hpp>

#include "foundation/support/json.hpp"
#include "harness/harness.hpp"

namespace spinfinity {
namespace {

TEST_CASE("a table that changed during the run is copied with a warning") {
  test::Scratch scratch;
  const auto table = scratch.write("data.csv", "rho,beta0\n0,1\n1,1\n");
  last_write_time(table, last_write_time(table) - std::chrono::hours(1));
  Result result = test::solve(test::config("paper/beta.toml"), {"output.report=false"});
  result.tables.push_back({table, "data.csv"});

  const double hours = GENERATE(0.5, 2.0);
  OutputFolder folder(scratch.path() / "out", false, "test");
  save_result(result, folder, [&] { return hours * 3600; });
  const Value summary = load_result(folder.path(), test::registry()).summary;
  CHECK(summary.at("seconds.total").number() == hours * 3600);
  CHECK((to_json(summary.at("warnings")).find("data.csv changed") != std::string::npos) ==
        (hours > 1));
  CHECK(scratch.read("out/data.csv") == scratch.read("data.csv"));
}

}  // namespace
}  // namespace spinfinity
