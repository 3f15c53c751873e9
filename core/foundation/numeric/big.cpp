#include "foundation/numeric/big.hpp"

#include <cstdlib>
#include <memory>

namespace spinfinity {
namespace {

void* or_throw(void* block) {
  if (block != nullptr) return block;
  // A constant such as pi may be half computed.
  mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  throw std::bad_alloc();
}

// GMP's own allocator is malloc, and aborts if that fails. Ours throws instead. A program that we
// are a part of may have set a third, which stays.
bool throw_when_out_of_memory() noexcept {
  void* (*allocate)(std::size_t) = nullptr;
  void* (*reallocate)(void*, std::size_t, std::size_t) = nullptr;
  void (*release)(void*, std::size_t) = nullptr;
  mp_get_memory_functions(&allocate, &reallocate, &release);
  void* (*standard)(std::size_t) = nullptr;
  mp_set_memory_functions(nullptr, nullptr, nullptr);
  mp_get_memory_functions(&standard, nullptr, nullptr);
  if (allocate == standard) {
    allocate = [](std::size_t size) { return or_throw(std::malloc(size)); };
    reallocate = [](void* block, std::size_t /*old_size*/, std::size_t size) {
      return or_throw(std::realloc(block, size));
    };
  }
  mp_set_memory_functions(allocate, reallocate, release);
  return true;
}

[[maybe_unused]] const bool gmp_throws = throw_when_out_of_memory();

}  // namespace

Big::Big(const std::string& text) : Big(Blank{}) {
  if (mpfr_set_str(value_, text.c_str(), 10, MPFR_RNDN) != 0) mpfr_set_nan(value_);
}

std::string Big::text(int digits) const {
  if (mpfr_nan_p(value_) != 0) return "nan";
  if (mpfr_inf_p(value_) != 0) return mpfr_sgn(value_) < 0 ? "-inf" : "inf";
  if (mpfr_zero_p(value_) != 0) return "0.0";
  mpfr_exp_t exponent = 0;
  const std::unique_ptr<char, void (*)(char*)> figures(
      mpfr_get_str(nullptr, &exponent, 10, digits == 1 ? 2 : digits, value_, MPFR_RNDN),
      mpfr_free_str);
  std::string text = figures.get();
  text.insert(text[0] == '-' ? 2 : 1, ".");
  return exponent == 1 ? text : text + "e" + std::to_string(exponent - 1);
}

}  // namespace spinfinity
