#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include "engine/solution/evaluator.hpp"
#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

std::string conformal(int ell, const std::string& background, const std::string& f,
                      const std::string& rate) {
  return "equation = { plugin = 'conformal-wave', ell = " + std::to_string(ell) +
         ", background = '" + background + "' }\ndata = { f = '" + f + "', f_tau = '" + rate +
         "' }\n";
}

// The static solution at ell = 2, and its time derivative, from the series of 2F1(1/2, 3; 7/2;
// x^2).
std::string static_quadrupole(const std::string& x, bool differentiated) {
  std::string sum = "0";
  std::string coefficient = "1";
  for (int k = 0; k < 27; ++k) {
    const std::string power = std::to_string(2 * k + 2);
    sum += " + " + coefficient + "*X^" + power +
           (differentiated ? "*(1 + X)*(-2*X - " + power + "*(1 + X))" : "*(1 + X)^2");
    // The ratio of successive terms telescopes.
    const int j = k + 1;
    coefficient = "15*" + std::to_string((j + 1) * (j + 2)) + "/" +
                  std::to_string(2 * (2 * j + 1) * (2 * j + 3) * (2 * j + 5));
  }
  for (std::size_t at = 0; (at = sum.find('X', at)) != std::string::npos;)
    sum.replace(at, 1, "(" + x + ")");
  return sum;
}

// The ratios z of the terms z^k that make up a signal (Hua and Sarkar).
Eigen::VectorXcd matrix_pencil(const std::vector<double>& signal) {
  const auto width = static_cast<Eigen::Index>(signal.size() / 3);
  Eigen::MatrixXd hankel(static_cast<Eigen::Index>(signal.size()) - width + 1, width);
  for (Eigen::Index k = 0; k < hankel.size(); ++k)
    hankel(k / width, k % width) = signal[k / width + k % width];
  Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(hankel);
  const Eigen::MatrixXd basis =
      Eigen::MatrixXd(qr.householderQ()).leftCols(qr.setThreshold(1e-12).rank());
  const Eigen::Index rows = basis.rows() - 1;
  return Eigen::MatrixXd(qr.compute(basis.topRows(rows)).solve(basis.bottomRows(rows)))
      .eigenvalues();
}

}  // namespace

TEST_CASE("conformal waves match their exact solutions up to null infinity") {
  const auto [text, exact] = GENERATE(table<std::string, std::string>({
      {conformal(0, "minkowski", "sin(rho) + exp(rho)", "rho*cos(rho) - rho*exp(rho)"),
       "sin(rho*(1 + tau)) + exp(rho*(1 - tau))"},
      {conformal(3, "minkowski", "rho^3", "0"), "rho^3*(1 - tau^2)^3"},
      {conformal(2, "schwarzschild", static_quadrupole("rho", false),
                 static_quadrupole("rho", true)),
       static_quadrupole("rho*(1 - tau)", false)},
  }));
  const std::string file = text + "exact.f = '" + exact + "'";
  CHECK(distance_from_exact(solve(file)) <= 1e-10);
  CHECK(distance_from_exact(solve(file, {"time.basis=chebyshev-radau", "time.slabs=1"})) <= 1e-10);
}

TEST_CASE("a logarithm of a higher order at null infinity spoils nothing") {
  const Result result =
      solve(conformal(2, "schwarzschild", "1 + rho", "0"),
            {"output.probes=[{tau=0.5, rho=0.25}, {tau=0.999, rho=0.25}, {tau=1, rho=0.25}]"});
  // From the method of lines in SciPy: DOP853 in tau, on 25 Chebyshev nodes in rho.
  CHECK(std::abs(probed(result, 0, "f").number() - 0.1034256820945) < 1e-12);
  CHECK(std::abs(probed(result, 1, "f").number() + 1.0040883649809) < 1e-12);
  CHECK(result.summary.at("probes").items()[2].at("errors").at("f").number() < 1e-11);
  CHECK(result.summary.at("warnings").size() == 0);
}

TEST_CASE("the Legendre function of the second kind has a finite part at null infinity") {
  const Result result = solve(conformal(0, "minkowski", "0", "1"),
                              {"output.probes=[{tau=0.999, rho=0.25}, {tau=1, rho=0.25}]"});
  CHECK(std::abs(probed(result, 0, "f").number() - std::atanh(0.999)) < 1e-12);
  CHECK(probed(result, 1, "f").is_null());
  CHECK(std::abs(probed(result, 1, "f_finite").number() - std::log(2.0) / 2) < 1e-14);
}

TEST_CASE("a black hole rings at its fundamental frequency, and then decays as a power") {
  const Result result = solve(config("examples/ringdown.toml"));
  // From a matrix exponential in SciPy, on 81 Chebyshev nodes in sigma.
  CHECK(std::abs(probed(result, 0, "psi").number() + 0.162603386912) < 1e-11);
  CHECK(std::abs(probed(result, 1, "psi").number() - 0.173249259047) < 1e-11);
  CHECK(probed(result, 2, "psi").number() == Approx(1.27842e-7).epsilon(1e-5));

  std::vector<double> times;
  for (int k = 0; k <= 250; ++k) times.push_back(10 + 0.2 * k);
  const std::vector<double> signal =
      Evaluator(result.solution)(std::vector{times, std::vector<double>(times.size(), 0)})[0][0];
  // M omega of the fundamental mode, from Leaver's continued fraction.
  const std::complex<double> expected(0.37367168441804, -0.08896231568894);
  double nearest = 1;
  for (const std::complex<double> pole : matrix_pencil(signal)) {
    nearest =
        std::min(nearest, std::abs(std::log(pole) / std::complex<double>(0, -4 * 0.2) - expected));
  }
  CHECK(nearest < 1e-9);
}
