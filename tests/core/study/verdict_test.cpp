#include "commands/study/verdict.hpp"

#include "foundation/support/json.hpp"
#include "harness/catch.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

struct Measured {
  double error, seconds;
  double spread = 0.01;
};

/// Judges runs that have time.n = 0, 1, ...
Value judged(const std::vector<Measured>& runs, double accuracy = 1e-20) {
  Value tree = parse_json(R"({"varied": ["time.n"]})", "test");
  tree["references"].push_back(Value::table(
      {{"kind", "solve"}, {"digits", 30}, {"accuracy", accuracy}, {"disagreement", 1e-3}}));
  for (const auto& [error, seconds, spread] : runs) {
    Value run =
        parse_json(R"({"status": "ok", "reference": 0, "summary": {"digits": 16}})", "test");
    run["settings"]["time.n"] = tree.at("runs").size();
    run["error"] = error;
    run["below_reference"] = error < reference_margin * accuracy;
    run["seconds"] = Value::table(
        {{"median", seconds}, {"low", seconds * (1 - spread)}, {"high", seconds * (1 + spread)}});
    tree["runs"].push_back(run);
  }
  judge(tree);
  return tree;
}

std::vector<double> ranks(const Value& tree) {
  std::vector<double> places;
  for (const Value& run : tree.at("runs").items()) places.push_back(run.at("rank").number());
  return places;
}

}  // namespace

TEST_CASE("error decides the rank, and time decides among equal errors") {
  const Value tree = judged({{1e-6, 1}, {1e-12, 9}, {1.5e-12, 3}});
  CHECK(ranks(tree) == std::vector<double>{3, 2, 1});
  CHECK_THAT(tree.at("verdict").text(),
             Contains("Best: time.n=2") && Contains("Fastest: time.n=0"));
}

TEST_CASE("a tie is called a tie") {
  const Value tree = judged({{1e-9, 1}, {1.4e-9, 1.1}});
  CHECK(to_json(tree.at("best")) == "[0, 1]");
  CHECK_THAT(tree.at("verdict").text(), Contains("Best: a tie between time.n=0 and time.n=1"));
  // Times whose spreads overlap, and errors at round-off.
  CHECK(ranks(judged({{1e-9, 1, 0.4}, {1e-9, 2, 0.4}})) == std::vector<double>{1, 1});
  CHECK(ranks(judged({{2e-16, 1}, {6e-15, 1}})) == std::vector<double>{1, 1});
}

TEST_CASE("errors below the reference's own are not ranked") {
  const Value tree = judged({{1e-13, 1}, {1e-10, 1}, {1e-5, 1}}, 1e-9);
  CHECK(ranks(tree) == std::vector<double>{1, 1, 3});
  CHECK(error_text(tree.at("runs").items()[0], tree) == "< 3e-09");
}

TEST_CASE("each accuracy has its cheapest run") {
  const Value tree = judged({{5e-4, 1}, {5e-9, 2}, {5e-7, 3}, {5e-13, 8}});
  CHECK(to_json(tree.at("cheapest"), false) ==
        R"([{"accuracy": 0.001, "runs": [0]}, {"accuracy": 1e-08, "runs": [1]}, )"
        R"({"accuracy": 1e-12, "runs": [3]}])");
}
