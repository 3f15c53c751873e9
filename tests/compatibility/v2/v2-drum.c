/* Frozen with the second release: never edit this file. A square drum of side pi, whose modes
 * sin(j x) sin(k y) have E = j^2 + k^2. Family 1 has k = 2, and so E = 5, 8, 13 and so on. */
#include "abi.h"

static spf_status describe(const spf_host* host, spf_context* context) {
  const spf_spectra* spectra = host->extension(SPF_SPECTRA);
  if (!spectra) return host->fail(context, SPF_BROKEN, NULL, "the host lacks an extension");

  host->suggest(context, "space.x.end", "'pi'");
  host->suggest(context, "space.y.end", "'pi'");
  const spf_expr x = host->coordinate(context, "x", SPF_SPACE, 0, 0, 0, NULL);
  const spf_expr y = host->coordinate(context, "y", SPF_SPACE, 0, 0, 0, NULL);
  const spf_expr u = host->field(context, "u", 0, NULL);
  const spf_expr energy = spectra->eigenvalue(context);
  host->define(context, "E", energy, NULL);

  host->row(context, SPF_ROW_EQUATION, host->parse(context, "dx(dx(u)) + dy(dy(u)) + E*u"), 0, 0,
            NULL);
  for (int32_t edge = SPF_START; edge <= SPF_END; ++edge) {
    host->row(context, SPF_ROW_BOUNDARY, u, x, edge, NULL);
    host->row(context, SPF_ROW_BOUNDARY, u, y, edge, NULL);
  }

  spectra->family(context, 1);
  spectra->property(context, "pitch", host->apply(context, "sqrt", &energy, 1));
  spectra->label(context, "diagonal", host->rational(context, 8, 1));
  return host->status(context);
}

static const char example[] =
    "equation = 'v2-drum'\n"
    "spectrum.count = 2\n";

const spf_plugin* spinfinity_plugin(void) {
  static const spf_plugin plugin = {.size = sizeof plugin,
                                    .abi_version = SPF_ABI_VERSION,
                                    .kind = SPF_EQUATION,
                                    .name = "v2-drum",
                                    .version = "1",
                                    .summary = "A spectrum in two coordinates",
                                    .describe = describe,
                                    .example = example};
  return &plugin;
}
