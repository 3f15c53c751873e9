#include "engine/spectrum/convergence.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// A value that the last grids leave open by more than this share of its gap is no eigenvalue.
constexpr double certain_share = 1e-4;
constexpr double stalled_ratio = 0.7;
// Long double's rounding beside that of double, with a margin.
constexpr double gain_of_extended = 1e-2;
// Errors are doubles, and these bits keep them in range.
constexpr long most_mode_bits = 980, bits_for_a_grid = 8, bits_for_a_stall = 64;

long bits_for(double error) {
  return working_bits(4 - static_cast<int>(std::log10(std::min(error, 1e-14))));
}

// The p for which changes between n^-p on three grids have that ratio.
double power_of_convergence(const std::array<double, 3>& n, double ratio) {
  double power = 64;
  while (power > 0.5 &&
         (1 - std::pow(n[1] / n[2], power)) < ratio * (std::pow(n[1] / n[0], power) - 1))
    power /= 1.1;
  return power;
}

// Two grids share the rounding of their common entries, so the last ones differ in precision too.
class Convergence {
 public:
  Convergence(SeparatedPencils& pencils, const ModeGoal& goal, const Monitor& monitor, double size)
      : pencils_(pencils),
        goal_(goal),
        monitor_(monitor),
        size_(std::max(size, goal.gap / 100)),
        wanted_(goal.error * size_),
        bits_(bits_for(goal.error)) {}

  /// `is_raised` if the pair comes from less precision.
  template <class Real>
  std::optional<Mode> refine(Eigenpair<Real> pair, bool is_raised) {
    Eigenpair<Real> before;
    double error = HUGE_VAL;
    for (bool is_first = true; grids_ < goal_.most_grids && !is_costly_; is_first = false) {
      const PrecisionScope scope(bits_ = std::min(bits_ + bits_for_a_grid, most_mode_bits));
      before = std::exchange(pair, pair.template as<Real>());
      if (grids_++ > 0) pair.n = finer(pair);
      const std::optional<Polished> found = polish_pair(
          pencils_, pair,
          {std::max(wanted_ / 100, 4 * epsilon<Real>() * size_), goal_.gap, goal_.known, monitor_});
      if (!found) return std::nullopt;
      const double change = std::abs((pair.value - before.value).rounded()) + found->uncertainty;
      const double ratio = grids_ > 2 ? change / change_ : 0;
      const double tail = worst_tail(pair);
      change_ = change;
      if (is_first && is_raised) noise_ = is_big<Real> ? 0 : gain_of_extended * change;
      const bool is_settled =
          tail < 1e-14 * change / size_ || change < 100 * epsilon<Real>() * size_;
      note_rate(std::ranges::max(pair.n), is_settled ? std::nullopt : std::optional(ratio));
      error =
          grids_ > 1 ? 2 * change * slowness(power_) + noise_ + epsilon<Real>() * size_ : HUGE_VAL;
      spdlog::debug("at n = {}, {} bits: ({}, {}), change {:.1e}, tail {:.1e}",
                    std::ranges::max(pair.n), precision_bits<Real>(), pair.value.rounded().real(),
                    pair.value.rounded().imag(), change, tail);
      const bool is_checked = is_raised || is_big<Real>;
      if (is_checked && error <= wanted_) break;
      is_costly_ = std::ranges::max(pair.n) >= limits::resolution ||
                   found->work * cost_of<Real>() > goal_.most_work;
      const bool is_noisy = ratio > stalled_ratio &&
                            (tail < 1e3 * epsilon<Real>() || found->uncertainty > change / 4);
      if (ratio > stalled_ratio && change > certain_share * goal_.gap && ++stalls_ > 1)
        return std::nullopt;
      const bool is_ready = (tail < 1e-14 && change < (grids_ == 1 ? 1e-7 : 1e-10) * size_) ||
                            error <= std::max(wanted_, 1e-13 * size_);
      if constexpr (is_big<Real>) {
        if (is_noisy) bits_ += bits_for_a_stall;
      } else if ((is_noisy || noise_ > wanted_ / 4 || (!is_checked && is_ready)) && !is_costly_ &&
                 grids_ < goal_.most_grids) {
        if (std::is_same_v<Real, double> && goal_.error > 1e-16)
          return refine(pair.template as<long double>(), true);
        return refine(pair.template as<Big>(), true);
      }
    }
    if (!(error < certain_share * goal_.gap)) return std::nullopt;
    const PrecisionScope scope(bits_);
    return Mode{pair.template as<Big>(), before.template as<Big>(), error, size_,
                slowness(power_ / 2)};
  }

 private:
  // Rounding can make one step look quick, so the slower of the last two counts.
  void note_rate(int degree, std::optional<double> ratio) {
    degrees_ = {degrees_[1], degrees_[2], static_cast<double>(degree)};
    const double own = ratio && grids_ > 2 ? power_of_convergence(degrees_, *ratio) : HUGE_VAL;
    power_ = !ratio ? HUGE_VAL : grids_ > 2 ? std::min(own, last_power_) : 1;
    last_power_ = own;
  }

  // The error over the last change, if it falls as n to minus that power.
  [[nodiscard]] double slowness(double power) const {
    return std::max(1.0, 1 / (std::pow(std::max(degrees_[2] / degrees_[1], 1.01), power) - 1));
  }

  template <class Real>
  [[nodiscard]] double cost_of() const {
    return is_big<Real>                   ? 20 + static_cast<double>(bits_) / 5
           : std::is_same_v<Real, double> ? 1
                                          : 4;
  }

  template <class Real>
  static double tail_along(const Eigenpair<Real>& pair, std::size_t axis) {
    return std::max(pair.u.tail(axis), pair.v.tail(axis));
  }

  template <class Real>
  static double worst_tail(const Eigenpair<Real>& pair) {
    double worst = 0;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      worst = std::max(worst, tail_along(pair, axis));
    return worst;
  }

  template <class Real>
  [[nodiscard]] Resolution finer(const Eigenpair<Real>& pair) const {
    Resolution n = pair.n;
    const double worst = worst_tail(pair);
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (n[axis] == 0) continue;
      const double tail = tail_along(pair, axis);
      const bool is_resolved =
          tail < goal_.error / 100 && (tail < worst || grids_ == 2 || change_ < 30 * wanted_);
      n[axis] = finer_degree(is_resolved ? n[axis] : finer_degree(n[axis]));
    }
    return n;
  }

  SeparatedPencils& pencils_;
  const ModeGoal& goal_;
  const Monitor& monitor_;
  double size_, wanted_, change_ = HUGE_VAL, noise_ = 0, power_ = HUGE_VAL, last_power_ = HUGE_VAL;
  /// Of the last three grids.
  std::array<double, 3> degrees_{};
  long bits_;
  int grids_ = 0, stalls_ = 0;
  bool is_costly_ = false;
};

}  // namespace

int finer_degree(int n) { return std::min(n + 2 + n / 7, limits::resolution); }

std::optional<Mode> converge(SeparatedPencils& pencils, const Eigenpair<double>& guess,
                             const ModeGoal& goal, const Monitor& monitor) {
  Convergence convergence(pencils, goal, monitor, std::abs(guess.value.rounded()));
  std::optional<Mode> mode = goal.first == Arithmetic::plain ? convergence.refine(guess, false)
                             : goal.first == Arithmetic::extended
                                 ? convergence.refine(guess.as<long double>(), false)
                                 : convergence.refine(guess.as<Big>(), false);
  return mode && passes_checks(pencils, mode->pair.as<double>()) ? mode : std::nullopt;
}

std::optional<Mode> on_given_grid(SeparatedPencils& pencils, Mode mode, const Resolution& n,
                                  const ModeGoal& goal, const Monitor& monitor) {
  const PrecisionScope scope(bits_for(goal.error));
  mode.other = mode.pair;
  const auto polish = [&](auto pair) {
    pair.n = n;
    const bool is_found =
        polish_pair(pencils, pair, {mode.error / 100, goal.gap / 2, goal.known, monitor})
            .has_value();
    mode.pair = pair.template as<Big>();
    return is_found;
  };
  if (!(goal.error > 1e-16 ? polish(mode.other.as<long double>()) : polish(mode.other)))
    return std::nullopt;
  mode.error += 1.1 * std::abs((mode.pair.value - mode.other.value).rounded());
  return mode;
}

}  // namespace spinfinity
