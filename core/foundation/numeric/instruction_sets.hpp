// For the files that Highway compiles once for each instruction set. Its own dispatch needs its
// shared library, whose start-up takes longer than a small run.
#pragma once

// Only the sets that are chosen below. On Arm that is NEON: SVE's vectors cannot be array elements.
#ifdef __x86_64__
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | (HWY_AVX3 - 1))
#else
#define HWY_DISABLED_TARGETS (HWY_NEON - 1)
#define HWY_COMPILE_ONLY_STATIC
#endif
#include <hwy/detect_targets.h>

// NOLINTBEGIN(bugprone-macro-parentheses)
#if HWY_TARGETS & HWY_AVX3
#define SPINFINITY_IF_AVX3(name)                                                   \
  __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&       \
          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") \
      ? &N_AVX3::name                                                              \
      :
#else
#define SPINFINITY_IF_AVX3(name)
#endif

#if HWY_TARGETS & HWY_AVX2
#define SPINFINITY_IF_AVX2(name)                                     \
  __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && \
          __builtin_cpu_supports("bmi2")                             \
      ? &N_AVX2::name                                                \
      :
#else
#define SPINFINITY_IF_AVX2(name)
#endif
// NOLINTEND(bugprone-macro-parentheses)

/// The address of the fastest version of a function that this processor can run.
#define SPINFINITY_FASTEST(name) \
  (SPINFINITY_IF_AVX3(name) SPINFINITY_IF_AVX2(name) & HWY_STATIC_DISPATCH(name))
