// Highway compiles this file once for each instruction set.
#include "foundation/numeric/multiply.hpp"

#include <algorithm>
#include <array>

#include "foundation/numeric/instruction_sets.hpp"
#include "foundation/numeric/multiply_vector.hpp"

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
// As many sums as the registers hold.
constexpr std::size_t tall = 6, wide = lanes == 8 ? 4 : 2;
constexpr std::size_t width = wide * lanes;
constexpr std::size_t depth = 128;

// A b of so many numbers stays in the cache, and is read in place.
constexpr std::size_t small = 12'000;

// The first `count` numbers, with no read beyond them.
HWY_INLINE hn::Vec<Tag> load_first(const double* from, std::size_t count) {
  const Tag tag;
#if HWY_TARGET <= HWY_AVX2 && !HWY_IS_ASAN
  return hn::MaskedLoad(hn::FirstN(tag, count), tag, from);
#else
  if (count >= lanes) return hn::LoadU(tag, from);
  alignas(64) std::array<double, lanes> part{};
  for (std::size_t j = 0; j < count; ++j) part[j] = from[j];
  return hn::Load(tag, part.data());
#endif
}

// A part of c = a b that is at most `width` columns wide.
struct Strip {
  std::size_t k, columns;
  const double* b;
  std::size_t lda, ldb, ldc;
  bool accumulate;
};

template <std::size_t Rows, std::size_t Vectors>
HWY_NOINLINE void tile(const Strip strip, const double* a, double* c) {
  const Tag tag;
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): std::array would lose the vector type's attributes.
  hn::Vec<Tag> sums[Rows * Vectors];
#pragma GCC unroll 24
  for (auto& sum : sums) sum = hn::Zero(tag);
  const std::size_t rest = strip.columns - (Vectors - 1) * lanes;
  for (std::size_t p = 0; p < strip.k; ++p) {
    const double* row = strip.b + p * strip.ldb;
    const auto last = load_first(row + (Vectors - 1) * lanes, rest);
#pragma GCC unroll 24
    for (std::size_t t = 0; t < Rows * Vectors; ++t) {
      const auto of_b =
          t % Vectors + 1 < Vectors ? hn::LoadU(tag, row + t % Vectors * lanes) : last;
      sums[t] = hn::MulAdd(hn::Set(tag, a[t / Vectors * strip.lda + p]), of_b, sums[t]);
    }
  }
#pragma GCC unroll 24
  for (std::size_t t = 0; t < Rows * Vectors; ++t) {
    double* to = c + t / Vectors * strip.ldc + t % Vectors * lanes;
    if (t % Vectors + 1 < Vectors || rest == lanes) {
      hn::StoreU(strip.accumulate ? hn::Add(sums[t], hn::LoadU(tag, to)) : sums[t], tag, to);
    } else {
      hn::BlendedStore(strip.accumulate ? hn::Add(sums[t], load_first(to, rest)) : sums[t],
                       hn::FirstN(tag, rest), tag, to);
    }
  }
}

template <std::size_t Vectors>
void tiles(const Strip& strip, std::size_t m, const double* a, double* c) {
  if constexpr (Vectors > 1) {
    if (strip.columns <= (Vectors - 1) * lanes) return tiles<Vectors - 1>(strip, m, a, c);
  }
  std::size_t i = 0;
  for (; i + tall <= m; i += tall) tile<tall, Vectors>(strip, a + i * strip.lda, c + i * strip.ldc);
  for (; i + 3 <= m; i += 3) tile<3, Vectors>(strip, a + i * strip.lda, c + i * strip.ldc);
  for (; i + 2 <= m; i += 2) tile<2, Vectors>(strip, a + i * strip.lda, c + i * strip.ldc);
  if (i < m) tile<1, Vectors>(strip, a + i * strip.lda, c + i * strip.ldc);
}

[[maybe_unused]] void product(std::size_t m, std::size_t n, std::size_t k, const double* a,
                              std::size_t lda, const double* b, std::size_t ldb, double* c,
                              std::size_t ldc) {
  const Tag tag;
  alignas(64) std::array<double, depth * width> panel;  // NOLINT(*-member-init): packed below.
  for (std::size_t p0 = 0; p0 == 0 || p0 < k; p0 += depth) {
    for (std::size_t j = 0; j < n; j += width) {
      Strip strip{
          std::min(depth, k - p0), std::min(width, n - j), b + p0 * ldb + j, lda, ldb, ldc, p0 > 0};
      if (m > tall && k * ldb > small) {
        for (std::size_t p = 0; p < strip.k; ++p) {
          for (std::size_t q = 0; q < strip.columns; q += lanes) {
            hn::Store(load_first(strip.b + p * ldb + q, std::min(lanes, strip.columns - q)), tag,
                      &panel[p * width + q]);
          }
        }
        strip.b = panel.data();
        strip.ldb = width;
      }
      tiles<wide>(strip, m, a + p0, c + j);
    }
  }
}

}  // namespace
}  // namespace spinfinity::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinfinity {

void multiply_strided(std::size_t m, std::size_t n, std::size_t k, const double* a, std::size_t lda,
                      const double* b, std::size_t ldb, double* c, std::size_t ldc) {
  if (n == 1 && ldb == 1 && ldc == 1) return matrix_times_vector(m, k, a, lda, b, c);
  if (m == 1 && n < 8) return vector_times_matrix(n, k, a, b, ldb, c);
  static const auto product = SPINFINITY_FASTEST(product);
  product(m, n, k, a, lda, b, ldb, c, ldc);
}

}  // namespace spinfinity
#endif
