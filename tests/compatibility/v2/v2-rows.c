/* Frozen with the second release: never edit this file. A tent, u = min(x, 1 - x), from a jump
 * and an integral. The scalar s solves s^2 = u(1/4), and the guess chooses the root -1/2. */
#include "abi.h"

static spf_status describe(const spf_host* host, spf_context* context) {
  const spf_rows* rows = host->extension(SPF_ROWS);
  if (!rows || !SPF_HAS(spf_rows, rows, guess))
    return host->fail(context, SPF_BROKEN, NULL, "the host lacks an extension");

  const spf_expr x = host->coordinate(context, "x", SPF_SPACE, 0, 0, 0, NULL);
  const spf_expr u = host->field(context, "u", 0, NULL);
  const spf_expr s = host->scalar(context, "s");
  const spf_expr slope = host->derivative(context, u, x);
  host->define(context, "s", s, NULL);
  host->define(context, "kink", host->apply(context, "jump", &slope, 1), NULL);
  host->define(context, "area", host->apply(context, "integral", &u, 1), NULL);

  host->row(context, SPF_ROW_EQUATION, host->derivative(context, slope, x), 0, 0, NULL);
  host->row(context, SPF_ROW_BOUNDARY, u, x, SPF_START, NULL);
  rows->row_at(context, SPF_ROW_BOUNDARY, host->parse(context, "kink + 2"), x,
               host->rational(context, 1, 2), NULL);
  rows->row_at(context, SPF_ROW_BOUNDARY, host->parse(context, "area - 1/4"), 0, 0, NULL);
  rows->row_at(context, SPF_ROW_CONDITION, host->parse(context, "s^2 - u"), x,
               host->rational(context, 1, 4), NULL);
  rows->guess(context, s, host->rational(context, -1, 1));

  host->output(context, SPF_OUTPUT_SCALAR, "root", s);
  host->output(context, SPF_OUTPUT_SCALAR, "order",
               host->rational(context, rows->order(context, u, x), 1));
  return host->status(context);
}

static const char example[] =
    "equation = 'v2-rows'\n"
    "exact.u = 'min(x, 1 - x)'\n";

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_EQUATION,
                                    .name = "v2-rows",
                                    .version = "1",
                                    .summary = "Rows inside the domain",
                                    .describe = describe,
                                    .example = example};
  return &plugin;
}
