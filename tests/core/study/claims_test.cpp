#include "commands/study/claims.hpp"

#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "input/settings/toml.hpp"

using namespace spinfinity;

namespace {

bool holds(const std::string& test) {
  const Result result{
      {},
      parse_json(R"({"a": -2.5, "kind": "x", "list": [{"b": 1e-9}], "none": null})", "test"),
      {}};
  const Value claim = parse_toml("text = 'a claim'\n" + test, "test");
  return check_claim(claim, {{"", &result}}).at("holds") == Value(true);
}

}  // namespace

TEST_CASE("a claim holds only if every value passes") {
  CHECK(holds("values = 'a'\nequal = -2.4\nwithin = 0.2"));
  CHECK(!holds("values = 'a'\nequal = -2.4\nwithin = 0.05"));
  CHECK(holds("values = ['kind', 'a']\nequal = ['x', -2.5]"));
  CHECK(!holds("values = ['kind', 'a']\nequal = ['y', -2.5]"));
  CHECK(holds("values = 'list.0.b'\nat_most = 1e-8"));
  CHECK(!holds("values = ['a', 'list.0.b']\nat_most = 1e-8"));
  CHECK(holds("values = 'a'\nat_least = 2"));
  CHECK(!holds("values = ['a', 'list.0.b']\nat_least = 2"));
}

TEST_CASE("a value that is missing passes no test") {
  const std::string path = GENERATE("none", "nonesuch", "list.1.b", "error");
  CHECK(!holds("values = ['" + path + "', 'list.0.b']\nat_most = 1"));
  CHECK(!holds("values = '" + path + "'\nequal = 0\nwithin = 1"));
}
