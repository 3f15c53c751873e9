#include "commands/study/variation.hpp"

#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

std::string values_of(const std::string& text) {
  return to_json(Value::array(parse_variation(text).values), false);
}

}  // namespace

TEST_CASE("a list holds values, bare strings and ranges with both ends") {
  CHECK(values_of("k=2..4") == "[2, 3, 4]");
  CHECK(values_of("k=8..24:8, 50,-2..-1") == "[8, 16, 24, 50, -2, -1]");
  CHECK(values_of("k=lu,0.1,true,../a.csv") == R"(["lu", 0.1, true, "../a.csv"])");
  CHECK(values_of("k=f(a,b),'x,y',[1,2]") == R"j(["f(a,b)", "x,y", [1, 2]])j");
  CHECK(values_of("k=exp,{plugin='power',order=8}") ==
        R"(["exp", {"plugin": "power", "order": 8}])");
}

TEST_CASE("a list that makes no sense is refused") {
  const std::string text = GENERATE("k", "=1", "k=", "k=1,,2", "k=5..2", "k=1..9:0", "k=0.1..0.5",
                                    "k=1..", "k=1..2000000000", "k=1..99999999999999999999");
  const test::Refusal refusal = test::refusal([&] { parse_variation(text); });
  CHECK(refusal.status == Status::bad_input);
  CHECK_THAT(refusal.message, Contains("--vary"));
}

TEST_CASE("the product runs through its last key fastest, within a limit") {
  const RunFile base = parse_run_file("[time]\nmap = 'power'", "test.toml");
  const Product product(base, parse_variations({"time.n=1..2", "time.map.order=3..5"}, 6), 6);
  CHECK(product.size() == 6);
  CHECK(settings_text(product.settings(4)) == "time.n=2, time.map.order=4");
  CHECK(product.file(2).root.at("time.map.order") == Value(5));
  CHECK_THROWS_WITH(parse_variations({"a=1..2", "b=1..3"}, 5), Contains("limit of 5 runs"));
  CHECK_THROWS_WITH(Product(base, parse_variations({"a=1", "a=2"}, 5), 5), Contains("twice"));
  CHECK_THROWS_WITH(Product(base, parse_variations({"a.b=1", "a=2"}, 5), 5), Contains("a.b"));
}
