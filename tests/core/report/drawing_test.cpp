#include <cmath>
#include <random>

#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "output/report/contour.hpp"
#include "output/report/escape.hpp"
#include "output/report/labels.hpp"
#include "output/report/page.hpp"
#include "output/report/ruler.hpp"

using namespace spinfinity;
using namespace spinfinity::report;
using Catch::Contains;

namespace {

/// The signed area of a path of straight lines.
double area_of(const Path& path) {
  double area = 0;
  for (std::string loop : split(path.data(), 'Z')) {
    if (loop.empty()) continue;
    std::vector<Point> corners;
    for (const std::string& pair : split(loop.erase(0, 1), 'L')) {
      corners.push_back({to_double(split(pair, ' ')[0]), to_double(split(pair, ' ')[1])});
    }
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Point next = corners[(i + 1) % corners.size()];
      area += (corners[i].x * next.y - next.x * corners[i].y) / 2;
    }
  }
  return area;
}

/// The distance from the centre of a square of side 200.
Surface cone() {
  Surface surface{41, {}, {}};
  for (int y = 0; y <= 200; y += 5) {
    for (int x = 0; x <= 200; x += 5) {
      surface.points.push_back({1.0 * x, 1.0 * y});
      surface.values.push_back(std::hypot(x - 100, y - 100));
    }
  }
  return surface;
}

void check_ticks(const Ruler& ruler) {
  constexpr double length = 400;
  const std::vector<Tick> ticks = ruler.ticks_across(length);
  CAPTURE(ruler.low(), ruler.high());
  REQUIRE(!ticks.empty());
  REQUIRE(ruler.ticks(10).size() <= 10);
  for (std::size_t i = 1; i < ticks.size(); ++i) {
    const Tick& left = ticks[i - 1];
    const Tick& right = ticks[i];
    REQUIRE(left.text + left.exponent != right.text + right.exponent);
    REQUIRE(length * (ruler.fraction(right.value) - ruler.fraction(left.value)) >
            (left.width() + right.width()) / 2);
  }
}

}  // namespace

TEST_CASE("a spreadsheet cell is never a formula") {
  CHECK(csv_text("=1+1") == "'=1+1");
  CHECK(csv_text(" @x") == "' @x");
  CHECK(csv_text("-rho") == "'-rho");
  CHECK(csv_text("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(csv_number(-0.1) == "-0.1");
  CHECK(csv_number(NAN).empty());
}

TEST_CASE("names are printed as symbols") {
  CHECK(symbol("tau") == "τ");
  CHECK(symbol("beta12") == "β₁₂");
  CHECK(symbol("u1") == "u₁");
  CHECK(symbol("slope2") == "slope2");
  CHECK(symbol("12") == "12");
}

TEST_CASE("ticks differ and do not overlap, at any scale") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 500; ++trial) {
    const double size = std::pow(10.0, 200 * unit(random) - 100);
    Ruler linear({});
    linear.include(-size);
    linear.include(-size + size * std::pow(10.0, 1 - 18 * unit(random)));
    linear.pad(0.04);
    check_ticks(linear);
    Ruler logarithmic({"", Scale::log});
    logarithmic.include(size);
    logarithmic.include(size * std::pow(10.0, 100 * std::pow(unit(random), 4)));
    logarithmic.pad(0.04);
    check_ticks(logarithmic);
  }
}

TEST_CASE("a filled contour has the area of its region, holes left out") {
  const double whole = area_of(region_above(cone(), -1));
  CHECK(std::abs(whole) == 200 * 200);
  CHECK(area_of(region_above(cone(), 60)) / whole == Approx(1 - M_PI * 0.09).epsilon(1e-3));
  CHECK(region_above(cone(), 150).data().empty());
}

TEST_CASE("a plot with nothing to show is no figure") {
  CHECK(!draw({"a", "a"}, LinePlot{{}, {"", Scale::log}, {{"zeros", {0, 1}, {0, 0}}}}));
  CHECK(!draw({"a", "a"}, DotPlot{{}, {{"none", {NAN}}}}));
  CHECK(!draw({"a", "a"}, ColourMap{"x", "y", "u", 2, {0, 1, 0, 1}, {0, 0, 1, 1}, {0, 0, 0, 0}}));
}

TEST_CASE("a value that diverges is a gap in the drawing and an empty cell in the data") {
  const auto line = draw({"a", "a"}, LinePlot{{"t"}, {"u"}, {{"=u", {0, 1, 2}, {3, 4, NAN}}}});
  CHECK(line.value().csv == "series,t,u\n'=u,0,3\n'=u,1,4\n'=u,2,\n");
  CHECK_THAT(line.value().svg, !Contains("nan"));
  const auto map =
      draw({"a", "a"}, ColourMap{"x", "t", "u", 2, {0, 1, 0, 1}, {0, 0, 1, 1}, {1, 2, NAN, NAN}});
  CHECK(map.value().csv == "t,x,u\n0,0,1\n0,1,2\n1,0,\n1,1,\n");
}

TEST_CASE("users' text stays text in a page and in its figures") {
  const std::string text = "<b>&\"";
  Page page(text, text);
  page.section(text);
  page.notice(text, Tone::bad);
  page.tiles({{text, text}});
  page.table({{text}, {{{text}}}});
  page.listing(text);
  const LinePlot plot{{text}, {text}, {{text, {0, 1}, {0, 1}}}};
  page.figure(draw({"../" + text, text, text}, plot));
  page.figure(draw({"../" + text, text, text}, plot));
  std::vector<std::string> names;
  for (const File& file : std::move(page).finish()) {
    names.push_back(file.name);
    if (file.name.ends_with(".csv")) continue;
    CHECK_THAT(file.content, Contains("&lt;b&gt;&amp;&quot;") && !Contains("<b>"));
  }
  CHECK(names == std::vector<std::string>{"figures/----b---.svg", "figures/----b---.csv",
                                          "figures/----b----2.svg", "figures/----b----2.csv",
                                          "report.html"});
}
