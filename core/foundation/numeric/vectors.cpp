// Highway compiles this file once for each instruction set.
#include "foundation/numeric/vectors.hpp"

#include "foundation/numeric/instruction_sets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "foundation/numeric/vectors.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinfinity::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

// Calls step(load, store) for each vector of a range. Lanes past its end load as zero.
template <class Step>
HWY_INLINE void for_each_vector(std::size_t count, const Step& step) {
  std::size_t j = 0;
  for (; j + lanes <= count; j += lanes) {
    step([j](const double* from) HWY_ATTR { return hn::LoadU(tag, from + j); },
         [j](hn::Vec<Tag> value, double* to) HWY_ATTR { hn::StoreU(value, tag, to + j); });
  }
  if (j == count) return;
#if HWY_TARGET <= HWY_AVX2 && !HWY_IS_ASAN
  const auto mask = hn::FirstN(tag, count - j);
  step([&](const double* from) HWY_ATTR { return hn::MaskedLoad(mask, tag, from + j); },
       [&](hn::Vec<Tag> value, double* to)
           HWY_ATTR { hn::BlendedStore(value, mask, tag, to + j); });
#else
  step(
      [&](const double* from) HWY_ATTR {
        alignas(64) double rest[lanes] = {};  // NOLINT(modernize-avoid-c-arrays)
        for (std::size_t k = j; k < count; ++k) rest[k - j] = from[k];
        return hn::Load(tag, rest);
      },
      [&](hn::Vec<Tag> value, double* to) HWY_ATTR {
        alignas(64) double rest[lanes];  // NOLINT(modernize-avoid-c-arrays)
        hn::Store(value, tag, rest);
        for (std::size_t k = j; k < count; ++k) to[k] = rest[k - j];
      });
#endif
}

[[maybe_unused]] double most(const double* values, std::size_t count) {
  auto found = hn::Zero(tag);
  auto poison = hn::Zero(tag);
  for_each_vector(count, [&](const auto& load, const auto& /*store*/) HWY_ATTR {
    found = hn::Max(found, hn::Abs(load(values)));
    poison = hn::MulAdd(load(values), hn::Zero(tag), poison);
  });
  return hn::GetLane(hn::MaxOfLanes(tag, found)) + hn::GetLane(hn::SumOfLanes(tag, poison));
}

[[maybe_unused]] double sum(const double* values, std::size_t count) {
  auto found = hn::Zero(tag);
  for_each_vector(count, [&](const auto& load, const auto& /*store*/)
                             HWY_ATTR { found = hn::Add(found, hn::Abs(load(values))); });
  return hn::GetLane(hn::SumOfLanes(tag, found));
}

[[maybe_unused]] void add(std::size_t count, double factor, const double* weights, const double* x,
                          double* y) {
  const auto scale = hn::Set(tag, factor);
  for_each_vector(count, [&](const auto& load, const auto& store) HWY_ATTR {
    store(hn::MulAdd(weights != nullptr ? hn::Mul(scale, load(weights)) : scale, load(x), load(y)),
          y);
  });
}

[[maybe_unused]] void raise(std::size_t count, double factor, const double* x, double* maxima) {
  for_each_vector(count, [&](const auto& load, const auto& store) HWY_ATTR {
    store(hn::Max(hn::Abs(hn::Mul(hn::Set(tag, factor), load(x))), load(maxima)), maxima);
  });
}

}  // namespace
}  // namespace spinfinity::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinfinity {

double largest(const double* values, std::size_t count) {
  static const auto kernel = SPINFINITY_FASTEST(most);
  return kernel(values, count);
}

double absolute_sum(const double* values, std::size_t count) {
  static const auto kernel = SPINFINITY_FASTEST(sum);
  return kernel(values, count);
}

void add_scaled(std::size_t count, double factor, const double* weights, const double* x,
                double* y) {
  static const auto kernel = SPINFINITY_FASTEST(add);
  kernel(count, factor, weights, x, y);
}

void raise_maxima(std::size_t count, double factor, const double* x, double* maxima) {
  static const auto kernel = SPINFINITY_FASTEST(raise);
  kernel(count, factor, x, maxima);
}

}  // namespace spinfinity
#endif
