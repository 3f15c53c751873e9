// The order in which eigenvalues are listed.
#pragma once

#include <algorithm>
#include <complex>
#include <optional>
#include <vector>

namespace spinfinity {

struct Uncertain {
  std::complex<double> value;
  double error;
};

struct EigenvalueOrder {
  std::optional<std::complex<double>> near;
  bool is_evolution;
  /// Each value stands for its conjugate too.
  bool is_real;

  [[nodiscard]] double rank(std::complex<double> value) const {
    if (!near) return is_evolution ? -value.real() : std::abs(value);
    return std::min(std::abs(value - *near),
                    is_real ? std::abs(std::conj(value) - *near) : HUGE_VAL);
  }

  [[nodiscard]] bool is_surely_before(const Uncertain& a, const Uncertain& b) const {
    return rank(b.value) - rank(a.value) > margin(a, b);
  }

  /// A tie goes by the size of the imaginary part, then by its sign, and then by the real part.
  [[nodiscard]] bool precedes(const Uncertain& a, const Uncertain& b) const {
    for (const double lead :
         {rank(b.value) - rank(a.value), std::abs(b.value.imag()) - std::abs(a.value.imag()),
          b.value.imag() - a.value.imag(), a.value.real() - b.value.real()}) {
      if (std::abs(lead) > margin(a, b)) return lead > 0;
    }
    return false;
  }

  /// Ties within errors need not be transitive, which an insertion sort can bear.
  template <class Item>
  void sort(std::vector<Item>& items) const {
    std::ranges::stable_sort(items, {}, [&](const Item& item) { return rank(item.value); });
    for (std::size_t k = 1; k < items.size(); ++k) {
      for (std::size_t j = k; j > 0 && precedes(items[j], items[j - 1]); --j)
        std::swap(items[j], items[j - 1]);
    }
  }

  static double margin(const Uncertain& a, const Uncertain& b) {
    return a.error + b.error + 1e-15 * (std::abs(a.value) + std::abs(b.value));
  }
};

}  // namespace spinfinity
