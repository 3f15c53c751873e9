#include <spinfinity/basis.hpp>

namespace {

using namespace spinfinity::sdk;

const Option alpha{.name = "alpha",
                   .type = Type::real,
                   .help = "the weight's power of the distance from the end",
                   .fallback = "0",
                   .minimum = 0,
                   .maximum = 16};
const Option beta{.name = "beta",
                  .type = Type::real,
                  .help = "the same for the start",
                  .fallback = "0",
                  .minimum = 0,
                  .maximum = 16};

void describe(Basis& basis) {
  const Expr a = alpha.value().formula();
  const Expr b = beta.value().formula();
  const Expr k = basis.k;
  basis.nodes(-cos(pi() * (4 * k + 3 + 2 * b) / (4 * basis.n + 6 + 2 * a + 2 * b)));
  // That of the monic polynomials, each times 2^k so that they stay of size 1.
  const Expr s = 2 * k + a + b;
  const bool is_even = (a - b).approximate() == 0;
  basis.polish({.a = 2,
                .b = is_even ? Expr(0) : 2 * (a * a - b * b) / (s * (s + 2)),
                .c = 16 * k * (k + a) * (k + b) * (k + a + b) / (s * s * (s * s - 1))});
}

}  // namespace

SPINFINITY_PLUGIN(basis_plugin<describe>(
    {"gauss-jacobi",
     "1.0.0",
     "The roots of a Jacobi polynomial, as spin-weighted harmonics have them",
     {alpha, beta}}))
