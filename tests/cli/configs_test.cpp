#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;

TEST_CASE("every run file under configs runs") {
  std::size_t files = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(SOURCE_DIRECTORY "/configs")) {
    if (entry.path().extension() != ".toml") continue;
    ++files;
    const test::Scratch scratch;
    const test::Outcome outcome =
        test::command({"run", entry.path(), "--out", "out", "--json"}, scratch.path());
    CAPTURE(entry.path(), outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK(parse_json(outcome.out, "the output").at("error_estimate").is_number());
    CHECK_THAT(scratch.read("out/report.html"), Catch::Contains("<svg"));
  }
  CHECK(files >= 5);
}
