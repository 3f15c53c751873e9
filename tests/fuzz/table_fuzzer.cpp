// Any bytes give a finite fit or a refusal. docs/tables.md shows how to run this.
#include <cmath>
#include <cstdlib>

#include "input/settings/table_fit.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace spinfinity;
  try {
    const TableFit fit = table::fit_text({reinterpret_cast<const char*>(data), size},
                                         {"fuzz.csv", "beta0", "rho"}, 0, 1);
    const bool sound = fit.start <= 0 && fit.end >= 1 && std::isfinite(fit.error) &&
                       fit.error >= 0 && !fit.coefficients.empty() &&
                       fit.coefficients.size() == fit.alternative.size();
    if (!sound) std::abort();
  } catch (const Error& error) {
    if (error.status() != Status::bad_input) std::abort();
  }
  return 0;
}
