// The files in v1/results and v2/results are as those releases wrote them. Never edit them.

#include "engine/solution/evaluator.hpp"
#include "foundation/numeric/real.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"
#include "input/settings/toml.hpp"
#include "output/results/store.hpp"
#include "output/results/stored_inputs.hpp"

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

      // The second release. Each closed form is also at the top of its run file.
      // x (1 - x)/2 + min(x, 1 - x)
      {"domains", "{x = '1/3'}", "u", {"0.444444444444444444444444444444"}, 1e-26},
      {"domains", "{x = 0.9}", "u", {"0.145"}, 1e-26},
      // exp(x) sin(y)
      {"plane", "{x = 0.75, y = 1}", "u", {"1.781394088817400618"}, 1e-10},
      // 1/(1 + x^2)
      {"infinite", "{x = -3}", "u", {"0.1"}, 1e-11},
      {"infinite", "{x = 100}", "u", {"0.00009999000099990001"}, 1e-11},
      {"infinite", "{x = inf}", "u", {"0"}, 1e-11},
      // sin(2 pi x) cos(2 pi t) + t
      {"periodic", "{t = 0.125, x = 0.625}", "u", {"-0.375"}, 1e-11},
      {"restart", "{t = 0.375, x = 0.625}", "u", {"0.875"}, 1e-10},
      // -sqrt(1 + x)
      {"nonlinear", "{x = 0.44}", "u", {"-1.2"}, 1e-23},
      // 2 rho + atanh(tau), at tau = 1/2 and rho = 1/6; atanh(1/2) = log(3)/2.
      {"charts", "{t = 4, r = 8}", "f", {"0.882639477667388179"}, 1e-11},
      {"charts", "{u = -4, r = 8}", "f", {"0.882639477667388179"}, 1e-11},
      {"charts", "{v = 12, r = 8}", "f", {"0.882639477667388179"}, 1e-11},
      {"charts", "{u = -4}", "f", {}, 0},
      // The same multipole as "field", at t = 4/3 and r = 8/3.
      {"modes",
       "{t = '4/3', r = '8/3', theta = 1.5, phi = 2}",
       "psi4",
       {"-0.0010395529720017434", "0.002271464683795795"},
       1e-15},
      // tanh(8 x)
      {"merged", "{x = 0.125}", "u", {"0.761594155955764888"}, 1e-9},
      // -log(1 - t)
      {"unbounded", "{t = 0.25}", "u", {"0.287682072451780927"}, 1e-11},
      {"unbounded", "{t = 1}", "u", {}, 0},
      // x^4 + x^3 + i x^2, and 4 x^3
      {"table", "{x = 0.5}", "u", {"0.1875", "0.25"}, 1e-12},
      {"table", "{x = 0.5}", "load", {"0.5", "0"}, 1e-12},
      // sin(x), and -sin(x)
      {"python", "{x = 0.5}", "u", {"0.479425538604203000"}, 1e-12},
      {"python", "{x = 0.5}", "bend", {"-0.479425538604203000"}, 1e-11},
      // At u = 1/2: coth(3/2), 1/2, J0(1/2), Y1(3/2), 1, exp(-1/3) and 1/2, evaluated by mpmath.
      {"functions", "{x = 'log(2)'}", "cotangent", {"1.104791392982511904"}, 1e-12},
      {"functions", "{x = 'log(2)'}", "lambert", {"0.5"}, 1e-12},
      {"functions", "{x = 'log(2)'}", "first_kind", {"0.938469807240812904"}, 1e-12},
      {"functions", "{x = 'log(2)'}", "second_kind", {"-0.412308626973911296"}, 1e-12},
      {"functions", "{x = 'log(2)'}", "step", {"1"}, 1e-12},
      {"functions", "{x = 'log(2)'}", "hill", {"0.716531310573789250"}, 1e-12},
      {"functions", "{x = 'log(2)'}", "small", {"0.5"}, 1e-12},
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

/// Opens a stored result, and solves its run.toml and the run file that it came from.
void check_frozen(const std::string& release, const std::string& name, int format) {
  const std::filesystem::path frozen =
      SOURCE_DIRECTORY "/tests/compatibility/" + release + "/results";
  const StoredResult stored = load_result(frozen / name, test::registry());
  CHECK(stored.summary.at("format").number() == format);
  check_values(name, stored.solution);

  std::vector<std::filesystem::path> files{frozen / name / "run.toml"};
  // That result came from a Python function.
  if (name != "python") files.push_back(frozen / (name + ".toml"));
  for (const auto& file : files) {
    INFO(file);
    RunFile settings = load_run_file(file);
    settings.supplier = std::make_shared<const StoredInputs>([] {
      return std::make_shared<Registry>(BUILD_DIRECTORY, std::vector<std::filesystem::path>{});
    });
    check_values(name, run(settings, test::registry()).solution);
  }
}

TEST_CASE("results and run files of the first release give the exact values") {
  const std::string name = GENERATE("double", "precise", "slabs", "complex", "field");
  check_frozen("v1", name, 1);
}

TEST_CASE("results and run files of the second release give the exact values") {
  for (const char* name :
       {"nonlinear", "charts", "modes", "merged", "unbounded", "table", "python"})
    check_frozen("v2", name, 1);
  for (const char* name : {"domains", "plane", "infinite", "periodic", "restart", "functions"})
    check_frozen("v2", name, 2);
}

}  // namespace
}  // namespace spinfinity
