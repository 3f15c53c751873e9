#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using namespace spinfinity::test;
using Catch::Contains;

TEST_CASE("plugin list shows every bundled plugin under its kind") {
  const Scratch scratch;
  const Value list = parse_json(command({"plugin", "list", "--json"}, scratch.path()).out, "list");
  CHECK(list.at("plugins").size() == registry().names().size());

  const std::string text = command({"plugin", "list"}, scratch.path()).out;
  CHECK(text.find("basis\n") < text.find("  chebyshev-radau "));
  CHECK(text.find("  chebyshev-radau ") < text.find("equation\n"));
  CHECK_THAT(text, !Contains("broken"));
}

TEST_CASE("plugin show gives each option's type, help, bounds and default") {
  const Scratch scratch;
  const Value plugin =
      parse_json(command({"plugin", "show", "spin2-beta", "--json"}, scratch.path()).out, "show");
  CHECK(plugin.at("kind").text() == "equation");
  const Value& ell = plugin.at("options").items().at(0);
  CHECK(ell.at("name").text() == "ell");
  CHECK(ell.at("type").text() == "integer");
  CHECK(ell.at("minimum").number() == 2);

  CHECK_THAT(command({"plugin", "show", "bicgstab-sdirk"}, scratch.path()).out,
             Contains("max_iterations") && Contains("default "));
  CHECK_THAT(command({"plugin", "show", "auto"}, scratch.path()).out, Contains("tensor"));
}

TEST_CASE("plugin show suggests the name that was meant") {
  const Scratch scratch;
  const Outcome outcome = command({"plugin", "show", "tensr"}, scratch.path());
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("did you mean 'tensor'"));
}

TEST_CASE("plugin new refuses a bad kind or name, and makes nothing") {
  const Scratch scratch;
  CHECK_THAT(command({"plugin", "new", "equaton", "x"}, scratch.path()).err,
             Contains("did you mean 'equation'"));
  for (const char* name : {"", "../up", "a b", "a\"b", "2d", "Kerr", "x.so", "auto", "test"}) {
    INFO(name);
    CHECK(command({"plugin", "new", "map", name}, scratch.path()).status == 2);
  }
  CHECK(std::filesystem::is_empty(scratch.path()));
}

TEST_CASE("plugin new never writes over a project") {
  Scratch scratch;
  scratch.write("mine/run.toml", "my work");
  CHECK(command({"plugin", "new", "map", "mine", "--force"}, scratch.path()).status == 2);
  CHECK(scratch.read("mine/run.toml") == "my work");

  const Outcome elsewhere =
      command({"plugin", "new", "map", "mine", "--out", "it's new"}, scratch.path());
  CHECK_THAT(elsewhere.out, Contains("cd 'it'\\''s new'\n"));
  CHECK_THAT(scratch.read("it's new/mine.cpp"), Contains(".name = \"mine\""));
}

TEST_CASE("plugin new says if the name is taken") {
  const Scratch scratch;
  CHECK_THAT(command({"plugin", "new", "solver", "lu"}, scratch.path()).out,
             Contains("it will hide") && Contains("lu.so"));
}
