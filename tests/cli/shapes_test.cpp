// Every command on problems with several domains, an infinite one, or two space coordinates.
#include <cmath>

#include "foundation/support/json.hpp"
#include "harness/catch.hpp"
#include "plugins/equations/formula_runs.hpp"

namespace spinfinity::test {
namespace {

using Catch::Contains;

struct Shape {
  Formula formula;
  std::string at;
  double value;
  std::string variants;
};

std::vector<Shape> shapes() {
  return {{{.coordinates = in_t_x,
            .equations = {"dt(u) + dx(u) = 0"},
            .boundary = {{"start", "u = sin(-t)"}},
            .exact = {"sin(x - t)"},
            .keys = {"space.domains = [0.3, 0.5]", "time.slabs = 2"}},
           "t=0.7,x=0.3",
           std::sin(-0.4),
           "space.domains=1,4"},
          {{.equations = {"dx(dx(u)) = 12*u/x^2"},
            .boundary = {{"start", "u = 1"}},
            .exact = {"x^-3"},
            .keys = {"space.start = 1", "space.end = inf"}},
           "x=100",
           1e-6,
           "space.domains=1,2"},
          {{.coordinates = in_x_y,
            .equations = {"dx(dx(u)) + dy(dy(u)) = 0"},
            .boundary = {{"x.start", "u = sin(y)"},
                         {"x.end", "dx(u) = u"},
                         {"y.start", "u = 0"},
                         {"y.end", "u = exp(x)*sin(1)"}},
            .exact = {"exp(x)*sin(y)"}},
           "x=0.2,y=0.9",
           std::exp(0.2) * std::sin(0.9),
           "space.y.domains=1,2"}};
}

Value json_of(const Outcome& outcome) {
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return parse_json(outcome.out, "the output");
}

TEST_CASE("a result of any shape is stored, reported, evaluated and run again") {
  const Shape shape = GENERATE(from_range(shapes()));
  CAPTURE(shape.at);
  Scratch scratch;
  scratch.write("problem.toml", shape.formula.text());
  const Value summary =
      json_of(command({"run", "problem.toml", "--out", "out", "--json"}, scratch.path()));
  CHECK(summary.at("format").number() == 2);
  CHECK_THAT(scratch.read("out/report.html"), Contains("Fields over"));
  const Outcome first = command({"eval", "out", "--at", shape.at, "--json"}, scratch.path());
  CHECK(json_of(first).at("probes").items().at(0).at("values.u").number() ==
        Approx(shape.value).epsilon(0).margin(1e-12));
  CHECK(command({"eval", "out", "--csv"}, scratch.path()).status == 0);

  REQUIRE(command({"run", "out/run.toml", "--out", "again"}, scratch.path()).status == 0);
  CHECK(command({"eval", "again", "--at", shape.at, "--json"}, scratch.path()).out == first.out);
}

TEST_CASE("meshes are compared against a reference that the command solves for") {
  Shape shape = GENERATE(from_range(shapes()));
  CAPTURE(shape.at);
  if (shape.formula.coordinates == in_t_x) shape.formula.data = {"u = 'sin(x)'"};
  shape.formula.exact.clear();
  Scratch scratch;
  scratch.write("problem.toml", shape.formula.text());
  const Value comparison = json_of(
      command({"compare", "problem.toml", "--vary", shape.variants, "--out", "out", "--json"},
              scratch.path()));
  CHECK(comparison.at("references").size() == 1);
  REQUIRE(comparison.at("runs").size() == 2);
  for (const Value& variant : comparison.at("runs").items())
    CHECK(variant.at("error").number() < 1e-11);
}

}  // namespace
}  // namespace spinfinity::test
