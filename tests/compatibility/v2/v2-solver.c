/* Frozen with the second release: never edit this file. Gaussian elimination, which refuses to
 * work unless the host fills in the operator's right_sides and the report's enough. */
#include <math.h>
#include <stdlib.h>

#include "abi.h"

typedef struct {
  size_t n;
  /* n + 1 rows of n: L and U, and then for each row the one with which it was swapped. */
  double rows[];
} factors;

static void swap(double* a, double* b) {
  const double first = *a;
  *a = *b;
  *b = first;
}

static int eliminate(double* matrix, double* swaps, size_t n, size_t k) {
  size_t best = k;
  for (size_t i = k; i < n; ++i) {
    if (fabs(matrix[i * n + k]) > fabs(matrix[best * n + k])) best = i;
  }
  if (matrix[best * n + k] == 0) return 0;
  swaps[k] = (double)best;
  for (size_t j = 0; j < n; ++j) swap(&matrix[k * n + j], &matrix[best * n + j]);
  for (size_t i = k + 1; i < n; ++i) {
    const double multiple = matrix[i * n + k] /= matrix[k * n + k];
    for (size_t j = k + 1; j < n; ++j) matrix[i * n + j] -= multiple * matrix[k * n + j];
  }
  return 1;
}

static spf_status accepts(const spf_host* host, spf_context* context, const spf_operator* op,
                          spf_cost* cost) {
  if (!SPF_HAS(spf_operator, op, right_sides) || op->right_sides == 0)
    return host->fail(context, SPF_BROKEN, NULL, "the host gave no right_sides");
  if (op->unknown_count > 2000) return host->fail(context, SPF_BAD_INPUT, NULL, "it is too large");
  const double n = (double)op->unknown_count;
  cost->seconds = 1e-9 * n * n * (n + (double)op->right_sides);
  cost->bytes = 8 * n * n;
  return SPF_OK;
}

static spf_status factor(const spf_host* host, spf_context* context, const spf_operator* op,
                         void** factorisation) {
  const size_t n = op->unknown_count;
  factors* self = malloc(sizeof(factors) + (n + 1) * n * sizeof(double));
  if (!self) return host->fail(context, SPF_SYSTEM, NULL, "out of memory");
  self->n = n;
  op->dense(op, self->rows);
  for (size_t k = 0; k < n; ++k) {
    if (eliminate(self->rows, self->rows + n * n, n, k)) continue;
    free(self);
    return host->fail(context, SPF_NUMERICAL, NULL, "the system is singular");
  }
  *factorisation = self;
  return SPF_OK;
}

static spf_status solve(const spf_host* host, spf_context* context, void* factorisation,
                        double* vectors, size_t count, spf_solve_report* report) {
  if (!SPF_HAS(spf_solve_report, report, enough) || !(report->enough >= 0 && report->enough < 1))
    return host->fail(context, SPF_BROKEN, NULL, "the host did not say what is enough");
  const factors* self = factorisation;
  const size_t n = self->n;
  for (double* x = vectors; x != vectors + count * n; x += n) {
    for (size_t i = 0; i < n; ++i) {
      swap(&x[i], &x[(size_t)self->rows[n * n + i]]);
      for (size_t j = 0; j < i; ++j) x[i] -= self->rows[i * n + j] * x[j];
    }
    for (size_t i = n; i-- > 0;) {
      for (size_t j = i + 1; j < n; ++j) x[i] -= self->rows[i * n + j] * x[j];
      x[i] /= self->rows[i * n + i];
    }
  }
  report->iterations = 1;
  report->tolerance = 0;
  return SPF_OK;
}

const spf_plugin* spinfinity_plugin(void) {
  static const spf_solver solver = {sizeof solver, accepts, factor, solve, free};
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_SOLVER,
                                    .name = "v2-solver",
                                    .version = "1",
                                    .summary = "A solver that reads the late members",
                                    .solver = &solver};
  return &plugin;
}
