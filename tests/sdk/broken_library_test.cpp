#include "foundation/support/json.hpp"
#include "foundation/support/system.hpp"
#include "harness/catch.hpp"
#include "sdk/faulty.hpp"

using namespace spinfinity;
using namespace spinfinity::test;
using Catch::Contains;

namespace {

constexpr const char* oscillator = SOURCE_DIRECTORY "/sdk/checks/oscillator.toml";

Outcome run_with_map(const Scratch& scratch, const std::string& name) {
  return command({"run", oscillator, "--plugin-path", scratch.path(), "--set", "time.map=" + name},
                 scratch.path());
}

Value listed(const Scratch& scratch, const std::string& name) {
  const Outcome outcome =
      command({"plugin", "list", "--json", "--plugin-path", scratch.path()}, scratch.path());
  REQUIRE(outcome.status == 0);
  const Value list = parse_json(outcome.out, "the list");
  for (const Value& plugin : list.at("plugins").items()) {
    if (plugin.at("name").text() == name) return plugin;
  }
  return {};
}

/// Fills the folder with libraries that cannot be loaded; returns a word that each message needs.
std::map<std::string, std::string> place_broken(Scratch& scratch) {
  const std::string sound = read_file(registry().locate("identity").front(), 1U << 30U);
  scratch.write("empty.so", "");
  scratch.write("text.so", std::string(200, 'x'));
  scratch.write("truncated.so", sound.substr(0, 5000));
  scratch.write("foreign.so", std::string(sound).replace(18, 2, "\x16\0", 2));  // ELF for s390
  std::filesystem::copy(BUILD_DIRECTORY "/tests/fixtures/no-symbol.so", scratch.path());
  for (const char* name :
       {"abi-newer", "kind-unknown", "misnamed", "table-missing", "table-throws"}) {
    place_faulty(scratch, name);
  }
  return {{"empty", "library"},
          {"text", "library"},
          {"truncated", "truncated"},
          {"foreign", "processor"},
          {"no-symbol", "spinfinity_plugin"},
          {"abi-newer", "version 2"},
          {"kind-unknown", "kind"},
          {"misnamed", "'other'"},
          {"table-missing", "table"},
          {"table-throws", "threw"}};
}

}  // namespace

TEST_CASE("a library that cannot be loaded gets status 4 and a message that names it") {
  Scratch scratch;
  for (const auto& [name, word] : place_broken(scratch)) {
    const std::string file = scratch.path() / (name + ".so");
    for (const Outcome& outcome :
         {run_with_map(scratch, name),
          command({"plugin", "show", name, "--plugin-path", scratch.path()}, scratch.path())}) {
      CHECK(outcome.status == 4);
      REQUIRE_THAT(outcome.err, Contains(file));
      CHECK_THAT(outcome.err.substr(outcome.err.rfind(file) + file.size()), Contains(word));
    }
  }
  CHECK_FALSE(std::filesystem::exists(scratch.path() / "results"));
}

TEST_CASE("a plugin that throws gets status 4 and a message that names it") {
  const Scratch scratch;
  for (const char* name : {"map-throws", "map-throws-int"}) {
    const std::string file = place_faulty(scratch, name);
    const Outcome outcome = run_with_map(scratch, name);
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains(file));
  }
}

TEST_CASE("a map that is not finite is blamed, and not the equation") {
  const Scratch scratch;
  place_faulty(scratch, "map-not-finite");
  const Outcome outcome = run_with_map(scratch, "map-not-finite");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("time.map") && Contains("'map-not-finite' is not finite"));
}

TEST_CASE("broken libraries in the search path stop nothing else") {
  Scratch scratch;
  place_broken(scratch);
  place_faulty(scratch, "load-crashes");
  place_faulty(scratch, "load-exits");
  place_faulty(scratch, "load-prints");

  CHECK(run_with_map(scratch, "identity").status == 0);
  CHECK(run_with_map(scratch, "misspelt").status == 2);
  CHECK(listed(scratch, "identity").at("status").text() == "ok");
  for (const char* name : {"truncated", "load-crashes", "load-exits"}) {
    const Value plugin = listed(scratch, name);
    CHECK(plugin.at("status").text() == "broken");
    CHECK_THAT(plugin.at("message").text(), Contains(plugin.at("path").text()));
  }
}

TEST_CASE("of two plugins with one name the first wins, and both files are named") {
  const Scratch scratch;
  const std::string first = place_faulty(scratch, "identity");
  const std::string second = registry().locate("identity").front();

  const Outcome outcome = run_with_map(scratch, "identity");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("warning") && Contains(first) && Contains(second));
  const Value plugin = listed(scratch, "identity");
  CHECK(plugin.at("summary").text() == "Wrong");
  CHECK(plugin.at("hides") == Value::array({second}));
}
