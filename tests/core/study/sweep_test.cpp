#include "commands/study/sweep.hpp"

#include <fstream>

#include "commands/study/journal.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

struct Fixture {
  test::Scratch scratch;
  RunFile file =
      parse_run_file(test::config("paper/alpha-logarithm.toml"), "test.toml", scratch.path());
  std::vector<std::string> lists{"equation.ell=2..4", "time.n=12,16"};
  SweepOptions options{.folder = scratch.path() / "out"};
  Registry* registry = &test::registry();

  [[nodiscard]] Value go() const {
    return sweep(file, parse_variations(lists, limits::sweep_runs), *registry, options);
  }
  [[nodiscard]] double reused() const { return go().at("counts.reused").number(); }
  /// What one process gives, from nothing.
  [[nodiscard]] Value afresh() const {
    return sweep(file, parse_variations(lists, limits::sweep_runs), *registry);
  }
};

Value numbers(const Value& tree) {
  Value runs = tree.at("runs");
  for (Value& run : runs.items()) run["summary"].erase("seconds");
  return runs;
}

}  // namespace

TEST_CASE_METHOD(Fixture, "a sweep writes a row for each run, and a failure stops no other") {
  lists = {"title==1+1", "equation.ell=2,1,3"};
  const Value tree = go();
  CHECK(tree.at("exit_status") == Value(2));
  const std::vector<std::string> lines = split(trimmed(scratch.read("out/sweep.csv")), '\n');
  REQUIRE(lines.size() == 4);
  CHECK(lines[1].starts_with("'=1+1,2,ok,"));
  CHECK(lines[2].starts_with("'=1+1,1,failed,"));
  const std::vector<std::string> names = split(lines[0], ',');
  const auto column = std::find(names.begin(), names.end(), "scalars.K") - names.begin();
  CHECK(to_double(split(lines[3], ',').at(column)) == Approx(7.5));
  CHECK_THAT(scratch.read("out/report.html"), Contains("Failures") && Contains("<svg"));
}

TEST_CASE_METHOD(Fixture, "shards and a merge give the numbers of one process") {
  options.run.threads = 2;
  for (const std::size_t index : {1, 0}) {
    options.shard = {index, 2};
    const Value share = go();
    REQUIRE(share.at("runs").size() == 3);
    CHECK(share.at("runs").items()[0].at("settings") ==
          afresh().at("runs").items()[index].at("settings"));
  }
  CHECK(!fs::exists(options.folder / "sweep.csv"));
  options.shard = {};
  const Value merged = go();
  CHECK(merged.at("counts.reused") == Value(6));
  CHECK(numbers(merged) == numbers(afresh()));
}

TEST_CASE_METHOD(Fixture, "an interrupted sweep says what it kept, and resumes") {
  bool stop = false;
  options.run.monitor = {[&](std::string_view, double fraction) { stop = fraction >= 0.5; },
                         [&] { return stop; }};
  const test::Refusal refusal = test::refusal([&] { std::ignore = go(); });
  CHECK(refusal.status == Status::interrupted);
  CHECK_THAT(refusal.message, Contains("of 6 runs are kept in"));
  CHECK(!fs::exists(options.folder / "sweep.csv"));
  options.run.monitor = {};
  const Value resumed = go();
  CHECK_THAT(refusal.message, Contains(resumed.at("counts.reused").text() + " of 6"));
  CHECK(resumed.at("counts.reused").number() >= 3);
  CHECK(numbers(resumed) == numbers(afresh()));
}

TEST_CASE_METHOD(Fixture, "a line that was cut short is computed again") {
  const Value whole = go();
  const fs::path journal = options.folder / "sweep-journal/shard-0-of-1.jsonl";
  fs::resize_file(journal, fs::file_size(journal) - GENERATE(2, 300));
  CHECK(reused() == 5);
  CHECK(reused() == 6);
  CHECK(numbers(go()) == numbers(whole));
}

TEST_CASE_METHOD(Fixture, "only runs whose settings are unchanged are reused") {
  CHECK(reused() == 0);
  lists[0] = "equation.ell=3..6";
  CHECK(reused() == 4);
  apply_assignment(file, "data.alpha4=3");
  const Value changed = go();
  CHECK(changed.at("counts.reused") == Value(0));
  CHECK(numbers(changed) == numbers(afresh()));
  options.restart = true;
  CHECK(reused() == 0);
}

TEST_CASE_METHOD(Fixture, "a changed table is a changed setting") {
  file = parse_run_file(test::config("paper/constraints.toml"), "test.toml", scratch.path());
  apply_assignment(file, "data.beta0={file='data.csv', column='b'}");
  lists = {"equation.ell=2,3"};
  for (const std::string value : {"1", "2"}) {
    std::string table = "rho,b\n";
    for (int row = 0; row <= 20; ++row) table += shortest(row / 20.0) + "," + value + "\n";
    scratch.write("data.csv", table);
    CHECK(reused() == 0);
    CHECK(reused() == 2);
  }
}

TEST_CASE_METHOD(Fixture, "a changed plugin spoils the runs that used it") {
  lists = {"time.map=identity,exp"};
  CHECK(reused() == 0);
  const fs::path copy = scratch.path() / "exp.so";
  fs::copy_file(registry->locate("exp").at(0), copy);
  std::ofstream(copy, std::ios::app) << "rebuilt";
  Registry other(BUILD_DIRECTORY, {scratch.path()});
  registry = &other;
  CHECK(reused() == 1);
}

TEST_CASE_METHOD(Fixture, "another sweep needs force, which deletes only the earlier result") {
  CHECK(reused() == 0);
  REQUIRE(fs::exists(options.folder / "figures/result-1.svg"));
  scratch.write("out/figures/mine.svg", "mine");
  const std::string table = scratch.read("out/sweep.csv");
  lists = {"time.map=identity,exp"};
  CHECK_THROWS_WITH(go(), Contains("--force"));
  options.force = true;
  lists = {"time.nn=1,2"};
  CHECK(go().at("written") == Value(false));
  CHECK(scratch.read("out/sweep.csv") == table);
  lists = {"time.map=identity,exp"};
  CHECK(go().at("runs").size() == 2);
  CHECK(split(trimmed(scratch.read("out/sweep.csv")), '\n').size() == 3);
  CHECK(!fs::exists(options.folder / "figures/result-1.svg"));
  CHECK(scratch.read("out/figures/mine.svg") == "mine");
}

TEST_CASE_METHOD(Fixture, "a running shard holds off its twin and the merge, but no other shard") {
  const Journal running(options.folder, {0, 2}, false);
  CHECK_THROWS_WITH(go(), Contains("another sweep is writing"));
  options.shard = {0, 2};
  CHECK_THROWS_WITH(go(), Contains("another sweep is writing"));
  options.shard = {1, 2};
  CHECK(go().at("runs").size() == 3);
}
