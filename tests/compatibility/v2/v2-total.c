/* Frozen with the second release: never edit this file. A total of two parts, which are this
 * plugin again. Each solves u_x = rate u with u(0) = 1, so the total is e + e^2/1000. */
#include "abi.h"

static const spf_option rate = {.size = sizeof rate,
                                .name = "rate",
                                .help = "Set for a part",
                                .type = SPF_OPTION_INTEGER,
                                .minimum = 1,
                                .maximum = 2};
static const spf_option* const options[] = {&rate};

static void describe_part(const spf_host* host, spf_context* context, spf_expr x) {
  host->field(context, "u", 0, NULL);
  host->row(context, SPF_ROW_EQUATION, host->parse(context, "dx(u) - rate*u"), 0, 0, NULL);
  host->row(context, SPF_ROW_BOUNDARY, host->parse(context, "u - 1"), x, SPF_START, NULL);
  host->output(context, SPF_OUTPUT_SCALAR, "last", host->parse(context, "u"));
  host->provide(context, "weight", host->parse(context, "100^(1 - rate)"));
}

static uint32_t add_part(const spf_host* host, spf_context* context, const char* name,
                         const char* value) {
  const spf_subproblem part = {.size = sizeof part,
                               .name = name,
                               .plugin = "v2-total",
                               .option_count = 1,
                               .option_names = &rate.name,
                               .option_values = &value,
                               .set_count = 1};
  const uint32_t handle = host->subproblem(context, &part);
  host->define(context, name, host->subproblem_output(context, handle, 0, "last"), NULL);
  return handle;
}

static spf_status describe(const spf_host* host, spf_context* context) {
  const spf_outputs* outputs = host->extension(SPF_OUTPUTS);
  if (!outputs) return host->fail(context, SPF_BROKEN, NULL, "the host lacks an extension");

  const spf_expr x = host->coordinate(context, "x", SPF_SPACE, 0, 0, 0, NULL);
  if (host->option(context, "rate")) {
    describe_part(host, context, x);
    return host->status(context);
  }
  const uint32_t slow = add_part(host, context, "slow", "1");
  add_part(host, context, "fast", "2");
  host->output(context, SPF_OUTPUT_FIELD, "u", host->subproblem_output(context, slow, 0, "u"));
  outputs->total(context, "sum", host->parse(context, "slow + fast/1000"),
                 host->parse(context, "fast/10^15"));
  return host->status(context);
}

static const char example[] =
    "equation = 'v2-total'\n"
    "exact.u = 'exp(x)'\n";

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_EQUATION,
                                    .name = "v2-total",
                                    .version = "1",
                                    .summary = "A sum over parts",
                                    .option_count = 1,
                                    .options = options,
                                    .describe = describe,
                                    .example = example};
  return &plugin;
}
