#include "solvers/bicgstab-sdirk/iteration.hpp"

#include <array>
#include <cstdio>

namespace spinfinity::solvers {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// On fine grids BiCGStab wanders, so after this many iterations GMRES takes over.
constexpr std::size_t most_bicgstab_iterations = 30;

std::string rounded(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.2g", number);
  return text.data();
}

class Iteration {
 public:
  Iteration(const System& system, const Stopping& stopping, Vector right_side,
            const std::function<void(double)>& progress)
      : system_(system),
        stopping_(stopping),
        progress_(progress),
        right_side_(std::move(right_side)),
        size_(right_side_.norm()),
        x_(Vector::Zero(right_side_.size())),
        residual_(right_side_) {}

  /// The updated residual drifts from the true one, so each cycle ends by computing that.
  sdk::Report run() {
    bicgstab_cycle();
    update_residual();
    for (double before = HUGE_VAL;; update_residual()) {
      const double reached = residual_.norm() / size_;
      if (reached <= std::max(stopping_.tolerance, std::min(4 * round_off(), worst_round_off))) {
        return {iterations(), std::max(stopping_.tolerance, reached)};
      }
      if (marches_left() == 0) fail(reached, "raise solver.max_iterations, or take");
      if (reached > before / 2) fail(reached, "it stagnates, so the system may be singular; take");
      before = reached;
      gmres_cycle();
    }
  }

  [[nodiscard]] const Vector& solution() const { return x_; }

 private:
  /// A solution so large that its round-off exceeds this is a sign of a singular system.
  static constexpr double worst_round_off = 1e-6;

  /// The relative residual that rounding the solution leaves, since each row has unit weight.
  [[nodiscard]] double round_off() const { return epsilon * x_.norm() / size_; }

  /// An iteration of BiCGStab has two marches.
  [[nodiscard]] std::size_t iterations() const { return (marches_ + 1) / 2; }
  [[nodiscard]] std::size_t marches_left() const { return 2 * stopping_.max_iterations - marches_; }

  /// Whether to go on from a residual of this norm.
  [[nodiscard]] bool unconverged(double residual) const {
    const double reached = residual / size_;
    const double aim =
        std::max({stopping_.tolerance, std::min(round_off() / 4, worst_round_off), epsilon});
    progress_(reached < 1 ? std::log(std::max(reached, aim)) / std::log(aim) : 0);
    return reached > aim && std::isfinite(reached) && marches_left() > 0;
  }

  /// A solution that is worse than none is dropped.
  void update_residual() {
    system_.apply(x_, residual_);
    residual_ = right_side_ - residual_;
    if (residual_.norm() < size_) return;
    residual_ = right_side_;
    x_.setZero();
  }

  void gmres_cycle() {
    Gmres gmres(system_, residual_);
    // Below this, the cycle's own round-off hides any gain.
    const double floor = 1e-12 * residual_.norm();
    for (bool more = true; more && gmres.marches() < most_gmres_marches;) {
      ++marches_;
      const double residual = gmres.extend();
      more = unconverged(residual) && residual > floor;
    }
    x_ += gmres.correction();
  }

  /// Takes a step along the preconditioned `direction`, of the length that `length` gives for its
  /// image. Returns 0 if the recurrence has broken down.
  template <class Length>
  double advance(const Vector& direction, Vector& image, const Length& length) {
    ++marches_;
    system_.precondition(direction, step_, scratch_);
    system_.apply(step_, image);
    const double factor = length();
    if (!std::isnormal(factor)) return 0;
    x_ += factor * step_;
    residual_ -= factor * image;
    return factor;
  }

  void bicgstab_cycle() {
    const Vector shadow = residual_;
    Vector direction = residual_;
    Vector image(x_.size());
    Vector second_image(x_.size());
    step_.resize(x_.size());
    double rho = shadow.dot(residual_);
    while (iterations() < most_bicgstab_iterations) {
      const double alpha = advance(direction, image, [&] { return rho / shadow.dot(image); });
      if (alpha == 0 || !unconverged(residual_.norm())) return;
      const double omega = advance(residual_, second_image, [&] {
        return second_image.dot(residual_) / second_image.squaredNorm();
      });
      if (omega == 0 || !unconverged(residual_.norm())) return;
      const double previous = std::exchange(rho, shadow.dot(residual_));
      const double beta = rho / previous * alpha / omega;
      direction = residual_ + beta * (direction - omega * image);
    }
  }

  [[noreturn]] void fail(double reached, const std::string& advice) const {
    sdk::fail_numerically("the iteration did not converge: after " + std::to_string(iterations()) +
                          (iterations() == 1 ? " iteration" : " iterations") +
                          " the relative residual is " + rounded(reached) +
                          ", above the tolerance " + rounded(stopping_.tolerance) + "; " + advice +
                          " a direct solver");
  }

  const System& system_;
  const Stopping& stopping_;
  const std::function<void(double)>& progress_;
  Vector right_side_;
  double size_;
  Vector x_, residual_, step_;
  Buffer scratch_;
  std::size_t marches_ = 0;
};

}  // namespace

sdk::Report iterate(const System& system, const Stopping& stopping, std::span<double> vector,
                    const std::function<void(double)>& progress) {
  auto given = Vector::Map(vector.data(), vector.size());
  if (!given.allFinite()) sdk::fail_numerically("the right side is not finite");
  Vector right_side = given;
  system.weigh(right_side);
  const double largest = right_side.lpNorm<Eigen::Infinity>();
  if (largest == 0) return {0, stopping.tolerance};
  // Squares must neither overflow nor underflow.
  const double scale = normaliser(largest);
  right_side *= scale;
  Iteration iteration(system, stopping, std::move(right_side), progress);
  const sdk::Report report = iteration.run();
  given = iteration.solution() / scale;
  return report;
}

}  // namespace spinfinity::solvers
