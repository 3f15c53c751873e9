#include "engine/solution/regularity.hpp"

#include <cmath>

#include "harness/catch.hpp"

using namespace spinfinity;

namespace {

// A spectrum with round-off of 1e-16 added.
Value read(std::size_t count, const std::function<double(double)>& coefficient) {
  std::vector<double> magnitudes(count);
  for (std::size_t j = 0; j < count; ++j) {
    const auto degree = static_cast<double>(j);
    magnitudes[j] = std::abs(coefficient(degree) + 1e-16 * std::sin(degree * degree));
  }
  return read_regularity(magnitudes, 2e-16).to_value();
}

}  // namespace

TEST_CASE("each kind of decay is told from the others, and from the plateau") {
  const Value geometric = read(80, [](double j) { return std::pow(3, -j); });
  CHECK(geometric.at("kind").text() == "geometric");
  CHECK(geometric.at("rate").number() == Approx(3).epsilon(0.02));
  CHECK(read(40, [](double j) { return std::fmod(j, 2) * std::pow(2, j) / std::tgamma(j + 1); })
            .at("kind")
            .text() == "geometric");
  CHECK(read(200, [](double j) { return std::exp(-2 * std::sqrt(j)); }).at("kind").text() ==
        "subgeometric");
  CHECK(read(40, [](double j) { return j <= 7 ? std::pow(3, -j) : 0; }).at("degree").number() == 7);
  CHECK(read(40, [](double) { return 0; }).at("degree").number() == 0);

  const Value algebraic =
      read(400, [](double j) { return std::pow(j + 0.1, -9) * 1e-2 * std::min(1.0, j); });
  CHECK(algebraic.at("exponent").number() == Approx(9).margin(0.1));
  CHECK(algebraic.at("term").text() == "δ^4 ln δ");
}

TEST_CASE("too little evidence is unresolved") {
  CHECK(read(60, [](double j) { return 1 + std::sin(j) / 2; }).at("kind").text() == "unresolved");
  CHECK(read(10, [](double j) { return std::pow(j + 1, -2); }).at("kind").text() == "unresolved");
  CHECK(read(2, [](double) { return 1; }).at("kind").text() == "unresolved");
}
