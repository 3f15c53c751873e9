#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

using Catch::Contains;

namespace {

// Line 3 is ell, 6 is beta0 and 9 the first line that a case appends.
const std::string plain = R"toml([equation]
plugin = "spin2-beta"
ell = 2

[data]
beta0 = "cos(2*pi*rho)"
beta4 = "exp(1 - rho)"

)toml";

std::string edited(const std::string& from, const std::string& to) {
  std::string text = plain;
  return text.replace(text.find(from), from.size(), to);
}

Value probe_of(const std::string& text) {
  return solve(text, {"output.probes=[{tau=0.5, rho=0.25}]"}).summary.at("probes");
}

}  // namespace

TEST_CASE("bad input names the file, the line, the key and what would be right") {
  const auto [text, line, key,
              advice] = GENERATE(table<std::string, int, std::string, std::string>({
      {edited("ell = 2", "ell = 1"), 3, "equation.ell", "from 2 to 128, but found 1"},
      {edited("ell = 2", "ell = 2.5"), 3, "equation.ell", "expected an integer"},
      {edited("ell = 2", "ell = true"), 3, "equation.ell", "but found true"},
      {edited("ell = 2", "el = 2"), 3, "equation.el", "did you mean 'ell'?"},
      {edited("ell = 2", ""), 1, "equation.ell", "missing"},
      {edited("spin2-beta", "spin2-betta"), 2, "equation.plugin", "did you mean 'spin2-beta'?"},
      {edited("spin2-beta", "../plugins/spin2-beta"), 2, "equation.plugin",
       "there is no equation plugin"},
      {edited("beta4 = \"exp(1 - rho)\"", ""), 5, "data.beta4", "missing"},
      {edited("beta4", "beta_4"), 7, "data.beta_4", "did you mean 'beta4'?"},
      {edited("[data]", "[dta]"), 5, "dta", "did you mean 'data'?"},
      {edited("cos(2*pi*rho)", "1/rho"), 6, "data.beta0", "not finite at tau = 0, rho = 0"},
      {edited("cos(2*pi*rho)", "sqrt(rho - 0.3)"), 6, "data.beta0", "not finite"},
      {edited("cos(2*pi*rho)", "1/0"), 6, "data.beta0", "not finite"},
      {edited("cos(2*pi*rho)", "Cos[2 Pi rho]"), 6, "data.beta0", "write it as \"cos(2*pi*rho)\""},
      {edited("\"cos(2*pi*rho)\"", "nan"), 6, "data.beta0", "must be finite"},
      {edited("\"cos(2*pi*rho)\"", "[1]"), 6, "data.beta0", "a number or a formula"},
      {plain + "[time]\nbasis = 'exp'", 10, "time.basis", "is a map, but a basis is needed"},
      {plain + "[time]\nmap = 'causal'", 10, "time.map", "for space, not for time"},
      {plain + "[time]\nmap = { plugin = 'power', order = 0 }", 10, "time.map.order", "from 1 to"},
      {plain + "[time]\nn = 100000", 10, "time.n", "from 1 to 4096"},
      {plain + "[time]\nend = 1.5", 10, "time.end", "from -1 to 1"},
      {plain + "[time]\nslabs = [0.5, 0.25]", 10, "time.slabs[1]", "in order"},
      {plain + "[space]\nmap = 'identity'", 10, "space.map", "boundary condition"},
      {plain + "[space]\nend = 0", 10, "space.end", "above the start"},
      {plain + "[solver]\ntolerance = 1e-3", 10, "solver.tolerance", "unknown key"},
      {plain + "[constraints]\nplugin = 'spin2-alpha'", 9, "constraints", "cannot serve"},
      {plain + "[accuracy]\ndigits = 8", 10, "accuracy.digits", "from 16 to 250"},
      {plain + "[outptu]\nreport = false", 9, "outptu", "did you mean 'output'?"},
      {plain + "[output]\nprobes = [{ tau = 1, rho = 0.51 }]", 10, "output.probes[0]",
       "from 0 to 0.5 at tau = 1"},
      {plain + "[output]\nprobes = [{ tau = 1 }]", 10, "output.probes[0].rho", "missing"},
      {plain + "[output]\nderived = { q = 'beta0(1)' }", 10, "output.derived.q", "no arguments"},
      {plain + "[exact]\nbeta0 = 'beta1'", 10, "exact.beta0", "no field"},
  }));
  const std::string& file = text;
  const Refusal solving = refusal([&] { solve(file); });
  CHECK(solving.status == Status::bad_input);
  CHECK_THAT(solving.message, Contains("test.toml:" + std::to_string(line) + ":") &&
                                  Contains(" " + key + ": ") && Contains(advice));
  CHECK(refusal([&] { check(parse_run_file(file, "test.toml"), registry()); }).message ==
        solving.message);
}

TEST_CASE("a probe on the edge of the domain is inside it") {
  const Result result =
      solve(plain, {"output.probes=[{tau=0.5, rho='2/3'}, {tau=0.5, rho=0.6666666666666667}]"});
  CHECK(probed(result, 0, "beta0") == probed(result, 1, "beta0"));
}

TEST_CASE("a run file as people save it gives the result of the clean one") {
  std::string windows;
  for (const char c : plain)
    windows += c == '\n' ? std::string("\t # note\r\n") : std::string(1, c);
  const std::string text = GENERATE_COPY(
      "\xEF\xBB\xBF" + windows,
      edited("[equation]\nplugin = \"spin2-beta\"\nell",
             "[Equation]\nPlugin = \"Spin2-Beta\"\nELL"),
      edited("beta0", "Beta0"), edited("2*pi*rho", "2*π*ρ"), edited("1 - rho", "1 − rho"),
      edited("2*pi", "0.2D1*pi"), plain + "[space]\nend = 1.0D0", plain + "[space]\nend = '1'",
      plain + "[space]\nend = 1.0");
  CAPTURE(text);
  CHECK(probe_of(text) == probe_of(plain));
}

TEST_CASE("a formula that is 0/0 at a node takes its limit") {
  const Result result =
      solve(edited("cos(2*pi*rho)", "sin(3*rho)/rho"), {"output.probes=[{tau=0, rho=0}]"});
  CHECK(probed(result, 0, "beta0").number() == Approx(3).epsilon(1e-13));
}

TEST_CASE("an unconverged solver is a numerical failure") {
  const Refusal refused = refusal([] {
    solve(config("paper/beta.toml"), {"solver={plugin='bicgstab-sdirk', max_iterations=2}"});
  });
  CHECK(refused.status == Status::numerical);
}

TEST_CASE("a solver that would not fit says what it needs, and names one that does") {
  const Refusal refused = refusal([] { solve(plain, {"solver=lu", "time.n=400", "space.n=200"}); });
  CHECK(refused.status != Status::ok);
  CHECK_THAT(refused.message, Contains("TB") && Contains("'tensor'"));
}

TEST_CASE("a missing plugin stops only the runs that ask for it") {
  const Scratch prefix;
  std::filesystem::copy(BUILD_DIRECTORY "/share", prefix.path() / "share",
                        std::filesystem::copy_options::recursive);
  const std::filesystem::path folder = prefix.path() / "lib/spinfinity/plugins";
  std::filesystem::create_directories(folder);
  for (const std::string& name : registry().names()) {
    if (name != "tensor" && name != "exp")
      std::filesystem::create_symlink(registry().locate(name)[0], folder / (name + ".so"));
  }
  Registry reduced(prefix.path(), {});
  RunFile file = parse_run_file(plain + "[time]\nn = 8\n[space]\nn = 8", "test.toml");
  CHECK(summary_text(run(file, reduced), "plugins.solver") != "tensor");
  apply_assignment(file, "time.map=exp");
  CHECK_THAT(refusal([&] { run(file, reduced); }).message,
             Contains("there is no map plugin 'exp'"));
}

TEST_CASE("an interrupted run stops with its own status") {
  const RunOptions options{.monitor = {.interrupted = [] { return true; }}};
  CHECK(refusal([&] { run(parse_run_file(plain, "test.toml"), registry(), options); }).status ==
        Status::interrupted);
}

TEST_CASE("check prints a run file with every default, and the memory") {
  Scratch folder;
  folder.write("run.toml", plain);
  const Outcome outcome = command({"check", "run.toml", "--set", "time.map=power"}, folder.path());
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out,
             Contains("map = \"causal\"") && Contains("order = 4") && Contains("of memory"));
  CHECK(summary_number(solve(outcome.out), "error_estimate") < 1e-12);
  CHECK_FALSE(std::filesystem::exists(folder.path() / "results"));
  CHECK_THAT(command({"chekc", "run.toml"}, folder.path()).err, Contains("did you mean 'check'?"));
}
