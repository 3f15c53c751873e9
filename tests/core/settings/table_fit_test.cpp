#include "input/settings/table.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

namespace spinfinity::table {
namespace {

using Function = std::function<double(double)>;
using Grid = std::vector<double>;
using std::numbers::pi;

double wave(double x) { return std::cos(2 * pi * x); }

Grid grid(int count, const std::function<double(int)>& node) {
  Grid nodes(count);
  for (int i = 0; i < count; ++i) nodes[i] = node(i);
  return nodes;
}
Grid uniform(int count, double end = 1) {
  return grid(count, [&](int i) { return end * i / (count - 1); });
}
Grid lobatto(int count) {
  return grid(count, [&](int i) { return (1 - std::cos(pi * i / (count - 1))) / 2; });
}
Grid gauss(int count) {
  return grid(count, [&](int i) { return (1 - std::cos(pi * (i + 0.5) / count)) / 2; });
}
Grid irregular(int count) {
  std::mt19937 random(1);
  return grid(count, [&](int i) { return i < 2 ? i : static_cast<double>(random()) * 0x1p-32; });
}

Fit fit(const Grid& nodes, const Function& function, bool periodic = false) {
  std::string text = "x,u\n";
  for (const double x : nodes) text += shortest(x) + "," + shortest(function(x)) + "\n";
  return fit_text(text, {"t.csv", {"u"}, {"x"}}, {0, 1, periodic}).at(0);
}

Function series(const PiecewiseSeries& pieces) {
  return [=](double x) { return pieces(Columns<double>{{x}})[0]; };
}

double distance(const Function& one, const Function& other) {
  double most = 0;
  for (const double x : lobatto(1001)) most = std::max(most, std::abs(one(x) - other(x)));
  return most;
}

double true_error(const Fit& fit, const Function& exact) {
  return distance(series(fit.series), exact);
}

TEST_CASE("smooth samples are fitted to rounding on any grid, and the estimate says so") {
  const Grid nodes = GENERATE(uniform(41), uniform(5001), lobatto(33), gauss(33), irregular(200),
                              uniform(100, 2.03));
  const Fit fitted = fit(nodes, wave);
  CHECK(true_error(fitted, wave) <= fitted.error());
  CHECK(fitted.error() < 1e-13);
}

TEST_CASE("Runge's function on a uniform grid converges") {
  const auto runge = [](double x) { return 1 / (1 + 25 * (2 * x - 1) * (2 * x - 1)); };
  const Fit coarse = fit(uniform(201), runge);
  const Fit fine = fit(uniform(1001), runge);
  CHECK(true_error(coarse, runge) < std::min(1e-3, coarse.error()));
  CHECK(true_error(fine, runge) < std::min(1e-10, fine.error()));
}

TEST_CASE("noise and few digits are not amplified, and enter the estimate") {
  const Grid nodes = GENERATE(uniform(33), uniform(1001), lobatto(65), irregular(200));
  const double size = GENERATE(1e-4, 1e-8);
  std::mt19937 random(2);
  const auto noise = [&] { return size * (static_cast<double>(random()) * 0x1p-32 - 0.5); };
  const Function noisy = [&](double x) { return wave(x) + noise(); };
  const Function rounded = [&](double x) { return std::round(wave(x) / size) * size; };
  for (const Function& sampled : {noisy, rounded}) {
    const Fit fitted = fit(nodes, sampled);
    CHECK(true_error(fitted, wave) <= fitted.error());
    CHECK(fitted.error() < 20 * size);
    CHECK(distance(series(fitted.deviation), [](double) { return 0.0; }) ==
          Approx(fitted.error()).epsilon(0.3));
  }
}

TEST_CASE("data that are not smooth, or too few, get an estimate that covers the error") {
  const Grid nodes = GENERATE(uniform(5), uniform(65), uniform(1001), lobatto(65));
  const Function kink = [](double x) { return std::abs(x - 0.43); };
  const Function root = [](double x) { return std::sqrt(x); };
  for (const Function& function : {kink, root}) {
    const Fit fitted = fit(nodes, function);
    CAPTURE(nodes.size(), nodes[1], function(0));
    CHECK(true_error(fitted, function) <= fitted.error());
    CHECK(fitted.error() < 100 * true_error(fitted, function));
  }
}

TEST_CASE("a kink between two samples costs about one step") {
  const int count = GENERATE(65, 101, 201, 400);
  const double place = GENERATE(0.4123, 0.43, 0.777, 0.1111);
  const Function kink = [&](double x) { return std::abs(x - place); };
  const Fit fitted = fit(uniform(count), kink);
  CAPTURE(count, place);
  CHECK(true_error(fitted, kink) <= fitted.error());
  CHECK(fitted.error() < 15.0 / count);
}

TEST_CASE("a kink outside the domain does no harm") {
  const auto bent = [](double x) { return std::exp(-std::abs(x - 1.5)); };
  CHECK(true_error(fit(uniform(301, 3), bent), bent) < 1e-14);
}

TEST_CASE("zeros, and numbers near the ends of the range of doubles, are fitted") {
  const double scale = GENERATE(0.0, 1e-300, 1e300);
  const auto scaled = [&](double x) { return scale * wave(x); };
  const Fit fitted = fit(uniform(51), scaled);
  CHECK(true_error(fitted, scaled) <= 1e-14 * scale);
  CHECK(fitted.error() <= 1e-13 * scale);
}

TEST_CASE("a table that stops short of an edge is refused") {
  const Grid nodes = GENERATE(uniform(100, 0.99), uniform(2, 0.9), Grid{0.1, 0.4, 0.7, 1});
  CHECK_THROWS_WITH(fit(nodes, wave), Catch::Contains("t.csv does not cover the domain"));
}

TEST_CASE("the centres of cells, and a periodic grid without its end, cover the domain") {
  const Fit centred = fit(grid(48, [](int i) { return (i + 0.5) / 48; }), wave);
  CHECK(true_error(centred, wave) <= std::min(centred.error(), 1e-12));
  const Fit periodic = fit(grid(32, [](int i) { return i / 32.0; }), wave, true);
  CHECK(true_error(periodic, wave) <= std::min(periodic.error(), 1e-13));
}

TEST_CASE("a pulse that one polynomial cannot follow is fitted in pieces") {
  const int count = GENERATE(81, 101, 257, 640);
  const double centre = GENERATE(0.5, 0.31);
  const Function runge = [&](double x) { return 1 / (1 + 100 * std::pow(x - centre, 2)); };
  const Function pulse = [&](double x) { return std::exp(-std::pow((x - centre) / 0.06, 2)); };
  const Function front = [&](double x) { return std::tanh(20 * (x - centre)); };
  for (const Function& function : {runge, pulse, front}) {
    const Fit fitted = fit(uniform(count), function);
    CAPTURE(count, centre, fitted.errors.size());
    CHECK(true_error(fitted, function) <= fitted.error());
    CHECK(fitted.error() < (count < 200 ? 1e-3 : 1e-8));
  }
}

}  // namespace
}  // namespace spinfinity::table
