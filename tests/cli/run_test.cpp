#include <cmath>

#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

constexpr const char* decay = R"toml(
[equation]
plugin = "formula"
coordinates = ["t"]
fields = ["u"]
equations = ["dt(u) = -u"]
[data]
u = 1
[time]
n = 20
[output]
probes = [{ t = 1 }]
)toml";

struct Runs : test::Scratch {
  Runs() { write("decay.toml", decay); }

  test::Outcome run(std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"run", "decay.toml"});
    return test::command(flags, path());
  }
  [[nodiscard]] long count(const std::string& folder) const {
    return std::distance(fs::directory_iterator(path() / folder), {});
  }
};

double first_value(const std::string& summary) {
  return parse_json(summary, "summary").at("probes").items().at(0).at("values").items()[0].number();
}

TEST_CASE_METHOD(Runs, "run prints an account, and each run gets a fresh folder") {
  const test::Outcome outcome = run({});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("0.36787944117144") && Contains("results/decay-"));
  CHECK(run({"-q"}).out.empty());
  CHECK(count("results") == 2);
}

TEST_CASE_METHOD(Runs, "run --json prints the stored summary, which lists the result's files") {
  const test::Outcome outcome = run({"--json", "--out", "a/b"});
  CHECK(outcome.out == read("a/b/summary.json"));
  const Value summary = parse_json(outcome.out, "summary");
  CHECK(summary.at("seconds.total").number() > summary.at("seconds.compute").number());
  for (const std::string name : {"report.html", "run.toml", "solution.h5"}) {
    CHECK(fs::is_regular_file(path() / "a/b" / name));
    CHECK_THAT(to_json(summary.at("files")), Contains(name));
  }

  CHECK(run({"--out", "a/b", "--force", "--set", "output.report=false"}).status == 0);
  CHECK(count("a/b") == 3);
}

TEST_CASE_METHOD(Runs, "a coarse run is done, with a warning") {
  const test::Outcome outcome = run({"--set", "time.n=2", "-q"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("warning"));
}

TEST_CASE_METHOD(Runs, "a run that fails leaves nothing, and an earlier result whole") {
  CHECK(run({"--set", "data.u=nonsense"}).status == 2);
  CHECK(count(".") == 1);

  REQUIRE(run({"--out", "."}).status == 0);
  const std::string summary = read("summary.json");
  const std::string solution = read("solution.h5");
  const long files = count(".");
  CHECK_THAT(run({"--out", ".", "--set", "data.u=nonsense"}).err, Contains("--force"));
  CHECK(run({"--out", ".", "--force", "--set", "accuracy.tolerance=1e-9", "--set", "time.n=2"})
            .status == 3);
  // A limit on the size of files stands in for a full disk.
  const test::Outcome full =
      test::execute({"prlimit", "--fsize=4000", std::string(BUILD_DIRECTORY) + "/bin/spinfinity",
                     "run", "decay.toml", "--out", ".", "--force", "--set", "data.u=2"},
                    path());
  CHECK(full.status == 1);
  CHECK_THAT(full.err, Contains("solution.h5: File too large"));
  CHECK(read("summary.json") == summary);
  CHECK((read("solution.h5") == solution));
  CHECK(count(".") == files);
}

TEST_CASE_METHOD(Runs, "Ctrl-C stops a run, and says what was kept") {
  REQUIRE(run({"--out", "out"}).status == 0);
  const std::string summary = read("out/summary.json");
  // The lock appears once the command is ready for the signal.
  const std::string script = R"("$0" run decay.toml --out out --force --set time.slabs=100000 \
      --set accuracy.digits=200 &
    while [ ! -e out/.spinfinity-lock ] && kill -0 $!; do sleep 0.01; done
    kill -INT $!; wait $!)";
  const test::Outcome outcome =
      test::execute({"sh", "-c", script, BUILD_DIRECTORY "/bin/spinfinity"}, path());
  CHECK(outcome.status == 130);
  CHECK_THAT(outcome.err, Contains("interrupted") && Contains("kept"));
  CHECK(read("out/summary.json") == summary);
}

TEST_CASE_METHOD(Runs, "a result holds its table, and its run.toml gives the same numbers") {
  std::string table = "Rho;Beta0\r\n";
  for (int i = 0; i <= 64; ++i) {
    table += shortest(i / 64.0) + ";" + shortest(std::cos(2 * M_PI * i / 64)) + "\r\n";
  }
  std::replace(table.begin(), table.end(), '.', ',');
  write("input/data.csv", table);
  write("input/beta.toml", test::config("paper/beta.toml"));
  const test::Outcome formula = test::command({"run", "input/beta.toml", "--json"}, path());
  const test::Outcome first =
      test::command({"run", "input/beta.toml", "--json", "--out", "first", "--set",
                     R"(data.beta0={ file = "data.csv", column = "beta0" })"},
                    path());
  INFO(first.err);
  REQUIRE(first.status == 0);
  CHECK(first_value(first.out) == Approx(first_value(formula.out)).epsilon(0).margin(1e-10));

  fs::remove_all(path() / "input");
  for (const std::string out : {"second", "first"}) {
    const test::Outcome again =
        test::command({"run", "first/run.toml", "--json", "--out", out, "--force"}, path());
    CHECK(parse_json(again.out, "again").at("probes") ==
          parse_json(first.out, "first").at("probes"));
    CHECK(read(out + "/data.csv") == table);
  }
}

}  // namespace
}  // namespace spinfinity
