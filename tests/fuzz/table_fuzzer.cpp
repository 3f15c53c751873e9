// Any bytes give a finite fit or a refusal.
#include <cmath>
#include <cstdlib>

#include "input/settings/table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace spinfinity;
  try {
    for (const Fit& fit : table::fit_text({reinterpret_cast<const char*>(data), size},
                                          {"fuzz.csv", {"beta0"}, {"rho"}}, {0, 1})) {
      const std::vector<Big>& edges = fit.series.edges().at(0);
      const bool sound = edges.front() == 0 && edges.back() == 1 && std::isfinite(fit.error()) &&
                         fit.errors.size() + 1 == edges.size() &&
                         fit.deviation.pieces().size() == fit.errors.size();
      if (!sound) std::abort();
    }
  } catch (const Error& error) {
    if (error.status() != Status::bad_input) std::abort();
  }
  return 0;
}
