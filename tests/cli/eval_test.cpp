#include <cmath>

#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

namespace spinfinity {
namespace {

using Catch::Contains;
using Words = std::vector<std::string>;

struct Stored : test::Scratch {
  void store(const std::string& run_file, const Words& settings = {}) {
    write("problem.toml", run_file);
    Words words{"run", "problem.toml", "--out", "out", "--set", "output.report=false"};
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    const test::Outcome outcome = test::command(words, path());
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
  }
  void store_beta(const Words& settings = {}) { store(test::config("paper/beta.toml"), settings); }

  test::Outcome eval(Words flags) {
    flags.insert(flags.begin(), {"eval", "out"});
    return test::command(flags, path());
  }
  std::vector<Words> csv(Words flags) {
    flags.emplace_back("--csv");
    const test::Outcome outcome = eval(flags);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    std::vector<Words> rows;
    for (const auto& line : split(trimmed(outcome.out), '\n')) rows.push_back(split(line, ','));
    return rows;
  }
};

constexpr const char* rotation = R"toml(
[equation]
plugin = "formula"
coordinates = ["t"]
fields = ["u"]
equations = ["dt(u) = i*u"]
[data]
u = 1
[time]
n = 40
[accuracy]
digits = 40
)toml";

TEST_CASE_METHOD(Stored, "the error that run prints covers the digits that it leaves out") {
  write("problem.toml", rotation);
  const test::Outcome outcome =
      test::command({"run", "problem.toml", "--out", "out", "--set",
                     "time.n=" + GENERATE(as<std::string>(), "5", "7", "9"), "--set",
                     "output.probes=[{t=0.2}, {t=0.4}, {t=0.5}, {t=0.6}, {t=0.8}, {t=1}]"},
                    path());
  REQUIRE(outcome.status == 0);
  std::vector<Words> printed;
  for (const std::string& line : split(outcome.out, '\n')) {
    if (line.starts_with("  u ")) printed.push_back(split(trimmed(line.substr(3)), ' '));
  }
  const Value probes = parse_json(read("out/summary.json"), "summary").at("probes");
  REQUIRE(printed.size() == probes.size());
  for (std::size_t k = 0; k < printed.size(); ++k) {
    // The words are: real, +, imaginary, ±, error.
    const Words& words = printed[k];
    const std::vector<Value>& value = probes.items()[k].at("values.u").items();
    const double rounding = std::hypot(std::stod(words.at(0)) - value[0].number(),
                                       std::stod(words.at(2)) - value[1].number());
    const double whole = rounding + probes.items()[k].at("errors.u").number();
    CHECK(std::stod(words.at(4)) > 0.999 * whole);
    CHECK(std::stod(words.at(4)) < 1.1 * whole);
  }
}

TEST_CASE_METHOD(Stored, "a probe beyond the range of double keeps its value") {
  store(rotation, {"accuracy.digits=16", "output.probes=[{t=1}]",
                   "output.derived={tiny='abs(u)*3e-200/1e200', vast='abs(u)*3e200*1e200'}"});
  const Value probe = parse_json(read("out/summary.json"), "summary").at("probes").items().at(0);
  for (const auto& [name, exact] : {std::pair("tiny", 3e-400L), std::pair("vast", 3e400L)}) {
    const long double error = std::stold(probe.at("errors").at(name).text());
    CHECK(std::abs(std::stold(probe.at("values").at(name).items().at(0).text()) - exact) <= error);
    CHECK(error < 1e-12L * exact);
  }
}

TEST_CASE_METHOD(Stored, "a scalar keeps an error that is below the range of double") {
  store(R"(equation = { plugin = "spin2-alpha", ell = 2 }
           data = { alpha0 = "1e-300", alpha4 = "2e-300" }
           accuracy = { digits = 40 })");
  const Value summary = parse_json(read("out/summary.json"), "summary");
  const long double error = std::stold(summary.at("scalar_errors.K").text());
  CHECK(error > 0);
  CHECK(error < 1e-330L);
}

TEST_CASE_METHOD(Stored, "eval gives the run's own probes") {
  store_beta();
  const test::Outcome outcome = eval(
      {"--json", "--at", "tau=1,rho=0", "--at", "rho=1/2, TAU=1", "--at", "tau=.5,rho=sqrt(1/16)"});
  const Value probes = parse_json(outcome.out, "eval").at("probes");
  const Value expected = parse_json(read("out/summary.json"), "summary").at("probes");
  REQUIRE(probes.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(probes.items()[i].at("values") == expected.items()[i].at("values"));
  }
  CHECK_THAT(eval({"--at", "tau=1,rho=0.5"}).out,
             Contains(expected.items()[1].at("values.beta2").text()));
}

TEST_CASE_METHOD(Stored, "eval keeps every digit, in complex runs too") {
  store(rotation);
  const std::string cosine = "9.4495694631473766438828400767588060784";
  const std::string sine = "3.271946967961522441733440852676206060";
  CHECK_THAT(eval({"--at", "t=1/3"}).out, Contains(cosine) && Contains(" + " + sine));
  const std::vector<Words> rows = csv({"--at", "t=1/3"});
  CHECK(rows.at(0) == Words{"t", "u_re", "u_im"});
  CHECK_THAT(rows.at(1).at(2), Catch::StartsWith(sine));
}

TEST_CASE_METHOD(Stored, "eval --csv samples slices and grids, within an edge that moves") {
  store_beta({"time.n=8", "space.n=20", GENERATE("accuracy.digits=16", "accuracy.digits=30")});
  const std::vector<Words> start = csv({"--at", "tau=0", "--points", "9"});
  CHECK(start.at(0) == Words{"tau", "rho", "beta0", "beta1", "beta2", "beta3", "beta4"});
  REQUIRE(start.size() == 10);
  for (std::size_t i = 1; i < start.size(); ++i) {
    CHECK(to_double(start[i][1]) == static_cast<double>(i - 1) / 8);
    CHECK(to_double(start[i][6]) == Approx(std::exp(1 - to_double(start[i][1]))).epsilon(1e-12));
  }

  const std::vector<Words> grid = csv({"--points", "33"});
  REQUIRE(grid.size() == 1 + 33 * 33);
  CHECK(to_double(grid.back()[0]) == 1);
  CHECK(to_double(grid.back()[1]) == 0.5);
  CHECK(to_double(csv({"--at", "tau=1/3,rho=0..0.2"}).back()[1]) == 0.2);
  // rho = 0.8 leaves the domain at tau = 1/4.
  CHECK(to_double(csv({"--at", "rho=0.8"}).back()[0]) == 0.25);
}

TEST_CASE_METHOD(Stored, "eval refuses what it cannot answer, and prints no number") {
  store_beta({"time.n=4", "space.n=4"});
  const std::vector<std::pair<Words, std::string>> cases{
      {{}, "--at tau=0,rho=0"},
      {{"--at", "tau=1"}, "--csv"},
      {{"--at", "tau=1,rho=0.6"}, "outside"},
      {{"--at", "tau=2", "--csv"}, "outside"},
      {{"--at", "rho=2", "--csv"}, "outside"},
      {{"--at", "tau=0,5,rho=0"}, "decimals take a point"},
      {{"--at", "tau=1,tau=0"}, "twice"},
      {{"--at", "tau=1,TAU=0,rho=0"}, "tau"},
      {{"--at", "tau=1,roh=0"}, "did you mean 'rho'"},
      {{"--at", "tau=nan,rho=0"}, "tau"},
      {{"--at", "tau=,rho=0"}, "tau"},
      {{"--csv", "--points", "100000"}, "limit"},
      {{"--csv", "--json"}, "one of"},
      {{"--csv", "--set", "time.n=8"}, "--set"}};
  for (const auto& [flags, message] : cases) {
    INFO(join(flags, " "));
    const test::Outcome outcome = eval(flags);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, Contains(message));
  }
}

TEST_CASE_METHOD(Stored, "eval says what is wrong with a result") {
  const auto complaint = [&] {
    const test::Outcome outcome = eval({"--at", "t=0"});
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, !Contains("HDF5-DIAG"));
    return outcome.err;
  };
  CHECK_THAT(complaint(), Contains("there is no result at out"));
  store(rotation);
  write("out/solution.h5", read("out/solution.h5").substr(0, 3000));
  CHECK_THAT(complaint(), Contains("truncated"));
  write("out/summary.json", R"({"format": 3, "program": "spinfinity", "files": []})");
  CHECK_THAT(complaint(), Contains("newer version"));
  write("out/summary.json", R"({"format": 1, "prog)");
  CHECK_THAT(complaint(), Contains("summary.json is not valid JSON"));
  std::filesystem::remove(path() / "out/solution.h5");
  CHECK_THAT(complaint(), Contains("has no solution.h5"));
}

}  // namespace
}  // namespace spinfinity
