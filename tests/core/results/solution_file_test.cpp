#include "output/results/solution_file.hpp"

#include <random>

#include "engine/solution/evaluator.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"
#include "output/results/description.hpp"
#include "output/results/hdf5_writer.hpp"
#include "output/results/output_grid.hpp"

namespace spinfinity {
namespace {

using Catch::Contains;

std::string image_of(const Result& result) {
  std::string image;
  build_hdf5_files(result, "title = \"ρ\"\n", [&](const std::string& name, std::string_view bytes) {
    if (name == solution_file) image = bytes;
  });
  return image;
}

bool same(const Numbers& a, const Numbers& b) {
  return a.rounded == b.rounded && a.precise == b.precise;
}
bool same(const Cell& a, const Cell& b) {
  const auto same_nodes = [](const CellAxis& x, const CellAxis& y) { return x.nodes == y.nodes; };
  return std::ranges::equal(a.axes, b.axes, same_nodes) && same(a.coefficients, b.coefficients) &&
         a.error_estimate == b.error_estimate;
}
bool same(const Part& a, const Part& b) {
  return a.mesh == b.mesh && same(a.scalars, b.scalars) &&
         std::ranges::equal(a.cells, b.cells, [](auto& x, auto& y) { return same(x, y); });
}
Samples<double> some_values(const Solution& solution) {
  return Evaluator(solution)(std::vector<std::vector<double>>{{0.3, 1.5, 3}, {2.5, 0.1, 1.7}});
}
bool same(const Solution& a, const Solution& b) {
  return description_of(a) == description_of(b) && some_values(a) == some_values(b) &&
         std::ranges::equal(a.parts, b.parts, [](auto& x, auto& y) { return same(x, y); });
}

SolutionFile read_image(test::Scratch& scratch, const std::string& image) {
  return read_solution_file(scratch.write("s.h5", image), test::registry());
}

/// Solutions of every shape that the format allows, with cells of unequal sizes.
class RandomSolutions {
 public:
  explicit RandomSolutions(unsigned seed) : random_(seed) {}

  Solution next() {
    solution_ = {.digits = up_to(2) == 1 ? 16 : 40, .complex = up_to(2) == 1};
    Graph& graph = solution_.graph;
    const Expr three = graph.rational(3);
    solution_.coordinates = {{"t", Role::time, time_axis, zero, three},
                             {"x", Role::space, first_space_axis, zero, three}};
    for (std::size_t i = up_to(3); i > 0; --i) solution_.parts.push_back(part());
    const Expr field =
        graph.symbol({.kind = Symbol::solved_field,
                      .component = solution_.complex ? Symbol::whole : Symbol::real});
    solution_.outputs = {{"parts", field},
                         {"component", graph.add(field, graph.coordinate(time_axis))}};
    return solution_;
  }

 private:
  std::size_t up_to(std::size_t most) { return 1 + random_() % most; }

  Numbers numbers(std::size_t count) {
    const PrecisionScope precision(working_bits(solution_.digits));
    Numbers made;
    for (std::size_t i = 0; i < count; ++i) {
      const Big number = Big(up_to(1000)) / Big(-997) + Big(0.5);
      made.rounded.push_back(static_cast<double>(number));
      if (solution_.digits > 16) made.precise.push_back(number);
    }
    return made;
  }

  /// The intervals of an axis of length 3.
  std::vector<CellAxis> intervals(std::size_t axis) {
    Graph& graph = solution_.graph;
    std::vector<CellAxis> all;
    const int length = up_to(2) == 1 ? 1 : 3;
    for (int start = 0; start < 3; start += length) {
      CellAxis made{{graph.rational(start), graph.rational(start + length), graph.unit(axis)},
                    axis,
                    "b",
                    "m"};
      made.nodes.resize(1 + up_to(4));
      for (std::size_t i = 0; i < made.nodes.size(); ++i)
        made.nodes[i] = static_cast<double>(i) / static_cast<double>(made.nodes.size() - 1);
      all.push_back(made);
    }
    return all;
  }

  Part part() {
    Part made{"a \"name\"", "formula", {"u", "v"}, up_to(3), solution_.complex ? 2U : 1U};
    const std::size_t blocks = made.sets * made.components;
    made.scalar_names.resize(up_to(2) - 1, "K");
    made.scalars = numbers(blocks * made.scalar_names.size());
    const std::vector<CellAxis> slabs = intervals(time_axis);
    const std::vector<CellAxis> domains = intervals(first_space_axis);
    made.mesh[time_axis] = slabs.size();
    made.mesh[first_space_axis] = domains.size();
    for (const CellAxis& slab : slabs) {
      for (const CellAxis& domain : domains) {
        made.cells.push_back({{slab, domain},
                              numbers(blocks * 2 * slab.nodes.size() * domain.nodes.size()),
                              1e-9 * static_cast<double>(up_to(9))});
      }
    }
    return made;
  }

  std::mt19937 random_;
  Solution solution_;
};

TEST_CASE("any solution reads back the same") {
  test::Scratch scratch;
  RandomSolutions solutions(1);
  for (int trial = 0; trial < 20; ++trial) {
    const Result result{{}, {}, solutions.next()};
    const std::string image = image_of(result);
    const SolutionFile stored = read_image(scratch, image);
    CHECK(same(stored.solution, result.solution));
    CHECK(stored.run_file.root.at("title").text() == "ρ");
    CHECK((image_of(result) == image));
  }
}

TEST_CASE("a damaged file is refused, unless the damage misses the solution") {
  test::Scratch scratch;
  const Result result{{}, {}, RandomSolutions(2).next()};
  const std::string image = image_of(result);
  std::mt19937 random(3);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::string damaged = image;
    damaged[random() % image.size()] ^= 0x10;
    const test::Refusal refusal = test::refusal([&] {
      const SolutionFile stored = read_image(scratch, damaged);
      CHECK(same(stored.solution, result.solution));
    });
    if (refusal.status == Status::bad_input) ++refused;
  }
  CHECK(refused > 20);
  for (const std::size_t size : {std::size_t{20}, image.size() / 2, image.size() - 1}) {
    CHECK_THROWS_WITH(read_image(scratch, image.substr(0, size)),
                      Contains("s.h5 is truncated or damaged"));
  }
}

TEST_CASE("a foreign file and a newer format are told apart") {
  test::Scratch scratch;
  const auto read = [&](std::string_view bytes) { read_image(scratch, std::string(bytes)); };
  const auto read_with = [&](const std::string& attribute, long value) {
    hdf5::build_file([&](hdf5::GroupWriter& root) { root.attribute(attribute, value); }, read);
  };
  CHECK_THROWS_WITH(read(""), Contains("it is empty"));
  CHECK_THROWS_WITH(read("some text"), Contains("not an HDF5 file"));
  CHECK_THROWS_WITH(read_with("format", 1), Contains("not a spinfinity result"));
  CHECK_THROWS_WITH(read_with("spinfinity_format", 1), Contains("damaged"));
  CHECK_THROWS_WITH(read_with("spinfinity_format", 3), Contains("format 3") && Contains("newer"));
}

TEST_CASE("the grid of outputs joins the slabs, and holds the solution's values") {
  const Solution solution =
      test::solve(test::config("paper/beta.toml"), {"time.n=6", "space.n=8", "time.slabs=23"})
          .solution;
  const Dataset grid = outputs_on_grid(solution, {"beta1"});
  const std::vector<double>& tau = grid.coordinates.at(0).values;
  const std::vector<double>& rho = grid.coordinates.at(1).values;
  CHECK(std::adjacent_find(tau.begin(), tau.end(), std::greater_equal()) == tau.end());
  CHECK(tau.size() == 1 + 23 * 7);
  CHECK(tau.front() == 0);
  CHECK(tau.back() == 1);
  REQUIRE(rho.size() == 9 * tau.size());
  CHECK(grid.variables.at(1).name == "beta1_");
  CHECK(grid.variables.at(0).dimensions == std::vector<std::string>{"tau", "rho_node"});

  std::vector<double> times;
  for (const double time : tau) times.insert(times.end(), 9, time);
  const Samples<double> expected = Evaluator(solution)(std::vector{times, rho});
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK_THAT(grid.variables.at(i).values,
               Catch::Matchers::Approx(expected[i][0]).epsilon(0).margin(1e-12));
  }
}

}  // namespace
}  // namespace spinfinity
