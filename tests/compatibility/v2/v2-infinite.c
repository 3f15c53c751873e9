/* Frozen with the second release: never edit this file. A map that reaches infinity. */
#include "abi.h"

static spf_status describe(const spf_host* host, spf_context* context) {
  host->define(context, "x", host->input(context, "unit"), NULL);
  host->define(context, "a", host->input(context, "finite_end"), NULL);
  host->provide(context, "distance", host->parse(context, "(1 + abs(a))*x/(1 - x)"));
  return host->status(context);
}

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_MAP,
                                    .name = "v2-infinite",
                                    .version = "1",
                                    .summary = "A map to infinity",
                                    .roles = SPF_SPACE,
                                    .describe = describe};
  return &plugin;
}
