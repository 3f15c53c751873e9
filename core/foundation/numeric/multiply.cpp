// Highway compiles this file once for each instruction set.
#include "foundation/numeric/multiply.hpp"

#include <algorithm>
#include <array>

#include "foundation/numeric/multiply_vector.hpp"

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "foundation/numeric/multiply.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinfinity::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
constexpr std::size_t lanes = hn::MaxLanes(Tag{});
constexpr std::size_t width = 2 * lanes;
constexpr std::size_t tall = 6;
constexpr std::size_t depth = 128;

// Rows x width entries of c, from a packed panel of b.
template <std::size_t Rows>
void tile(std::size_t k, const double* a, std::size_t lda, const double* panel, double* c,
          std::size_t ldc, std::size_t columns, bool accumulate) {
  const Tag tag;
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): std::array would lose the vector type's attributes.
  hn::Vec<Tag> left[Rows], right[Rows];
#pragma GCC unroll 8
  for (std::size_t r = 0; r < Rows; ++r) left[r] = right[r] = hn::Zero(tag);
  for (std::size_t p = 0; p < k; ++p) {
    const auto first = hn::Load(tag, panel + p * width);
    const auto second = hn::Load(tag, panel + p * width + lanes);
#pragma GCC unroll 8
    for (std::size_t r = 0; r < Rows; ++r) {
      const auto factor = hn::Set(tag, a[r * lda + p]);
      left[r] = hn::MulAdd(factor, first, left[r]);
      right[r] = hn::MulAdd(factor, second, right[r]);
    }
  }
#pragma GCC unroll 8
  for (std::size_t r = 0; r < Rows; ++r) {
    double* row = c + r * ldc;
    if (columns == width) {
      if (accumulate) {
        left[r] = hn::Add(left[r], hn::LoadU(tag, row));
        right[r] = hn::Add(right[r], hn::LoadU(tag, row + lanes));
      }
      hn::StoreU(left[r], tag, row);
      hn::StoreU(right[r], tag, row + lanes);
    } else {
      alignas(64) std::array<double, width> sums;  // NOLINT(*-member-init): stored to at once.
      hn::Store(left[r], tag, sums.data());
      hn::Store(right[r], tag, sums.data() + lanes);
      std::size_t j = 0;
      if (columns >= lanes) {
        hn::StoreU(accumulate ? hn::Add(left[r], hn::LoadU(tag, row)) : left[r], tag, row);
        j = lanes;
      }
      for (; j < columns; ++j) row[j] = accumulate ? row[j] + sums[j] : sums[j];
    }
  }
}

[[maybe_unused]] void product(std::size_t m, std::size_t n, std::size_t k, const double* a,
                              std::size_t lda, const double* b, std::size_t ldb, double* c,
                              std::size_t ldc) {
  const Tag tag;
  alignas(64) std::array<double, depth * width> panel;  // NOLINT(*-member-init): packed below.
  for (std::size_t p0 = 0; p0 == 0 || p0 < k; p0 += depth) {
    const std::size_t inner = std::min(depth, k - p0);
    for (std::size_t j = 0; j < n; j += width) {
      const std::size_t columns = std::min(width, n - j);
      for (std::size_t p = 0; p < inner; ++p) {
        const double* from = b + (p0 + p) * ldb + j;
        double* to = panel.data() + p * width;
        // Lanes past the last column are never stored, so they may hold the next row's entries.
        if ((p0 + p) * ldb + j + width <= (k - 1) * ldb + n && (ldb == n || columns == width)) {
          hn::Store(hn::LoadU(tag, from), tag, to);
          hn::Store(hn::LoadU(tag, from + lanes), tag, to + lanes);
        } else {
          std::fill(std::copy_n(from, columns, to), to + width, 0.0);
        }
      }
      std::size_t i = 0;
      for (; i + tall <= m; i += tall) {
        tile<tall>(inner, a + i * lda + p0, lda, panel.data(), c + i * ldc + j, ldc, columns,
                   p0 > 0);
      }
      for (; i + 2 <= m; i += 2) {
        tile<2>(inner, a + i * lda + p0, lda, panel.data(), c + i * ldc + j, ldc, columns, p0 > 0);
      }
      if (i < m) {
        tile<1>(inner, a + i * lda + p0, lda, panel.data(), c + i * ldc + j, ldc, columns, p0 > 0);
      }
    }
  }
}

}  // namespace
}  // namespace spinfinity::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinfinity {
namespace {

// Highway's own dispatch needs its shared library, whose start-up takes longer than a small run.
auto best_product() {
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    return &N_AVX3::product;
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi2")) {
    return &N_AVX2::product;
  }
#endif
  return &HWY_STATIC_DISPATCH(product);
}

}  // namespace

void multiply_strided(std::size_t m, std::size_t n, std::size_t k, const double* a, std::size_t lda,
                      const double* b, std::size_t ldb, double* c, std::size_t ldc) {
  if (n == 1 && ldb == 1 && ldc == 1) return matrix_times_vector(m, k, a, lda, b, c);
  if (m == 1) return vector_times_matrix(n, k, a, b, ldb, c);
  static const auto product = best_product();
  product(m, n, k, a, lda, b, ldb, c, ldc);
}

}  // namespace spinfinity
#endif
