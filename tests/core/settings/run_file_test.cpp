#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"
#include "input/settings/options.hpp"
#include "input/settings/toml.hpp"

using namespace spinfinity;
using Catch::Contains;

TEST_CASE("numbers keep their digits, and tables their order") {
  const Value root = parse_toml(
      "z = 1\nb = { 'é' = 'ρ', x = +0.123_456789012345678901234567890 }\na = [1e-3, 1.0D+2, True]",
      "f");
  CHECK(root.keys() == std::vector<std::string>{"z", "b", "a"});
  CHECK(root.at("b.x").text() == "0.123456789012345678901234567890");
  CHECK(root.at("b.x").origin.location() == "f:2:22: b.x");
  CHECK(to_inline_toml(root.at("a")) == "[1e-3, 1.0e+2, true]");
}

TEST_CASE("any text survives TOML and JSON") {
  const std::string text = "a \"b\" \\ \n\t\x7f '=1+1 <b> ρ";
  const Value root = Value::table(
      {{"title", text},
       {"t",
        Value::table({{text, Value::array({Value::real("0.10000000000000000000001"), -3})}})}});
  CHECK(parse_toml(to_toml(root), "f") == root);
  CHECK(parse_json(to_json(root), "f") == root);
}

TEST_CASE("assignments replace a value, or change one option of a plugin") {
  RunFile file =
      parse_run_file("[time]\nmap = 'power'\n[solver]\nplugin = 'a'\ntolerance = 1", "f");
  for (const char* assignment : {"time.map.order=8", "solver=lu", "data.u=1 + x", "Time.n = 4"})
    apply_assignment(file, assignment);
  CHECK(
      to_inline_toml(file.root) ==
      R"({ time = { map = { plugin = "power", order = 8 }, n = 4 }, solver = "lu", data = { u = "1 + x" } })");
  for (const char* assignment : {"time", "time..n=1", "time.n.x=1"}) {
    CHECK(test::refusal([&] { apply_assignment(file, assignment); }).status == Status::bad_input);
  }
}

TEST_CASE("text that is no TOML gets the line and the likely cause") {
  std::string long_key = "a";
  for (int k = 0; k < 100'000; ++k) long_key += ".a";
  const auto [text, cause] = GENERATE_COPY(table<std::string, std::string>(
      {{"\nu = “1”", "curly quotes"},
       {"\nu = 0,5", "decimal comma"},
       {"\nu = sin(x)", "in quotes"},
       {"\nMy first run", "comment"},
       {"\n" + long_key + " = 1", "limit of 32"},
       {"\nu = " + std::string(100, '[') + std::string(100, ']'), "limit of 32"}}));
  const std::string& file = text;
  CHECK_THAT(test::refusal([&] { parse_run_file(file, "f.toml"); }).message,
             Contains("f.toml:2") && Contains(cause));
  CHECK_THAT(test::refusal([] { parse_run_file("\xFF\xFEu", "f.toml"); }).message,
             Contains("UTF-16"));
}

TEST_CASE("a setting that is no real constant is refused at its key") {
  const std::string formula = GENERATE(as<std::string>(), "2*i", "jump(1)", "1 + integral(2)");
  const Value root = parse_toml("\nend = '" + formula + "'", "f.toml");
  const auto refusal = test::refusal([&] { read_number(root.at("end")); });
  CHECK(refusal.status == Status::bad_input);
  CHECK_THAT(refusal.message, Contains("f.toml:2:7: end: expected a real constant"));
}
