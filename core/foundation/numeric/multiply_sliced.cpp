#include <algorithm>
#include <bit>
#include <climits>
#include <memory>

#include "foundation/numeric/multiply.hpp"
#include "foundation/numeric/multiply_vector.hpp"
#include "foundation/numeric/real.hpp"

namespace spinfinity {
namespace {

static_assert(GMP_NUMB_BITS == 64);

// The most bits that two factors may have if a sum of `terms` products is to be exact in double.
int slice_bits(std::size_t terms) { return (53 - static_cast<int>(std::bit_width(terms))) / 2; }

// A long double as a sum of two doubles.
void split(const long double* values, std::size_t count, double* rounded, double* rest) {
  for (std::size_t j = 0; j < count; ++j) {
    rounded[j] = static_cast<double>(values[j]);
    rest[j] = static_cast<double>(values[j] - rounded[j]);
  }
}

// Adding and subtracting this rounds a number below `most` to `bits` bits of `most`.
double rounder(double most, int bits) {
  constexpr std::uint64_t exponent_bits = 0x7FFULL << 52U;
  const auto power = std::bit_cast<double>(std::bit_cast<std::uint64_t>(most) & exponent_bits);
  const double shift = power * static_cast<double>(3ULL << (52 - bits));
  // So close to overflow, the number stays whole.
  return shift < 1e307 ? shift : 0;
}

// Rounds `high` by a rounder, and adds what that takes off to `low`.
void move_low_bits(double shift, double& high, double& low) {
  const double kept = (high + shift) - shift;
  low += high - kept;
  high = kept;
}

constexpr long all_zero = LONG_MIN / 4;
constexpr long not_finite = LONG_MAX / 4;

long top_exponent(const Big* values, std::size_t count, std::size_t stride) {
  long top = all_zero;
  for (std::size_t i = 0; i < count; ++i) {
    const mpfr_srcptr x = values[i * stride].get();
    if (mpfr_number_p(x) == 0) return not_finite;
    if (mpfr_zero_p(x) == 0) top = std::max<long>(top, mpfr_get_exp(x));
  }
  return top;
}

// Writes the digits of x / 2^top in base 2^bits, the leading one first.
void slice(const Big& number, long top, int bits, std::size_t count, double* digits,
           std::ptrdiff_t stride) {
  const mpfr_srcptr x = number.get();
  if (mpfr_regular_p(x) == 0 || top == not_finite) return;
  const auto* limbs = static_cast<const mp_limb_t*>(mpfr_custom_get_significand(x));
  const long size = (mpfr_get_prec(x) + 63) / 64;
  const auto limb = [&](long index) { return index >= 0 && index < size ? limbs[index] : 0; };
  const double sign = mpfr_signbit(x) != 0 ? -1 : 1;
  long lowest = 64 * size + (top - mpfr_get_exp(x));
  for (std::size_t d = 0; d < count; ++d, digits += stride) {
    lowest -= bits;
    const auto shift = static_cast<unsigned>(lowest & 63);
    mp_limb_t window = limb(lowest >> 6) >> shift;
    if (shift > 0) window |= limb((lowest >> 6) + 1) << (64 - shift);
    *digits = sign * static_cast<double>(static_cast<long>(window & ((1UL << bits) - 1)));
  }
}

// Packs sign * sum of digits[d] 2^(bits (count - 1 - d)); false if that is negative.
bool pack(const double* digits, std::size_t stride, std::size_t count, int bits, long sign,
          std::vector<mp_limb_t>& limbs) {
  std::fill(limbs.begin(), limbs.end(), 0);
  long carry = 0;
  std::size_t position = 0;
  for (std::size_t d = count; d-- > 0; position += bits) {
    carry += sign * static_cast<long>(digits[d * stride]);
    if (d == 0 && carry < 0) return false;
    const auto digit = static_cast<mp_limb_t>(d == 0 ? carry : carry & ((1L << bits) - 1));
    carry >>= bits;
    limbs[position / 64] |= digit << (position % 64);
    if (position % 64 > 0) limbs[position / 64 + 1] |= digit >> (64 - position % 64);
  }
  return true;
}

void join(const double* digits, std::size_t stride, std::size_t count, int bits, long exponent,
          std::vector<mp_limb_t>& limbs, Big& result) {
  const bool positive = pack(digits, stride, count, bits, 1, limbs);
  if (!positive) pack(digits, stride, count, bits, -1, limbs);
  int size = static_cast<int>(limbs.size());
  while (size > 0 && limbs[size - 1] == 0) --size;
  const mpz_t whole = MPZ_ROINIT_N(limbs.data(), positive ? size : -size);
  mpfr_set_z_2exp(result.get(), whole, size > 0 ? exponent : 0, MPFR_RNDN);
}

}  // namespace

void multiply(std::size_t m, std::size_t n, std::size_t k, const long double* a,
              const long double* b, long double* c) {
  if (n == 1) return matrix_times_vector(m, k, a, k, b, c);
  if (m == 1) return vector_times_matrix(n, k, a, b, n, c);
  const int bits = slice_bits(k);
  // a b = a_high b_high, which is exact, + [a_high a_low] [b_low; b], which is small.
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): a vector would clear it first.
  const auto memory = std::make_unique_for_overwrite<double[]>(2 * m * k + 3 * k * n + 2 * m * n);
  double* const left = memory.get();
  double* const right = left + 2 * m * k;
  double* const sums = right + 3 * k * n;
  for (std::size_t i = 0; i < m; ++i) {
    double* const row = left + i * 2 * k;
    split(a + i * k, k, row, row + k);
    const double shift = rounder(largest(row, k), bits);
    for (std::size_t p = 0; p < k; ++p) move_low_bits(shift, row[p], row[k + p]);
  }
  split(b, k * n, right, right + k * n);
  std::copy_n(right, k * n, right + 2 * k * n);
  std::fill_n(sums, n, 0.0);
  for (std::size_t p = 0; p < k; ++p) raise_maxima(n, 1, right + p * n, sums);
  for (std::size_t j = 0; j < n; ++j) sums[j] = rounder(sums[j], bits);
  for (std::size_t p = 0; p < k; ++p) {
    for (std::size_t j = 0; j < n; ++j)
      move_low_bits(sums[j], right[p * n + j], right[(k + p) * n + j]);
  }
  multiply_strided(m, n, k, left, 2 * k, right, n, sums, n);
  multiply_strided(m, n, 2 * k, left, 2 * k, right + k * n, n, sums + m * n, n);
  for (std::size_t i = 0; i < m * n; ++i)
    c[i] = static_cast<long double>(sums[i]) + sums[m * n + i];
}

void multiply(std::size_t m, std::size_t n, std::size_t k, const Big* a, const Big* b, Big* c) {
  const auto wanted = static_cast<std::size_t>(PrecisionScope::bits()) + std::bit_width(k) + 8;
  const int bits = slice_bits(k * (wanted / 12 + 1));
  const std::size_t slices = (wanted + bits - 1) / bits;

  // b's slices lie in reverse, so that all products of one order are one matrix product.
  std::vector<long> column_tops(n);
  std::vector<double> right(slices * k * n);
  for (std::size_t j = 0; j < n; ++j) column_tops[j] = top_exponent(b + j, k, n);
  for (std::size_t i = 0; i < k * n; ++i) {
    slice(b[i], column_tops[i % n], bits, slices, &right[(slices - 1) * k * n + i],
          -static_cast<std::ptrdiff_t>(k * n));
  }

  constexpr std::size_t block = 48;
  std::vector<long> row_tops(block);
  std::vector<double> left;
  std::vector<double> orders;
  std::vector<mp_limb_t> limbs(slices * bits / 64 + 2);
  for (std::size_t first = 0; first < m; first += block) {
    const std::size_t rows = std::min(block, m - first);
    left.assign(rows * slices * k, 0);
    for (std::size_t i = 0; i < rows; ++i) {
      const Big* row = a + (first + i) * k;
      row_tops[i] = top_exponent(row, k, 1);
      for (std::size_t p = 0; p < k; ++p) {
        slice(row[p], row_tops[i], bits, slices, &left[i * slices * k + p],
              static_cast<std::ptrdiff_t>(k));
      }
    }
    orders.resize(slices * rows * n);
    for (std::size_t d = 0; d < slices; ++d) {
      multiply_strided(rows, n, (d + 1) * k, left.data(), slices * k,
                       right.data() + (slices - 1 - d) * k * n, n, &orders[d * rows * n], n);
    }
    for (std::size_t i = 0; i < rows * n; ++i) {
      const long row_top = row_tops[i / n];
      const long column_top = column_tops[i % n];
      if (row_top == not_finite || column_top == not_finite) {
        mpfr_set_nan(c[first * n + i].get());
      } else {
        join(&orders[i], rows * n, slices, bits,
             row_top + column_top - bits * static_cast<long>(slices + 1), limbs, c[first * n + i]);
      }
    }
  }
}

}  // namespace spinfinity
