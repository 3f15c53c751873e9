#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;

TEST_CASE("paper reproduces every claim, and draws every figure inline") {
  const test::Scratch scratch;
  const test::Outcome outcome = test::command({"paper", "--out", "out", "--json"}, scratch.path());
  CAPTURE(outcome.err);
  REQUIRE(outcome.status == 0);
  const Value summary = parse_json(outcome.out, "the output");
  CHECK(summary.at("claims").size() >= 12);
  CHECK(summary.at("figures").size() == 17);
  // Without more nodes than the paper's, the exp map leaves ten times its residual.
  CHECK_THAT(scratch.read("out/claims.csv"), Contains("only at N = 1"));
  CHECK(summary.at("held").number() + summary.at("qualified").number() ==
        static_cast<double>(summary.at("claims").size()));
  const std::string page = scratch.read("out/report.html");
  for (const Value& name : summary.at("figures").items()) {
    const std::string svg = scratch.read("out/figures/" + name.text() + ".svg");
    CHECK(page.find(svg.substr(svg.find(" width"))) != std::string::npos);
  }
}

TEST_CASE("paper fails if a claim does not hold, and shows which") {
  const test::Scratch scratch;
  const test::Outcome outcome =
      test::command({"paper", "--out", "out", "--set", "time.n=24"}, scratch.path());
  CHECK(outcome.status == 3);
  CHECK_THAT(outcome.err, Contains("does not hold: Without a map"));
  CHECK_THAT(scratch.read("out/claims.csv"), Contains("NO,\"Without a map"));
}
