#include <complex>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/functions.hpp"
#include "foundation/expression/printer.hpp"
#include "foundation/expression/taylor.hpp"
#include "harness/catch.hpp"
#include "input/settings/scope.hpp"

using namespace spinfinity;
using Catch::Contains;

namespace {

// Formulas of one variable, rho.
struct Line {
  Graph graph;
  Scope scope{graph};

  Line() { scope.define_coordinate("rho", {Symbol::coordinate, first_space_axis}, {}); }
  Expr parse(const std::string& text) { return parse_formula(graph, text, scope); }

  template <class Real>
  Real at(Expr expr, const Real& rho) {
    return Evaluation<Real>(
               graph,
               [&](const Symbol&, Evaluation<Real>&) { return Array<Real>::single(rho); })(expr)
        .values[0];
  }
  double at(const std::string& text, double rho) { return at<double>(parse(text), rho); }
};

}  // namespace

TEST_CASE("formulas mean what a mathematician means") {
  const auto [text, value] = GENERATE(table<std::string, double>({{"2/(3/4)", 8.0 / 3},
                                                                  {"-rho^2", -9},
                                                                  {"2^3^2", 512},
                                                                  {"1-(rho+1e-2)", -2.01},
                                                                  {"2**-1", 0.5},
                                                                  {"8/4/2", 1},
                                                                  {"1 - 2 - rho", -4},
                                                                  {"-2^2", -4},
                                                                  {"(-2)^2", 4},
                                                                  {"2*-rho", -6},
                                                                  {".5 + 5. + 1.0D-1", 5.6},
                                                                  {"2·ρ − π", 6 - std::numbers::pi},
                                                                  {"max(rho, 5) + min(rho, 5)", 8},
                                                                  {"3000000000*3000000000", 9e18},
                                                                  {"2^-40*2^41", 2},
                                                                  {"1e-320*0 + 1e30/1e29", 10},
                                                                  {"binomial(6, rho)", 20},
                                                                  {"jacobi(2, 0, 0, rho)", 13}}));
  CAPTURE(text);
  Line line;
  CHECK(line.at(text, 3) == Approx(value).epsilon(1e-15));
  const std::string printed = print_formula(line.graph, line.parse(text), [&](Expr node) {
    return line.graph[node].op == Op::symbol ? "rho" : "";
  });
  CHECK(line.at(printed, 3) == line.at(text, 3));
}

TEST_CASE("a user's name hides a built-in one") {
  Line line;
  line.scope.define("gamma", line.parse("2"), {});
  line.scope.define("i", line.parse("5"), {});
  CHECK(line.at("gamma*i", 0) == 10);
}

TEST_CASE("pasted formulas get their right spelling") {
  const auto [text, spelling] =
      GENERATE(table<std::string, std::string>({{"Cos[2 Pi rho]", "cos(2*pi*rho)"},
                                                {"2πρ", "2*pi*rho"},
                                                {"E^(1 - \\[Rho])", "exp(1-rho)"},
                                                {"ρ²(1 + ρ)", "rho^2*(1+rho)"},
                                                {"ArcTan[rho] Sqrt[2]", "atan(rho)*sqrt(2)"},
                                                {"“rho”", "rho"},
                                                {"(1 + rho)(1 - rho)", "(1+rho)*(1-rho)"}}));
  CHECK_THROWS_WITH(Line().parse(text), Contains("write it as \"" + spelling + "\""));
}

TEST_CASE("broken and enormous formulas are refused") {
  const std::string text =
      GENERATE(as<std::string>(), "", "1 +", "(1", "1)", "sin", "sin()", "sin(1, 2)", "1,5",
               "a = b", "$tau", "\xff", "rho(2)", std::string(5000, '(') + "1",
               std::string(5000, '-') + "1", std::string(30000, '1'));
  CHECK_THROWS_AS(Line().parse(text), ExpressionError);
}

TEST_CASE("every function has the derivative that differences give") {
  const PrecisionScope scope(300);
  std::vector<std::string> formulas{
      "rho^rho",     "atan2(rho, 1 - rho^2)", "jacobi(4, 1, 2, rho)", "acosh(1 + rho)",
      "pow(2, rho)", "besselj(2, rho)",       "bessely(0, rho)",      "bump(rho, 0.2, 1)"};
  for (const std::string& name : builtin_function_names()) {
    const bool skipped =
        std::string(" gamma atan2 binomial jacobi pow min max acosh besselj bessely bump ")
            .find(" " + name + " ") != std::string::npos;
    if (!skipped) formulas.push_back(name + "(rho^2)");
  }
  for (const std::string& text : formulas) {
    CAPTURE(text);
    Line line;
    const Big x = 0.7;
    const Big h = 1e-25;
    const Big difference =
        (line.at(line.parse(text), x + h) - line.at(line.parse(text), x - h)) / (2 * h);
    const Expr derivative = expand_derivatives(line.graph, line.parse("drho(" + text + ")"));
    CHECK(magnitude(line.at(derivative, x) - difference) < 1e-40);
  }
}

TEST_CASE("complex formulas take their principal branches") {
  using Complex = std::complex<double>;
  const Complex z = GENERATE(Complex(0.3, 0.8), Complex(-1.7, -0.4));
  const std::vector<std::pair<std::string, Complex>> cases{{"exp(z)", exp(z)},
                                                           {"log(z)", log(z)},
                                                           {"sqrt(z)", sqrt(z)},
                                                           {"tan(z)", tan(z)},
                                                           {"tanh(z)", tanh(z)},
                                                           {"cosh(z)", cosh(z)},
                                                           {"asin(z)", asin(z)},
                                                           {"acos(z)", acos(z)},
                                                           {"atan(z)", atan(z)},
                                                           {"acosh(z)", acosh(z)},
                                                           {"z^-3", pow(z, -3)},
                                                           {"z^z", pow(z, z)},
                                                           {"conj(z)/abs(z)", conj(z) / abs(z)},
                                                           {"expm1(z)", exp(z) - 1.0},
                                                           {"re(z) + i*im(z)", z}};
  for (const auto& [text, expected] : cases) {
    CAPTURE(text);
    Line line;
    line.scope.define("z", line.parse(std::to_string(z.real()) + " + i*rho"), {});
    const Parts parts = ComplexSplitter(line.graph)(line.parse(text));
    CHECK(abs(Complex(line.at(parts.real, z.imag()), line.at(parts.imaginary, z.imag())) -
              expected) < 1e-14);
  }
}

TEST_CASE("limits are found where they exist, and only there") {
  const auto limit = [](const std::string& text) {
    Line line;
    return static_cast<double>(
        one_sided_limit(53, [&](const Big& step) { return line.at(line.parse(text), step); }));
  };
  CHECK(limit("sin(rho)/rho") == 1);
  CHECK(limit("(sin(rho) - rho)/rho^3") == Approx(-1.0 / 6).epsilon(1e-15));
  CHECK(limit("rho*log(rho)") == 0);
  CHECK(limit("2 + sqrt(rho)*log(rho)") == Approx(2).epsilon(1e-15));
  CHECK(limit("exp(-1/rho)/rho^2") == 0);
  for (const char* text :
       {"log(rho)", "1 + 1e-20*log(rho)", "1/rho", "log(-log(rho))", "sin(1/rho)"})
    CHECK(std::isnan(limit(text)));
}

TEST_CASE("precisely wins back the digits that a formula loses") {
  Line line;
  CHECK(line.at("(sin(rho) - rho)/rho^3", 1e-9) == 0);
  CHECK(line.at("precisely((sin(rho) - rho)/rho^3)", 1e-9) == Approx(-1.0 / 6).epsilon(1e-15));
  CHECK(line.at("precisely(sin(rho)^2 + cos(rho)^2 - 1)", 0.3) == 0);
}

TEST_CASE("a power series ends where the function stops being smooth") {
  const auto [text, expected] =
      GENERATE(table<std::string, std::vector<double>>({{"sin(rho)/rho", {1, 0, -1.0 / 6, 0}},
                                                        {"exp(-1/rho)", {0, 0, 0, 0}},
                                                        {"2 + rho + rho^2*log(rho)", {2, 1}},
                                                        {"3 + sqrt(rho)", {3}},
                                                        {"1/rho", {}}}));
  CAPTURE(text);
  Line line;
  const std::vector<Expr> series =
      taylor_coefficients(line.graph, line.parse(text), {line.parse("rho"), zero, one}, 4, 16);
  REQUIRE(series.size() == expected.size());
  for (std::size_t k = 0; k < series.size(); ++k)
    CHECK(line.at<double>(series[k], 0) == Approx(expected[k]).epsilon(1e-14));
}
