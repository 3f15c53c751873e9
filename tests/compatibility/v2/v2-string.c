/* Frozen with the second release: never edit this file. A string with fixed ends, u_tt = u_xx,
 * which calls the extensions for inputs, outputs and charts. */
#include "abi.h"

static void examine_data(const spf_host* host, spf_context* context, spf_expr data, spf_expr x) {
  const spf_inputs* inputs = host->extension(SPF_INPUTS);
  const spf_expr half = host->rational(context, 1, 2);
  host->output(context, SPF_OUTPUT_SCALAR, "middle", inputs->substitute(context, data, x, half));

  spf_expr series[6];
  if (inputs->taylor(context, data, x, host->rational(context, 0, 1), half, 6, series) > 3)
    host->output(context, SPF_OUTPUT_SCALAR, "cubic", series[3]);

  const spf_value* title = inputs->setting(context, "title");
  if (title) inputs->warn(context, "title", host->value_text(title));
}

static void add_outputs(const spf_host* host, spf_context* context, spf_expr t, spf_expr x,
                        spf_expr u) {
  const spf_outputs* outputs = host->extension(SPF_OUTPUTS);
  const spf_expr slope = host->derivative(context, u, x);
  host->output(context, SPF_OUTPUT_FIELD, "last_slope",
               outputs->scalar_at_start(context, "pull", slope));
  outputs->offer(context, "speed", host->derivative(context, u, t), 1);
  outputs->offer(context, "doubled", host->parse(context, "2*u"), 0);
  outputs->offer(context, "taken", u, 1);
  outputs->store_series(context, "slope", slope);

  const char* const names[] = {"x", "u"};
  const spf_expr columns[] = {x, u};
  const int32_t types[] = {SPF_VALUE_FLOAT, SPF_VALUE_FLOAT};
  const spf_expr coordinates[] = {t, x};
  const spf_expr path[] = {host->input(context, "time.end"), host->input(context, "unit")};
  const spf_listing curve = {sizeof curve, "shape", "last", 2,           names, columns,
                             types,        3,       2,      coordinates, path};
  host->listing(context, &curve);
  outputs->file_attribute(context, "shape", "Release", 2);
}

static void add_charts(const spf_host* host, spf_context* context, spf_expr t, spf_expr x) {
  const spf_charts* charts = host->extension(SPF_CHARTS);
  host->define(context, "first", charts->argument(context, 0), NULL);
  host->define(context, "second", charts->argument(context, 1), NULL);

  const char* const names[] = {"p", "q"};
  const spf_expr null[] = {host->parse(context, "(first + second)/2"),
                           host->parse(context, "(second - first)/2")};
  charts->chart(context, names, 2, null, 2);
  const spf_expr edge[] = {charts->argument(context, 0), host->rational(context, 0, 1)};
  charts->chart(context, names, 1, edge, 2);

  charts->diagram(context, x, t);
  charts->mark(context, "wall", 0, SPF_START);
  charts->mark(context, "corner", SPF_END, SPF_END);
}

static spf_status describe(const spf_host* host, spf_context* context) {
  if (!host->extension(SPF_INPUTS) || !host->extension(SPF_OUTPUTS) || !host->extension(SPF_CHARTS))
    return host->fail(context, SPF_BROKEN, NULL, "the host lacks an extension");

  const spf_expr t = host->coordinate(context, "t", SPF_TIME, 0, 0, 0, NULL);
  const spf_expr x = host->coordinate(context, "x", SPF_SPACE, 0, 0, 0, NULL);
  const spf_expr u = host->field(context, "u", 0, NULL);
  const spf_expr data = host->data(context, "u", 0);
  host->initial(context, u, data);
  host->initial(context, host->derivative(context, u, t), host->rational(context, 0, 1));
  host->row(context, SPF_ROW_EQUATION, host->parse(context, "dt(dt(u)) - dx(dx(u))"), 0, 0, NULL);
  host->row(context, SPF_ROW_BOUNDARY, u, x, SPF_START, NULL);
  host->row(context, SPF_ROW_BOUNDARY, u, x, SPF_END, NULL);

  examine_data(host, context, data, x);
  add_outputs(host, context, t, x, u);
  add_charts(host, context, t, x);
  return host->status(context);
}

static const char example[] =
    "equation = 'v2-string'\n"
    "data.u = 'sin(pi*x)'\n"
    "exact.u = 'sin(pi*x)*cos(pi*t)'\n";

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_EQUATION,
                                    .name = "v2-string",
                                    .version = "1",
                                    .summary = "Inputs, outputs and charts",
                                    .describe = describe,
                                    .example = example};
  return &plugin;
}
