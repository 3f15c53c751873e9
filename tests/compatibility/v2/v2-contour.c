/* Frozen with the second release: never edit this file. A complex path for eigenproblems. */
#include "abi.h"

static spf_status describe(const spf_host* host, spf_context* context) {
  const spf_expr unit = host->input(context, "unit");
  host->define(context, "x", unit, NULL);
  host->provide(context, "position", unit);
  host->provide(context, "contour", host->parse(context, "x + i*x*(1 - x)/4"));
  return host->status(context);
}

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_MAP,
                                    .name = "v2-contour",
                                    .version = "1",
                                    .summary = "A map with a contour",
                                    .roles = SPF_SPACE,
                                    .describe = describe};
  return &plugin;
}
