/* Frozen with the second release: never edit this file. A flow that enters at x = 0 until t = 1/2,
 * and then leaves: u_t/(1 - x) + (1 - 2 t) u_x = 0, with u = (1 - x) exp(t - t^2). */
#include "abi.h"

static spf_status describe(const spf_host* host, spf_context* context) {
  const spf_rows* rows = host->extension(SPF_ROWS);
  if (!rows) return host->fail(context, SPF_BROKEN, NULL, "the host lacks an extension");

  host->coordinate(context, "t", SPF_TIME, 0, 0, 0, NULL);
  const spf_expr x = host->coordinate(context, "x", SPF_SPACE, 0, 0, 0, NULL);
  const spf_expr u = host->field(context, "u", 0, NULL);
  host->initial(context, u, host->parse(context, "1 - x"));
  host->row(context, SPF_ROW_EQUATION, host->parse(context, "dt(u)/(1 - x) + (1 - 2*t)*dx(u)"), 0,
            0, NULL);
  rows->keep_nodes_off(context, x, SPF_END);

  /* After t = 1/2 this row is wrong, so the answer shows whether the host dropped it. */
  host->row(context, SPF_ROW_BOUNDARY, host->parse(context, "u - exp(t - t^2) - max(t - 1/2, 0)"),
            x, SPF_START, NULL);
  rows->hold_until(context, host->rational(context, 1, 2));
  host->provide(context, "conditions.start", host->rational(context, 1, 1));
  host->provide(context, "conditions.end", host->rational(context, 0, 1));
  return host->status(context);
}

static const char example[] =
    "equation = 'v2-inflow'\n"
    "exact.u = '(1 - x)*exp(t - t^2)'\n";

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_EQUATION,
                                    .name = "v2-inflow",
                                    .version = "1",
                                    .summary = "A boundary row that ends",
                                    .describe = describe,
                                    .example = example};
  return &plugin;
}
