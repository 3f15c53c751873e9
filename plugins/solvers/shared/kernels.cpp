// Highway compiles this file once for each instruction set.
#include "solvers/shared/kernels.hpp"

#include <array>
#include <cmath>

// Only the sets that are chosen below. On Arm that is NEON: SVE's vectors cannot be array elements.
#ifdef __x86_64__
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | (HWY_AVX3 - 1))
#else
#define HWY_DISABLED_TARGETS (HWY_NEON - 1)
#define HWY_COMPILE_ONLY_STATIC
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/shared/kernels.cpp"
#include <hwy/foreach_target.h>
// This one must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinfinity::solvers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, lanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t width = hn::MaxLanes(tag);

#define SPF_UNROLL _Pragma("GCC unroll 24")

#include "solvers/shared/band_kernels.hpp"
#include "solvers/shared/dense_kernels.hpp"
#include "solvers/shared/pencil_kernels.hpp"

constexpr Kernels table{
    width,        add_multiple,      subtract_scaled_rows, combine_rows,     largest,
    raise_maxima, scale_and_sum,     product<false>,       subtract_product, subtract_image,
    eliminate,    subtract_weighted, multiply_complex,     invert_columns,   join_products,
    reflect_rows, factor_band,       solve_band<2>,        solve_band<lanes>};

}  // namespace
}  // namespace spinfinity::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinfinity::solvers {

// Highway's own dispatch needs its shared library, which takes longer to load than a solve does.
std::vector<const Kernels*> supported_kernels() {
  std::vector<const Kernels*> supported;
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    supported.push_back(&N_AVX3::table);
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi2")) {
    supported.push_back(&N_AVX2::table);
  }
#endif
  supported.push_back(&HWY_STATIC_DISPATCH(table));
  return supported;
}

}  // namespace spinfinity::solvers
#endif
