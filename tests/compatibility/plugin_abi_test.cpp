#include <cmath>
#include <numbers>
#include <sstream>

#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

std::string frozen_plugins(const std::string& release) {
  return BUILD_DIRECTORY "/tests/" + release;
}

/// A header with no comments and no white space.
std::string bare_header(const std::string& path) {
  std::string text = read_file(SOURCE_DIRECTORY "/" + path, limits::run_file_bytes);
  for (auto at = text.find("/*"); at != std::string::npos; at = text.find("/*", at)) {
    text.erase(at, text.find("*/", at) + 2 - at);
  }
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\n'; });
  return text;
}

/// Solves a run file in v2/runs. The closed forms are in the comments of these and of the plugins.
Result frozen_run(const std::string& name) {
  static Registry plugins(BUILD_DIRECTORY, {frozen_plugins("v2")});
  return run(load_run_file(SOURCE_DIRECTORY "/tests/compatibility/v2/runs/" + name + ".toml"),
             plugins);
}

/// How far a number, or the real part of a complex one, is from the exact value.
double miss(const Value& found, double exact) {
  return std::abs((found.is_array() ? found.items().at(0) : found).number() - exact);
}

const Value& probed(const Result& result, std::size_t index = 0) {
  return result.summary.at("probes").items().at(index).at("values");
}

}  // namespace

TEST_CASE("each struct and enum of a release is how the current one begins") {
  const std::string release = GENERATE("v1", "v2");
  const std::string current = bare_header("sdk/include/spinfinity/abi.h");
  std::istringstream frozen(bare_header("tests/compatibility/" + release + "/abi.h"));
  int blocks = 0;
  for (std::string piece; std::getline(frozen, piece, '}');) {
    const std::size_t brace = piece.rfind('{');
    if (brace == std::string::npos) continue;
    const std::size_t start = piece.rfind(piece.back() == ';' ? "typedefstruct" : "enum", brace);
    INFO(release << ": " << piece.substr(start));
    CHECK(current.find(piece.substr(start)) != std::string::npos);
    ++blocks;
  }
  CHECK(blocks > 20);
}

TEST_CASE("the plugins of each release pass plugin check") {
  const std::string release = GENERATE("v1", "v2");
  for (const auto& entry :
       std::filesystem::directory_iterator(SOURCE_DIRECTORY "/tests/compatibility/" + release)) {
    if (entry.path().extension() != ".c") continue;
    const std::string library = entry.path().stem().string() + ".so";
    const Outcome outcome = command({"plugin", "check", library}, frozen_plugins(release));
    INFO(outcome.out << outcome.err);
    CHECK(outcome.status == 0);
  }
}

TEST_CASE("the plugins of the first release solve a problem together") {
  Registry plugins(BUILD_DIRECTORY, {frozen_plugins("v1")});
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

TEST_CASE("a frozen plugin states rows at points and on integrals") {
  const Result result = frozen_run("rows");
  CHECK(miss(probed(result).at("u"), 0.125) < 1e-11);
  CHECK(miss(result.summary.at("scalars.root"), -0.5) < 1e-11);
  CHECK(miss(result.summary.at("scalars.order"), 2) < 1e-11);
}

TEST_CASE("a frozen plugin ends a boundary row, and keeps nodes off an edge") {
  const Result result = frozen_run("inflow");
  CHECK(miss(probed(result).at("u"), std::exp(3.0 / 16)) < 1e-11);
  for (const double node : result.solution.parts.at(0).cells.at(0).axes.at(1).nodes)
    CHECK(node < 1);
}

TEST_CASE("a frozen plugin examines its inputs, and adds outputs and charts") {
  // u = sin(pi x) cos(pi t), up to t = 1/3.
  constexpr double half_turn = std::numbers::pi;
  const Result result = frozen_run("string");
  CHECK(miss(result.summary.at("scalars.middle"), 1) < 1e-11);
  CHECK(miss(result.summary.at("scalars.cubic"), -std::pow(half_turn, 3) / 6) < 1e-9);
  CHECK(result.summary.at("warnings").items().at(0).text().ends_with("A plucked string"));

  // The first probe is at t = x = 1/4, and the second on the edge x = 0.
  CHECK(miss(probed(result).at("u"), 0.5) < 1e-11);
  CHECK(miss(probed(result, 1).at("u"), 0) < 1e-11);
  CHECK(miss(result.summary.at("scalars.pull"), half_turn / 2) < 1e-10);
  CHECK(miss(probed(result).at("last_slope"), half_turn / 2) < 1e-10);
  CHECK(miss(probed(result).at("speed"), -half_turn / 2) < 1e-10);
  CHECK(miss(probed(result).at("quadrupled"), 2) < 1e-10);
  CHECK(miss(probed(result).at("taken"), 7) < 1e-11);
  CHECK(probed(result).find("doubled") == nullptr);

  CHECK(result.solution.parts.at(0).fields.at(0) == "slope");
  CHECK(result.curves.at(0).attributes.at(0).first == "Release");
  CHECK(result.curves.at(0).attributes.at(0).second == 2);
  CHECK(result.solution.atlas.diagram.marks.size() == 2);
}

TEST_CASE("a frozen plugin lists one family of a spectrum") {
  const Result result = frozen_run("drum");
  const std::vector<Value>& modes = result.summary.at("eigenvalues").items();
  CHECK(miss(modes.at(0).at("value"), 5) < 1e-11);
  CHECK(miss(modes.at(0).at("pitch"), std::sqrt(5.0)) < 1e-11);
  CHECK(miss(modes.at(1).at("value"), 8) < 1e-11);
  CHECK(modes.at(1).at("label").text() == "diagonal");
}

TEST_CASE("a frozen plugin sums over parts") {
  const Result result = frozen_run("total");
  CHECK(miss(result.summary.at("scalars.sum"), std::exp(1) + std::exp(2) / 1000) < 1e-11);
  CHECK(result.summary.at("scalar_errors.sum").number() > std::exp(2) * 1e-15);
}

TEST_CASE("frozen maps reach infinity, and leave the real axis") {
  const Result infinite = frozen_run("infinite");
  CHECK(miss(probed(infinite).at("u"), 0.125) < 1e-13);
  const Result contour = frozen_run("contour");
  CHECK(miss(contour.summary.at("eigenvalues").items().at(1).at("value"), 4) < 1e-11);
}
