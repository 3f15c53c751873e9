#include <complex>

#include "engine/solution/evaluator.hpp"
#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

using Complex = std::complex<double>;
constexpr double half_turn = std::numbers::pi;

Result field(const std::string& modes, const Settings& settings = {}) {
  return solve("[equation]\nplugin = 'spin2-field'\nmodes = [" + modes + "]", settings);
}

// phi0...phi4 and psi0...psi4.
std::vector<Complex> at(Evaluator& evaluate, double tau, double rho, double theta, double phi) {
  std::vector<Complex> values;
  for (const auto& output :
       evaluate(std::vector<std::vector<double>>{{tau}, {rho}, {theta}, {phi}})) {
    values.emplace_back(output[0][0], output[1][0]);
  }
  return values;
}

// Goldberg's sum, with enough digits to survive its cancellation.
Big harmonic(int s, int ell, int m, const Big& theta) {
  const auto factorial = [](int n) { return tgamma(Big(n + 1)); };
  Big sum;
  for (int r = std::max(0, m - s); r <= std::min(ell - s, ell + m); ++r) {
    const int power = 2 * r + s - m;
    sum += ((ell - r - s + m) % 2 == 0 ? 1 : -1) * pow(cos(theta / 2), Big(power)) *
           pow(sin(theta / 2), Big(2 * ell - power)) /
           (factorial(r) * factorial(ell - s - r) * factorial(r + s - m) * factorial(ell + m - r));
  }
  return sum * sqrt(factorial(ell + m) * factorial(ell - m) * factorial(ell + s) *
                    factorial(ell - s) * (2 * ell + 1) / (4 * pi<Big>()));
}

Complex harmonic(int s, int ell, int m, double theta, double phi) {
  return static_cast<double>(harmonic(s, ell, m, Big(theta))) * std::polar(1.0, m * phi);
}

}  // namespace

TEST_CASE(
    "the judge's harmonics are orthonormal, obey the eth relation, and follow the usual "
    "convention") {
  const PrecisionScope scope(400);
  // The closed form sqrt(5/(16 pi)) sin(theta) (1 + cos(theta)) exp(i phi).
  CHECK(std::abs(harmonic(-2, 2, 1, 1.5, 2) - Complex(-0.14018136537676185, 0.30630187143465275)) <
        1e-15);
  const auto [ell, m] = GENERATE(table<int, int>({{2, -1}, {64, 17}}));
  const Big theta = 0.7;
  const Big h = ldexp(Big(1), -60);
  for (int s = -2; s < 2; ++s) {
    const Big slope = (harmonic(s, ell, m, theta + h) - harmonic(s, ell, m, theta - h)) / (2 * h);
    const Big eth = -(slope - (m + s * cos(theta)) / sin(theta) * harmonic(s, ell, m, theta));
    CHECK(magnitude(eth - sqrt(Big((ell - s) * (ell + s + 1))) * harmonic(s + 1, ell, m, theta)) <
          1e-25);
  }
  // Fejer's rule is exact for these polynomials in cos(theta).
  const int count = 2 * ell + 4;
  std::array<double, 2> products{};
  for (int k = 0; k < count; ++k) {
    const double angle = half_turn * (k + 0.5) / count;
    double weight = 1;
    for (int j = 1; j <= count / 2; ++j) weight -= 2 * std::cos(2 * j * angle) / (4 * j * j - 1);
    for (const int step : {0, 1}) {
      products.at(step) +=
          4 * half_turn / count * weight *
          std::real(harmonic(-2, ell, m, angle, 0) * harmonic(-2, ell + step, m, angle, 0));
    }
  }
  CHECK(std::abs(products[0] - 1) < 1e-12);
  CHECK(std::abs(products[1]) < 1e-12);
}

TEST_CASE("the field's harmonics are right up to ell = 64, at the poles too") {
  const PrecisionScope scope(400);
  const auto [ell, m] = GENERATE(table<int, int>(
      {{2, 1}, {2, -2}, {3, 0}, {9, -9}, {64, 0}, {64, 2}, {64, -1}, {64, 37}, {64, -64}}));
  const Result result = field("{ ell = " + std::to_string(ell) + ", m = " + std::to_string(m) +
                                  ", alpha0 = 1, alpha4 = 1 }",
                              {"time.end=0.01"});
  Evaluator evaluate(result.solution);
  const Fields amplitudes = exact_alpha(Mode::spin2(ell), 1, 1, 0);
  for (const double theta : {0.0, 1e-3, 0.4, 1.5, 2.9, half_turn}) {
    const std::vector<Complex> found = at(evaluate, 0, 1, theta, 2);
    for (int n = 0; n < 5; ++n) {
      CAPTURE(ell, m, theta, n);
      CHECK(std::abs(found[n] / static_cast<double>(amplitudes[n]) -
                     harmonic(2 - n, ell, m, theta, 2)) < 1e-12);
    }
  }
}

TEST_CASE("mixed modes add up to the exact sum, in the future and the past") {
  const PrecisionScope scope(judge_bits);
  const int direction = GENERATE(1, -1);
  const Result result = field(R"toml(
    { ell = 2, m = 2, alpha0 = "i", alpha4 = "i", beta0 = "cos(2*pi*rho)", beta4 = "exp(1 - rho)" },
    { ell = 2, m = -1, beta0 = "2*i*cos(2*pi*rho)", beta4 = "2*i*exp(1 - rho)" },
    { ell = 5, m = 3, alpha0 = 1, alpha4 = "-2 + i" },
    { ell = 0, m = 0, alpha2 = -1 },)toml",
                              {setting("time.end", direction)});
  Evaluator evaluate(result.solution);
  const ExactBeta regular = paper_beta();
  for (const double time : {0.3, 0.9, 1.0}) {
    const double tau = direction * time;
    const double rho = 0.45;
    // These alphas are smooth enough for a point this close to stand for the end.
    const Big near = time < 1 ? Big(tau) : tau * (1 - Big(1e-15));
    const Fields u = regular(tau, rho);
    const Fields polynomial = exact_alpha(Mode::spin2(2), 1, 1, near);
    const Fields real = exact_alpha(Mode::spin2(5), 1, -2, near);
    const Fields imaginary = exact_alpha(Mode::spin2(5), 0, 1, near);
    const std::vector<Complex> found = at(evaluate, tau, rho, 1.1, 0.6);
    for (int n = 0; n < 5; ++n) {
      const auto value = [n](const Fields& fields) { return static_cast<double>(fields[n]); };
      const Complex expected =
          rho * rho * Complex(rho * value(u), value(polynomial)) * harmonic(2 - n, 2, 2, 1.1, 0.6) +
          std::pow(rho, 3) * Complex(0, 2 * value(u)) * harmonic(2 - n, 2, -1, 1.1, 0.6) +
          std::pow(rho, 5) * Complex(value(real), value(imaginary)) *
              harmonic(2 - n, 5, 3, 1.1, 0.6) -
          (n == 2 ? harmonic(0, 0, 0, 1.1, 0.6) : 0.0);
      CHECK(std::abs(found[n] - expected) < 1e-11);
    }
  }
}

TEST_CASE("the physical field obeys the physical equations") {
  const PrecisionScope scope(judge_bits);
  const auto [ell, data] =
      GENERATE(table<int, std::string>({{1, "alpha2 = 1"},
                                        {2, "alpha0 = 1, alpha4 = -2, beta0 = 'cos(rho)'"},
                                        {3, "alpha0 = 'i', beta4 = 'exp(rho)'"}}));
  const int degree = ell;
  const Result result = field("{ m = 1, ell = " + std::to_string(ell) + ", " + data + " }");
  Evaluator evaluate(result.solution);
  const auto amplitude = [&](int n, double t, double r) {
    if (std::abs(2 - n) > degree) return Complex();
    return at(evaluate, t / r, r / (r * r - t * t), 1, 0.5)[5 + n] /
           harmonic(2 - n, degree, 1, 1.0, 0.5);
  };
  const double t = 1.5;
  const double r = 4;
  const auto along = [&](int n, int sign) {
    const auto difference = [&](double h) {
      return (amplitude(n, t + h, r + sign * h) - amplitude(n, t - h, r - sign * h)) / (2 * h);
    };
    return (4.0 * difference(1e-3) - difference(2e-3)) / 3.0;
  };
  for (int n = 0; n < 4; ++n) {
    const double mu = std::sqrt(std::max(0, (ell + 2 - n) * (ell - 1 + n)));
    const double size = std::abs(amplitude(2, t, r));
    CHECK(std::abs(along(n + 1, 1) +
                   ((4.0 - n) * amplitude(n + 1, t, r) + mu * amplitude(n, t, r)) / r) <
          1e-8 * size);
    CHECK(std::abs(along(n, -1) - ((n + 1.0) * amplitude(n, t, r) + mu * amplitude(n + 1, t, r)) /
                                      r) < 1e-8 * size);
  }
}

TEST_CASE("data (1, 1) are the static multipole, and ell = 0 the mass") {
  const PrecisionScope scope(judge_bits);
  const Result result = field(
      "{ ell = 3, m = 0, alpha0 = 1, alpha4 = 1 }, { ell = 0, m = 0, alpha2 = '-sqrt(4*pi)*2' }");
  Evaluator evaluate(result.solution);
  const double r = 1 / (0.3 * (1 - 0.6 * 0.6));
  const std::vector<Complex> found = at(evaluate, 0.6, 0.3, 1, 0);
  CHECK(std::abs(found[5] * std::pow(r, 6) - harmonic(2, 3, 0, 1.0, 0)) < 1e-12);
  const double multipole = static_cast<double>(exact_alpha(Mode::spin2(3), 1, 1, 0)[2]) *
                           harmonic(0, 3, 0, 1.0, 0).real();
  CHECK(std::abs(found[7] * std::pow(r, 3) + 2.0 - multipole / std::pow(r, 3)) < 1e-12);
}

TEST_CASE("the waveform and the table of modes") {
  const PrecisionScope scope(judge_bits);
  const Result result =
      field(R"toml({ ell = 2, m = 2, beta0 = "i*cos(2*pi*rho)", beta4 = "i*exp(1 - rho)" },
    { ell = 2, m = 0, alpha0 = 1, alpha4 = -2 }, { ell = 2, m = 1, alpha0 = 0.1, alpha4 = 0.1 }, { ell = 3, m = 0, alpha0 = "i" })toml");
  REQUIRE(result.curves.size() == 5 + 7);
  const Curve& curve = result.curves.at(4);
  CHECK(curve.name == "Y_l2_m2.dat");
  const ExactBeta exact = paper_beta();
  for (const std::size_t point : {0, 150, 200}) {
    const double rho = -1 / (2 * curve.values.at(3 * point));
    CHECK(curve.values[3 * point + 1] == 0);
    CHECK(std::abs(curve.values[3 * point + 2] -
                   16 * std::pow(rho, 5) * static_cast<double>(exact(1, rho)[4])) < 1e-12);
  }
  std::string flags;
  for (const Value& row : result.summary.at("tables.modes").items())
    flags += row.at("logarithm").text() + "/" + row.at("peels").text() + " ";
  CHECK(flags == "false/true true/false false/true true/true ");
}

TEST_CASE("threads change no bit of a field") {
  const RunFile file = parse_run_file(config("examples/field.toml"), "field.toml");
  CHECK(run(file, registry(), {.threads = 1}).summary.at("probes") ==
        run(file, registry(), {.threads = 3}).summary.at("probes"));
}

TEST_CASE("modes that make no sense are refused") {
  const std::string modes =
      GENERATE("{ ell = 2, m = 3 }", "{ ell = 2 }", "{ ell = 1, m = 0, alpha0 = 1 }",
               "{ ell = 2, m = 0, alpha2 = 1 }", "{ ell = 2, m = 0 }, { ell = 2, m = 0 }",
               "{ ell = 2, m = 0, alpha0 = 'rho' }", "{ ell = 2, m = 0, beta0 = 'theta' }",
               "{ ell = 0, m = 0, alpha2 = 'tau' }", "");
  CAPTURE(modes);
  CHECK(refusal([&] { field(modes); }).status == Status::bad_input);
}
