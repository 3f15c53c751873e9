#include "output/report/run_report.hpp"

#include <cmath>

#include "foundation/support/text.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

/// The rows of a figure's data, without the header.
std::vector<std::vector<std::string>> rows_of(const test::Scratch& folder,
                                              const std::string& name) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : split(trimmed(folder.read("figures/" + name + ".csv")), '\n')) {
    rows.push_back(split(line, ','));
  }
  rows.erase(rows.begin());
  return rows;
}

}  // namespace

TEST_CASE("a run's report has its figures inline, and needs nothing else") {
  const test::Scratch folder;
  write_run_report(test::solve(test::config("paper/beta.toml"), {"title='<b>&\"'"}), folder.path());
  const std::string page = folder.read("report.html");
  for (const std::string name :
       {"fields", "map-beta0", "coefficients-time", "coefficients-space", "constraints"}) {
    const std::string svg = folder.read("figures/" + name + ".svg");
    CHECK(svg.starts_with("<svg xmlns="));
    CHECK_THAT(page, Contains(svg.substr(svg.find(" width"))));
    CHECK(rows_of(folder, name).size() > 20);
  }
  CHECK_THAT(page, Contains("<h1>&lt;b&gt;&amp;&quot;</h1>") && Contains("chebyshev-radau"));
  CHECK_THAT(page, !Contains("://") && !Contains("<script") && !Contains(" src="));
}

TEST_CASE("a map lies on the true domain, and holds the true values") {
  const test::Scratch folder;
  write_run_report(test::solve(test::config("paper/beta.toml")), folder.path());
  double reach = 0;
  for (const auto& row : rows_of(folder, "map-beta0")) {
    const double tau = to_double(row[0]);
    const double rho = to_double(row[1]);
    reach = std::max(reach, rho * (1 + tau));
    if (tau == 0) CHECK(to_double(row[2]) == Approx(std::cos(2 * M_PI * rho)).margin(1e-12));
  }
  CHECK(reach == Approx(1).epsilon(1e-14));
}

TEST_CASE("a report names a divergence, and draws the fitted slope") {
  const test::Scratch folder;
  write_run_report(test::solve(test::config("paper/alpha-logarithm.toml")), folder.path());
  CHECK_THAT(folder.read("report.html"), Contains("α₀ diverges") && Contains("α₀: slope −"));
  std::map<std::string, double> at_degree_40;
  for (const auto& row : rows_of(folder, "coefficients-time")) {
    if (row[1] == "40") at_degree_40[row[0].substr(0, row[0].find(':'))] = to_double(row[2]);
  }
  CHECK(at_degree_40.at("fit to α₀") == Approx(at_degree_40.at("α₀")).epsilon(0.2));
}

TEST_CASE("a signal that dies away is also drawn on a logarithmic scale") {
  const test::Scratch folder;
  write_run_report(test::solve(R"toml(
    equation = { plugin = "formula", coordinates = ["t"], fields = ["u"], equations = ["dt(u) = -9*u"] }
    data.u = -1
  )toml"),
                   folder.path());
  CHECK(to_double(rows_of(folder, "fields-log").back()[2]) == Approx(std::exp(-9)));
}

TEST_CASE("a field's report has the sphere, the waveforms and the modes") {
  const test::Scratch folder;
  write_run_report(test::solve(R"toml(
    [equation]
    plugin = "spin2-field"
    modes = [{ ell = 2, m = 0, alpha0 = 1, alpha4 = 1, beta4 = "exp(-rho)" }]
  )toml"),
                   folder.path());
  // The first component of this mode goes as the square of the sine of theta.
  const auto sphere = rows_of(folder, "sphere-phi0");
  const auto& equator = sphere.at(sphere.size() / 2);
  REQUIRE(std::abs(to_double(equator[2])) > 0.01);
  for (const auto& row : sphere) {
    const double expected = to_double(equator[2]) * std::pow(std::sin(to_double(row[0])), 2);
    REQUIRE(to_double(row[2]) == Approx(expected).margin(1e-12));
  }
  CHECK_THAT(folder.read("report.html"), Contains("Y_l2_m0") && Contains("Table of modes"));
  CHECK(!rows_of(folder, "sizes").empty());
}

TEST_CASE("a report that cannot be written is the system's failure") {
  test::Scratch folder;
  folder.write("figures", "a file in the way");
  const Result result = test::solve(test::config("paper/alpha-polynomial.toml"));
  const test::Refusal refusal = test::refusal([&] { write_run_report(result, folder.path()); });
  CHECK(refusal.status == Status::system);
  CHECK_THAT(refusal.message, Contains("figures/fields.svg"));
}
