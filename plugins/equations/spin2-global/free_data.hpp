// What the two free functions must be like on the axis and toward spatial infinity.
#pragma once

#include <algorithm>

#include "equations/spin_system.hpp"

namespace global {

using namespace spin;

/// One of them, as a function of rho at t = 0, where r/length = cot(rho).
class FreeData {
 public:
  FreeData(Problem& problem, const std::string& name, Expr value, const Coordinate& rho)
      : problem_(problem), key_("data." + name), value_(value), rho_(rho) {}

  /// It must be r^power times an even function.
  void require_regular(int power, double size) {
    constexpr int checked_orders = 6;
    // Less than this is the tail of a pulse that lies off the axis, and no mistake.
    constexpr double mistake = 1e-6;
    const std::string rule = "the data are not regular on the axis: expected " +
                             (power == 0 ? "" : "r^" + std::to_string(power) + " times ") +
                             "a smooth, even function of r";
    const std::vector<Expr> series = taylor(value_, rho_, pi() / 2, -1, power + checked_orders + 1);
    if (std::ssize(series) < power + 2)
      problem_.refuse(key_.c_str(), rule + ", but they have no power series there");
    double worst = 0;
    int order = 0;
    for (int k = 0; k + 1 < std::ssize(series); ++k) {
      // A term is judged at the distance over which a multipole changes.
      const double term = abs(series[k]).approximate() * std::pow(2.0 * power + 8, -k);
      if ((k >= power && (k - power) % 2 == 0) || term <= worst) continue;
      if (worst <= mistake * size) order = k;
      worst = term;
    }
    const std::string finding = rule + ", but they have a term r^" + std::to_string(order);
    if (worst > mistake * size) problem_.refuse(key_.c_str(), finding);
    if (worst > std::pow(10.0, -target_digits()) * size) {
      problem_.warn(key_.c_str(), finding + ". It is small, but limits the accuracy");
    } else if (std::ssize(series) < power + checked_orders) {
      problem_.warn(key_.c_str(), rule + ", and these are rough there, which limits the accuracy");
    }
  }

  /// The limit of (r/length)^power times it.
  Expr require_decay(int power) {
    const std::vector<Expr> series = taylor(value_ / pow(tan(rho_), power), rho_, 0, 1, 4);
    const std::string product = "r^" + std::to_string(power) + " times them";
    if (series.empty()) {
      problem_.refuse(key_.c_str(),
                      "the data decay too slowly: " + product + " must have a limit at infinity");
    }
    if (series.size() < 4) {
      problem_.warn(key_.c_str(), "the data do not decay smoothly: " + product +
                                      " has no power series in 1/r, which limits the accuracy");
    }
    return series[0];
  }

  /// The largest of some samples.
  [[nodiscard]] double size() const {
    constexpr int samples = 41;
    double most = 0;
    for (int k = 1; k < samples; ++k)
      most = std::fmax(
          most, abs(precisely(substitute(value_, rho_, pi() * k / (2 * samples)))).approximate());
    return most;
  }

 private:
  Problem& problem_;
  std::string key_;
  Expr value_, rho_;
};

}  // namespace global
