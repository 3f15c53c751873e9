#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

/// Runs a shell script in which "$@" is a sweep of 300 runs.
test::Outcome script(const test::Scratch& scratch, const std::string& text) {
  const std::string program = BUILD_DIRECTORY "/bin/spinfinity";
  const std::string file = SOURCE_DIRECTORY "/configs/paper/alpha-logarithm.toml";
  return test::execute({"bash", "-c", text, "bash", program, "sweep", file, "--json", "--vary",
                        "data.alpha4=1..100", "--vary", "time.n=20..22"},
                       scratch.path());
}

/// Signals the sweep once it has kept a few runs. It sleeps at most a minute in all.
std::string signalled(const std::string& signal) {
  return R"sh("$@" --threads 1 & for try in $(seq 30000); do
      [ "$(cat results/*/sweep-journal/*.jsonl 2>/dev/null | wc -l)" -ge 3 ] && break; sleep 0.002
    done; kill -)sh" +
         signal + " $!; wait $!";
}

Value runs_of(const test::Outcome& outcome) {
  Value runs = parse_json(outcome.out, "the output").at("runs");
  for (Value& run : runs.items()) run["summary"].erase("seconds");
  return runs;
}

}  // namespace

TEST_CASE("a sweep that was stopped resumes, and gives the same numbers") {
  static const Value whole = runs_of(script(test::Scratch(), R"("$@")"));
  REQUIRE(whole.size() == 300);
  const test::Scratch scratch;
  SECTION("killed") { CHECK(script(scratch, signalled("KILL")).status == 137); }
  SECTION("interrupted") {
    const test::Outcome stopped = script(scratch, signalled("INT"));
    CHECK(stopped.status == 130);
    CHECK_THAT(stopped.err, Contains("of 300 runs are kept in results/sweep-"));
  }
  SECTION("out of room") {
    const test::Outcome stopped = script(scratch, R"(ulimit -f 40; "$@")");
    CHECK(stopped.status == 1);
    CHECK_THAT(stopped.err, Contains("cannot write") && Contains("are kept"));
    CHECK(stopped.out.empty());
  }
  SECTION("as one rank of two") {
    const test::Outcome rank =
        script(scratch, R"(OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2 "$@" -q)");
    CHECK(runs_of(rank).size() == 150);
    CHECK_THAT(rank.err, Contains("only shard 1/2"));
  }
  CHECK(script(scratch, "ls results/*/sweep.csv").status != 0);
  const test::Outcome resumed = script(scratch, R"("$@")");
  CHECK(resumed.status == 0);
  CHECK(parse_json(resumed.out, "the output").at("counts.reused").number() >= 3);
  CHECK(runs_of(resumed) == whole);
}

TEST_CASE("a sweep past the limit, or with a wrong shard, leaves nothing") {
  const test::Scratch scratch;
  const test::Outcome huge = script(scratch, R"("$@" --vary equation.ell=2..2000000000)");
  CHECK(huge.status == 2);
  CHECK_THAT(huge.err, Contains("limit of 1000000 runs"));
  CHECK(script(scratch, R"("$@" --shard 2/2)").status == 2);
  CHECK(script(scratch, R"("$@" --set time.nn=3)").status == 2);
  CHECK(std::filesystem::is_empty(scratch.path()));
}
