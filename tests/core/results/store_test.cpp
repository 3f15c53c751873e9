#include "output/results/store.hpp"

#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

namespace spinfinity {
namespace {

TEST_CASE("a table is stored as it was read, even if it has changed since") {
  test::Scratch scratch;
  const std::string text = "rho,beta0\n0,1\n1,1\n";
  scratch.write("data.csv", text);
  RunFile file = parse_run_file(test::config("paper/beta.toml"), "beta.toml", scratch.path());
  apply_assignment(file, "data.beta0={ file = 'data.csv', column = 'beta0' }");
  Result result = run(file, test::registry());
  scratch.write("data.csv", "rho,beta0\n0,2\n1,2\n");

  OutputFolder folder(scratch.path() / "out", false, "test");
  save_result(result, folder, [] { return 3600; });
  const StoredResult stored = load_result(folder.path(), test::registry());
  CHECK(stored.summary.at("seconds.total").number() == 3600);
  CHECK(*stored.tables.at(0).content == text);
}

TEST_CASE("JSON keeps numbers beyond the range of double") {
  const std::string text = R"({"a": "1e999 \" 1e999", "b": [1, -2.5e400, 3.0, 1.0e309]})";
  CHECK(to_json(parse_json(text, "it"), false) == text);
}

}  // namespace
}  // namespace spinfinity
