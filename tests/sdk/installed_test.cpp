// The SDK as its users have it: installed, moved, and with nothing of the checkout in reach.

#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

namespace fs = std::filesystem;

std::string succeed(const std::vector<std::string>& words, const fs::path& folder) {
  const Outcome outcome = execute(words, folder);
  INFO(words.at(0) << " " << words.at(1) << "\n" << outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

const fs::path& prefix() {
  static const Scratch scratch;
  static const fs::path moved = [] {
    succeed({"cmake", "--install", BUILD_DIRECTORY, "--prefix", "first"}, scratch.path());
    fs::rename(scratch.path() / "first", scratch.path() / "moved here");
    return scratch.path() / "moved here";
  }();
  return moved;
}

std::string installed() { return prefix() / "bin/spinfinity"; }

void build(const fs::path& source, const fs::path& folder, std::vector<std::string> options) {
  options.insert(options.begin(), {"cmake", "-S", source, "-B", "build", "-Werror=dev"});
  succeed(options, folder);
  succeed({"cmake", "--build", "build"}, folder);
}

/// Solves to 40 digits, and compares u at the first probe with its true value.
void check_forty_digits(const fs::path& run_file, const fs::path& folder,
                        const std::function<Big()>& truth) {
  const Value summary =
      parse_json(succeed({installed(), "run", run_file, "--plugin-path", "build", "--json", "--set",
                          "accuracy.tolerance=1e-40", "--set", "output.report=false"},
                         folder),
                 "the summary");
  const std::string found = summary.at("probes").items().at(0).at("values.u").text();
  const PrecisionScope precision(256);
  INFO(run_file << " gives " << found);
  CHECK(std::abs(static_cast<double>(Big(found) - truth())) < 1e-40);
}

template <class Function>
Big of(Function function, const Big& x) {
  return Big::from(function, x.get());
}

}  // namespace

TEST_CASE("an installed tree that was moved solves the paper's example with its own plugins") {
  const Scratch scratch;
  const Value summary = parse_json(
      succeed({installed(), "run", prefix() / "share/spinfinity/configs/paper/beta.toml", "--json"},
              scratch.path()),
      "the summary");
  CHECK(summary.at("probes") == solve(config("paper/beta.toml")).summary.at("probes"));

  const Value list =
      parse_json(succeed({installed(), "plugin", "list", "--json"}, scratch.path()), "the list");
  CHECK(list.at("plugins").size() == registry().names().size());
  for (const Value& plugin : list.at("plugins").items()) {
    CHECK_THAT(plugin.at("path").text(), Catch::StartsWith(prefix()));
  }
}

TEST_CASE("a new project of each kind builds, passes its test and reaches 40 digits") {
  const std::map<std::string, std::function<Big()>> truths{
      {"basis", [] { return of(mpfr_exp, of(mpfr_sin, 1)); }},
      {"map", [] { return of(mpfr_cosh, 9) / of(mpfr_cosh, 10); }},
      {"equation", [] { return of(mpfr_exp, -of(mpfr_sqr, of(mpfr_acos, -1)) / 10); }},
      {"solver", [] { return of(mpfr_log, 2); }}};
  for (const auto& [kind, truth] : truths) {
    const Scratch scratch;
    succeed({installed(), "plugin", "new", kind, "fresh-" + kind}, scratch.path());
    const fs::path project = scratch.path() / ("fresh-" + kind);
    build(".", project, {"-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Wshadow -Werror"});
    succeed({"ctest", "--test-dir", "build", "--output-on-failure", "--no-tests=error"}, project);
    check_forty_digits("run.toml", project, truth);
  }
}

TEST_CASE("the guide's examples, built by clang for this processor with -ffast-math, are right") {
  const Scratch scratch;
  const fs::path examples = prefix() / "share/spinfinity/examples";
  const std::string flags = "-O2 -march=native -ffast-math -Wall -Wextra -Werror";
  build(examples, scratch.path(),
        {"-DCMAKE_PREFIX_PATH=" + prefix().string(), "-DCMAKE_C_COMPILER=clang",
         "-DCMAKE_CXX_COMPILER=clang++", "-DCMAKE_C_FLAGS=" + flags, "-DCMAKE_CXX_FLAGS=" + flags});
  for (const char* name : {"arcsine", "tortoise", "legendre", "quadratic"}) {
    succeed({installed(), "plugin", "check", "build/" + std::string(name) + ".so"}, scratch.path());
  }
  check_forty_digits(examples / "arcsine/run.toml", scratch.path(), [] { return of(mpfr_sin, 1); });
  check_forty_digits(examples / "legendre/run.toml", scratch.path(),
                     [] { return of(mpfr_sin, 1); });

  // As such a library loads, it switches the processor to flushing small numbers to zero.
  load_plugin(scratch.path() / "build/arcsine.so");
  const volatile double small = std::numeric_limits<double>::min();
  CHECK(small / 4 * 4 == small);
}

TEST_CASE("a project in plain C needs no C++ compiler") {
  Scratch scratch;
  fs::copy(prefix() / "share/spinfinity/examples/quadratic/quadratic.c", scratch.path());
  scratch.write(
      "CMakeLists.txt",
      "cmake_minimum_required(VERSION 3.25)\nproject(quadratic C)\n"
      "find_package(spinfinity 1 REQUIRED)\nspinfinity_add_plugin(quadratic quadratic.c)\n");
  build(
      ".", scratch.path(),
      {"-DCMAKE_PREFIX_PATH=" + prefix().string(), "-DCMAKE_C_FLAGS=-std=c99 -Wpedantic -Werror"});
  succeed({installed(), "plugin", "check", "build/quadratic.so"}, scratch.path());
}
