#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

test::Outcome compare_in(const test::Scratch& scratch, std::vector<std::string> words) {
  const std::string file = SOURCE_DIRECTORY "/configs/paper/alpha-logarithm.toml";
  words.insert(words.begin(),
               {"compare", file, "--set", "time.n=50", "--repeat", "2", "--out", "out"});
  return test::command(words, scratch.path());
}

}  // namespace

TEST_CASE("compare ends with a verdict, and replaces a result only with --force") {
  test::Scratch scratch;
  const test::Outcome first = compare_in(scratch, {"--vary", "time.map=identity,exp,power"});
  CHECK(first.status == 0);
  CHECK(first.out.ends_with("Best: time.map=power.\n"));
  scratch.write("out/notes.txt", "mine");
  CHECK(compare_in(scratch, {"--vary", "time.map=exp"}).status == 2);

  const test::Outcome misspelt = compare_in(scratch, {"--vary", "time.mpa=exp", "--force"});
  CHECK(misspelt.status == 2);
  CHECK_THAT(misspelt.err, Contains("time.mpa"));
  CHECK_THAT(scratch.read("out/report.html"), Contains("Best: time.map=power"));

  const test::Outcome forced = compare_in(
      scratch, {"--vary", "time.map=exp", "--force", "--json", "--set", "output.report=false"});
  CHECK(forced.out == scratch.read("out/compare.json"));
  CHECK(parse_json(forced.out, "the output").at("runs").size() == 1);
  CHECK(!std::filesystem::exists(scratch.path() / "out/report.html"));
  CHECK(scratch.read("out/notes.txt") == "mine");
}

TEST_CASE("compare refuses nothing to vary, and too much") {
  const test::Scratch scratch;
  CHECK_THAT(compare_in(scratch, {}).err, Contains("--vary"));
  CHECK_THAT(compare_in(scratch, {"--vary", "time.n=1..1001"}).err, Contains("limit of 1000"));
  CHECK(std::filesystem::is_empty(scratch.path()));
}
