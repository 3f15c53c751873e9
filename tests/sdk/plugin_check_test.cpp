#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "sdk/faulty.hpp"

using namespace spinfinity;
using namespace spinfinity::test;
using Catch::Contains;

namespace {

/// The first step that failed, as "name: message".
std::string first_failure(const Outcome& outcome) {
  const Value report = parse_json(outcome.out, "the report");
  for (const Value& step : report.at("checks").items()) {
    if (step.at("status").text() != "failed") continue;
    return step.at("name").text() + ": " + step.at("message").text();
  }
  return "";
}

struct Fault {
  const char* plugin;
  const char* step;
  const char* words;
};

const std::vector<Fault> faults{
    {"load-crashes", "loads", "crashed"},
    {"load-exits", "loads", "ended the process with status 0"},
    {"abi-newer", "loads", "version 2"},
    {"option-twice", "its options", "'a'"},
    {"option-reserved", "loads", "'plugin'"},
    {"option-unexplained", "its options", "no help"},
    {"option-mistyped", "its options", "not of the option's type"},
    {"option-no-choice", "its options", "not among"},
    {"option-out-of-bounds", "its options", "outside the option's bounds"},
    {"basis-even", "differentiates", "must crowd both ends"},
    {"basis-repeats", "differentiates", "node"},
    {"basis-outside", "differentiates", "node"},
    {"basis-narrow", "interpolates", "Lebesgue"},
    {"map-folds", "in time, is monotone", "falls"},
    {"map-folds-later", "in space, is monotone", "at time 0.5"},
    {"map-short", "reaches its ends", "at 1 is 0.9"},
    {"map-wrong-gap", "its own gap", ", gap is"},
    {"map-wrong-log", "its own gap", "log_gap"},
    {"map-throws", "in time", "a bug in the plugin"},
    {"map-crashes", "in time", "crashed"},
    {"equation-not-square", "is square", "2 fields"},
    {"equation-wrong-sign", "matches the exact solution", "is allowed"},
    {"equation-wrong-constraint", "keeps its constraints", "is allowed"},
    {"equation-bare", "has an example", "--example"},
    {"solver-inexact", "solves", "relative residual"},
    {"solver-first-only", "solves", "relative residual"},
    {"solver-gives-up", "solves", "it did not converge"},
    {"solver-blind", "reports a singular system", "has no solution"},
    {"solver-declines", "reports a singular system", "solved no system"},
};

}  // namespace

TEST_CASE("plugin check passes every bundled plugin") {
  const Scratch scratch;
  const std::vector<std::string> names = registry().names();
  REQUIRE_FALSE(names.empty());
  for (const std::string& name : names) {
    const Outcome outcome =
        command({"plugin", "check", registry().locate(name).front(), "--time-limit", "600"},
                scratch.path());
    INFO(outcome.out << outcome.err);
    CHECK(outcome.status == 0);
  }
}

TEST_CASE("plugin check catches each wrong plugin at the right step") {
  const Scratch scratch;
  for (const Fault& fault : faults) {
    const std::string library = place_faulty(scratch, fault.plugin);
    const Outcome outcome = command({"plugin", "check", library, "--json"}, scratch.path());
    INFO(fault.plugin);
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains(library));
    CHECK_THAT(first_failure(outcome), Contains(fault.step) && Contains(fault.words));
  }
}

TEST_CASE("plugin check passes the same plugins without their faults") {
  const Scratch scratch;
  for (const char* name : {"map-sound", "equation-sound", "solver-sound", "load-prints"}) {
    const Outcome outcome =
        command({"plugin", "check", place_faulty(scratch, name), "--json"}, scratch.path());
    INFO(name << outcome.err);
    CHECK(outcome.status == 0);
    CHECK(first_failure(outcome).empty());
  }
}

TEST_CASE("a hang becomes a report") {
  const Scratch scratch;
  const std::string library = place_faulty(scratch, "map-hangs");
  const Outcome outcome =
      command({"plugin", "check", library, "--json", "--time-limit", "1"}, scratch.path());
  CHECK(outcome.status == 4);
  CHECK_THAT(first_failure(outcome), Contains("did not finish in 1 second"));
}

TEST_CASE("plugin check takes an example from a file, and changes to it") {
  Scratch scratch;
  place_faulty(scratch, "equation-bare");
  scratch.write("run.toml", "equation = 'equation-bare'\nexact.u = 'exp(t)'\n");
  const auto check_with = [&](const std::string& assignment) {
    return command({"plugin", "check", "equation-bare.so", "--json", "--example", "run.toml",
                    "--set", assignment},
                   scratch.path());
  };
  CHECK(check_with("time.end=2").status == 0);
  CHECK_THAT(first_failure(check_with("exact.u=exp(t) + 1e-7")), Contains("exact solution"));
  CHECK_THAT(first_failure(check_with("equation.a=true")), Contains("equation.a"));
}

TEST_CASE("an example must use the plugin that it vouches for") {
  const std::string example = SOURCE_DIRECTORY "/sdk/checks/oscillator.toml";
  const Scratch scratch;
  const Outcome outcome = command(
      {"plugin", "check", place_faulty(scratch, "map-sound"), "--json", "--example", example},
      scratch.path());
  CHECK_THAT(first_failure(outcome), Contains("does not use 'map-sound'"));
}

TEST_CASE("plugin check of a missing file is bad input") {
  const Scratch scratch;
  const Outcome outcome = command({"plugin", "check", "build/nothing.so"}, scratch.path());
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("build/nothing.so"));
}
