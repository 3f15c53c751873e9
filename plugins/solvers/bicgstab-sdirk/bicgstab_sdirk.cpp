// The paper's solver: matrix-free BiCGStab, preconditioned by a march in time. It asks nothing of
// the coefficients, so it is the one for large operators that do not separate.
#include "solvers/bicgstab-sdirk/iteration.hpp"
#include "solvers/shared/threads.hpp"

namespace spinfinity::solvers {
namespace {

const sdk::Option tolerance{.name = "tolerance",
                            .type = sdk::Type::real,
                            .help = "The relative residual at which the iteration stops",
                            .fallback = "1e-13",
                            .minimum = 0,
                            .maximum = 0.1};
const sdk::Option max_iterations{.name = "max_iterations",
                                 .type = sdk::Type::integer,
                                 .help = "The iterations after which a solve fails",
                                 .fallback = "1000",
                                 .minimum = 1,
                                 .maximum = 1e6};

double seconds_to_iterate(const Grid& grid) {
  constexpr double usual_marches = 60;
  return usual_marches * grid.times *
         (March::stages_per_step * DenseLu::solve_seconds(grid.slice()) +
          2e-10 * grid.slice() * (4 * grid.times + grid.places));
}

class BicgstabSdirk {
 public:
  static sdk::Cost accepts(const sdk::Operator& op) {
    // An iteration can fail, and each refinement repeats it, so a quick direct solve is better.
    constexpr double seconds_for_the_risk = 0.5;
    const Grid grid(op);
    const double stages = March::stage_count(grid);
    const double matrices = stages / March::stages_per_matrix(grid);
    const auto slice = static_cast<double>(grid.slice());
    // Each thread holds one matrix more while it factors.
    const double held = matrices + std::min<double>(matrices, op->threads);
    return {.seconds = seconds_for_the_risk + matrices * DenseLu::factor_seconds(slice) +
                       seconds_to_iterate(grid),
            .bytes = 8 * held * slice * (slice + 16) +
                     8 * stages * (op->term_count * grid.places + grid.times) +
                     8.0 * most_gmres_marches * op.unknowns()};
  }

  explicit BicgstabSdirk(const sdk::Operator& op)
      : op_(op),
        stopping_{tolerance.value().number(),
                  static_cast<std::size_t>(max_iterations.value().integer())},
        tolerance_(stopping_.tolerance),
        system_(op) {}

  // A small residual is no small error, so only a request for a rough answer overrules the option.
  void aim_for(double enough) {
    constexpr double rough = 1e-6;
    stopping_.tolerance = std::max(tolerance_, enough >= rough ? rough : 0);
  }

  sdk::Report solve(double* vectors, std::size_t count) const {
    const std::size_t n = op_.unknowns();
    std::vector<sdk::Report> reports(count);
    const std::size_t threads = threads_worth(op_->threads, count * seconds_to_iterate(Grid(op_)));
    share_out(count, threads, [&](std::size_t k, std::size_t worker) {
      reports[k] = iterate(system_, stopping_, {vectors + k * n, n}, [&](double share) {
        if (worker == 0) op_.progress((k + share) / count);
      });
    });
    sdk::Report worst{0, stopping_.tolerance};
    for (const sdk::Report& report : reports) {
      worst = {std::max(worst.iterations, report.iterations),
               std::max(worst.tolerance, report.tolerance)};
    }
    return worst;
  }

 private:
  sdk::Operator op_;
  Stopping stopping_;
  double tolerance_;
  System system_;
};

}  // namespace
}  // namespace spinfinity::solvers

SPINFINITY_PLUGIN(spinfinity::sdk::solver_plugin<spinfinity::solvers::BicgstabSdirk>(
    {.name = "bicgstab-sdirk",
     .version = "1.0.0",
     .summary = "Matrix-free BiCGStab, preconditioned by an SDIRK march in time",
     .options = {spinfinity::solvers::tolerance, spinfinity::solvers::max_iterations}}))
