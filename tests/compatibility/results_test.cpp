// The run files and results in v1/results are as version 1.0 read and wrote them. Never edit them.

#include "engine/solution/evaluator.hpp"
#include "foundation/numeric/real.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"
#include "input/settings/toml.hpp"
#include "output/results/store.hpp"

namespace spinfinity {
namespace {

struct Exact {
  std::string name, point, output;
  /// One for each component; none where the output diverges.
  std::vector<std::string> value;
  double tolerance;
};

// From the power series of the spin-2 system, and from closed forms.
std::vector<Exact> exact_values() {
  return {
      {"double", "{tau = 0.5, rho = 0.25}", "beta0", {"1.13950662530778289"}, 1e-9},
      {"double", "{tau = 0, rho = 1}", "slope", {"-1"}, 1e-9},
      {"precise", "{tau = 0.5}", "alpha0", {"-0.606336287538136684596810329801"}, 1e-22},
      {"precise", "{tau = 1}", "alpha1", {"-1.125"}, 1e-22},
      {"precise", "{tau = 1}", "alpha0", {}, 0},
      // sin(pi x) cos(pi t / 2)
      {"slabs", "{t = '1/3', x = '1/3'}", "u", {"0.75"}, 1e-11},
      {"slabs", "{t = '2/3', x = '1/2'}", "u", {"0.5"}, 1e-11},
      {"slabs", "{t = 2, x = '1/6'}", "u", {"-0.5"}, 1e-11},
      // (1 + 2i) exp(i pi t)
      {"complex", "{t = -0.5}", "u", {"2", "-1"}, 1e-13},
      // The static multipole: the harmonic divided by r^5, at r = 2.
      {"field",
       "{tau = 0, rho = 0.5, theta = 1.5, phi = 2}",
       "psi4",
       {"-0.004380667668023808", "0.009571933482332898"},
       1e-15},
      // At r = 8/3 it is smaller by (3/4)^5.
      {"field",
       "{tau = 0.5, rho = 0.5, theta = 1.5, phi = 2}",
       "psi4",
       {"-0.0010395529720017434", "0.002271464683795795"},
       1e-15},
  };
}

void check_values(const std::string& name, const Solution& solution) {
  const PrecisionScope precision(working_bits(40));
  for (const Exact& exact : exact_values()) {
    if (exact.name != name) continue;
    INFO(name << ": " << exact.output << " at " << exact.point);
    const Value point = parse_setting(exact.point);
    const Value values = Evaluator(solution).probes({&point, 1}).items().at(0).at("values");
    const Value* found = values.find(exact.output);
    REQUIRE(found != nullptr);
    REQUIRE(found->is_null() == exact.value.empty());
    for (std::size_t k = 0; k < exact.value.size(); ++k) {
      const Big number(found->is_array() ? found->items().at(k).text() : found->text());
      CHECK(magnitude(number - Big(exact.value[k])) <= exact.tolerance);
    }
  }
}

TEST_CASE("results and run files of version 1 give the exact values") {
  const std::filesystem::path frozen = SOURCE_DIRECTORY "/tests/compatibility/v1/results";
  const std::string name = GENERATE("double", "precise", "slabs", "complex", "field");

  const StoredResult stored = load_result(frozen / name, test::registry());
  CHECK(stored.summary.at("format").number() == 1);
  check_values(name, stored.solution);
  for (const auto& file : {frozen / (name + ".toml"), frozen / name / "run.toml"}) {
    INFO(file);
    check_values(name, run(load_run_file(file), test::registry()).solution);
  }
}

}  // namespace
}  // namespace spinfinity
