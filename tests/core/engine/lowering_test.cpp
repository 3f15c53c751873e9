// The passes between a stated model and numbers, each on its own.
#include <algorithm>

#include "engine/lowering/faces/structure.hpp"
#include "engine/lowering/normal_form.hpp"
#include "engine/lowering/system.hpp"
#include "engine/mesh/layout.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"
#include "input/model/task.hpp"

namespace spinfinity {
namespace {

constexpr std::size_t x = first_space_axis;

Model model_of(const std::string& coordinates, const std::string& equation,
               const std::string& rest) {
  const std::string text =
      "equation.plugin = 'formula'\nequation.fields = ['u']\nequation.coordinates = " +
      coordinates + "\nequation.equations = ['" + equation + "']\n" + rest;
  return read_task(parse_run_file(text, "test.toml"), test::registry()).model;
}

Model between_fixed_ends(const std::string& equation, const std::string& rest = "") {
  return model_of("{ space = 'x' }", equation,
                  "equation.boundary = [{ at = 'start', equation = 'u = 0' }, { at = 'end', "
                  "equation = 'u = 1' }]\n" +
                      rest);
}

std::vector<double> breaks_of(const Model& model) {
  Graph graph = model.graph;
  const Mesh mesh = make_mesh(graph, model);
  std::vector<double> points;
  for (const Interval& interval : std::span(mesh.intervals[x]).subspan(1))
    points.push_back(constant_value<double>(graph, interval.start));
  return points;
}

std::size_t links_of(const Domain& domain) {
  return std::ranges::count_if(domain.placed,
                               [](const PlacedRow& row) { return !row.stand_in.empty(); });
}

TEST_CASE("a layout holds blocks of fields, and then the scalars") {
  const Layout layout{.blocks = 3, .fields = 2, .extents = {4, 5, 1, 1}, .scalars = 2};
  CHECK(layout.offset(1, 1) == 60);
  CHECK(layout.scalar(1) == 121);
  CHECK(layout.size() == 122);
  CHECK(layout.slice().size() == 30);
}

TEST_CASE("the mesh breaks where it is told to, and where the rows have a step or a kink") {
  using Points = std::vector<double>;
  CHECK(breaks_of(between_fixed_ends("dx(dx(u)) = 1", "space.domains = 4")) ==
        Points{0.25, 0.5, 0.75});
  CHECK(breaks_of(between_fixed_ends("dx(dx(u)) = abs(x - 0.3)", "space.domains = [0.3, 0.5]")) ==
        Points{0.3, 0.5});
  CHECK(breaks_of(between_fixed_ends("dx(dx(u)) = heaviside(x^2 - 1/4)")) == Points{0.5});
  CHECK(breaks_of(between_fixed_ends("dx(dx(u)) = heaviside(x - 0.3)", "space.n = 9")).empty());
  CHECK(breaks_of(between_fixed_ends("dx((2 + sign(x - 0.3))*dx(u)) = 0", "space.n = 9")) ==
        Points{0.3});
}

TEST_CASE("a second time derivative becomes a second field, and the stated model stays as it was") {
  const Model stated = model_of("['t']", "dt(dt(u)) = -u", "data = { u = 1, u_t = 0 }");
  const Model normal = normal_form(stated);
  CHECK(stated.orders(time_axis) == std::vector{2});
  CHECK(normal.orders(time_axis) == std::vector{1, 1});
  CHECK(normal.outputs.size() == 1);
}

TEST_CASE("every domain gets as many rows as its order, and one domain needs no link") {
  const Model whole = normal_form(between_fixed_ends("dx(dx(u)) = u"));
  CHECK(links_of(lower(whole).domains.at(0)) == 0);
  const Model split = normal_form(between_fixed_ends("dx(dx(u)) = u", "space.domains = 3"));
  const System system = lower(split);
  for (const Domain& domain : system.domains) CHECK(domain.placed.size() == 2);
  CHECK(links_of(system.domains.at(1)) == 2);
}

TEST_CASE("a wave takes its condition on the face where it enters") {
  const int speed = GENERATE(1, -1);
  const Model model =
      normal_form(model_of("['t', 'x']", "dt(u) + (" + std::to_string(speed) + ")*dx(u) = 0",
                           "data.u = 0\nspace = { periodic = true, domains = 2 }"));
  const System system = lower(model);
  for (const Domain& domain : system.domains) {
    REQUIRE(domain.placed.size() == 1);
    CHECK(domain.placed[0].slot.side == (speed > 0 ? at_start : at_end));
  }
}

TEST_CASE("an axis is a singular end, and the far end is not") {
  const Model model =
      normal_form(model_of("{ space = 'x' }", "dx(dx(u)) + dx(u)/x = u",
                           "equation.boundary = [{ at = 'end', equation = 'u = 1' }]"));
  CHECK(lower(model).singular_ends[x] == std::array{true, false});
}

TEST_CASE("the order of a system is that of its determinant, not of its highest terms") {
  // dx(dx(u)) = dx(v) and v = u.
  const FrozenRows mixed{
      2, 2, {{0, 0, 0, 2, 0, 1}, {0, 1, 0, 1, 0, -1}, {1, 0, 0, 0, 0, -1}, {1, 1, 0, 0, 0, 1}}};
  CHECK(highest_order(mixed).total() == 2);
  // dt(u) = dx(u) + v and dx(dx(v)) = u: only the modes of v do not travel.
  const FrozenRows constrained{2,
                               2,
                               {{0, 0, 1, 0, 0, 1},
                                {0, 0, 0, 1, 0, -1},
                                {0, 1, 0, 0, 0, -1},
                                {1, 1, 0, 2, 0, 1},
                                {1, 0, 0, 0, 0, -1}}};
  CHECK(highest_order(constrained).total() == 3);
  CHECK(static_order(constrained).total() == 2);
}

}  // namespace
}  // namespace spinfinity
