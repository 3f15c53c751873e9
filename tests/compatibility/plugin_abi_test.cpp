#include <sstream>

#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

constexpr const char* frozen_plugins = BUILD_DIRECTORY "/tests/v1";

/// A header with no comments and no white space.
std::string bare_header(const std::string& path) {
  std::string text = read_file(SOURCE_DIRECTORY "/" + path, limits::run_file_bytes);
  for (auto at = text.find("/*"); at != std::string::npos; at = text.find("/*", at)) {
    text.erase(at, text.find("*/", at) + 2 - at);
  }
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\n'; });
  return text;
}

}  // namespace

TEST_CASE("each struct and enum of version 1 is how the current one begins") {
  const std::string current = bare_header("sdk/include/spinfinity/abi.h");
  std::istringstream frozen(bare_header("tests/compatibility/v1/abi.h"));
  int blocks = 0;
  for (std::string piece; std::getline(frozen, piece, '}');) {
    const std::size_t brace = piece.rfind('{');
    if (brace == std::string::npos) continue;
    const std::size_t start = piece.rfind(piece.back() == ';' ? "typedefstruct" : "enum", brace);
    INFO(piece.substr(start));
    CHECK(current.find(piece.substr(start)) != std::string::npos);
    ++blocks;
  }
  CHECK(blocks > 20);
}

TEST_CASE("the version 1 plugins pass plugin check") {
  for (const std::string kind : {"basis", "map", "equation", "solver"}) {
    const Outcome outcome = command({"plugin", "check", "v1-" + kind + ".so"}, frozen_plugins);
    INFO(outcome.out << outcome.err);
    CHECK(outcome.status == 0);
  }
}

TEST_CASE("the version 1 plugins solve a problem together") {
  Registry plugins(BUILD_DIRECTORY, {frozen_plugins});
  const RunFile file = parse_run_file(R"toml(
    equation = "v1-equation"
    solver = "v1-solver"
    data.u = "exp(-x^2)*cos(x)"
    time = { basis = "v1-basis", map = "v1-map", n = 14 }
    space = { basis = "v1-basis", map = { plugin = "v1-map", bend = 0.1 }, n = 22 }
  )toml",
                                      "v1.toml");
  const Result result = run(file, plugins);
  CHECK(result.plugins.size() == 4);
  CHECK(std::abs(result.summary.at("scalars.last").number() - std::exp(-1) * std::cos(0.5)) <
        1e-12);
}
