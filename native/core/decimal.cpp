#include "core/decimal.h"

#include "core/characters.h"

namespace skim {
namespace {

// An unsigned integer of fixed room, lowest word first.
template <size_t Words>
struct BigNumber {
  uint32_t words[Words]{};
  size_t size = 0;

  constexpr void multiply_add(uint32_t factor, uint32_t addend) {
    uint64_t carry = addend;
    for (size_t i = 0; i < size; i++) {
      carry += uint64_t{words[i]} * factor;
      words[i] = static_cast<uint32_t>(carry);
      carry >>= 32;
    }
    if (carry != 0 && size < Words) words[size++] = static_cast<uint32_t>(carry);
  }

  constexpr void multiply_by_power(uint32_t base, int64_t exponent) {
    while (exponent > 0) {
      uint32_t factor = 1;
      for (; exponent > 0 && factor <= UINT32_MAX / base; exponent--) factor *= base;
      multiply_add(factor, 0);
    }
  }

  constexpr void divide(uint32_t divisor) {
    uint64_t rest = 0;
    for (size_t i = size; i-- > 0;) {
      rest = rest << 32 | words[i];
      words[i] = static_cast<uint32_t>(rest / divisor);
      rest %= divisor;
    }
    if (words[size - 1] == 0) size--;
  }

  constexpr __uint128_t leading_bits() const {
    const auto from_top = [this](size_t i) { return i < size ? words[size - 1 - i] : 0; };
    __uint128_t bits = 0;
    for (size_t i = 0; i < 4; i++) bits = bits << 32 | from_top(i);
    const int zeros = __builtin_clz(from_top(0));
    return bits << zeros | uint64_t{from_top(4)} << zeros >> 32;
  }

  constexpr int compare(const BigNumber& other) const {
    for (size_t i = Words; i-- > 0;) {
      if (words[i] != other.words[i]) return words[i] < other.words[i] ? -1 : 1;
    }
    return 0;
  }
};

// Powers are cut off, except that reciprocals of powers below 2^64 are rounded up, as Lemire's paper requires.
constexpr PowersOfFive make_powers_of_five() {
  PowersOfFive table{};
  const auto put = [&table](int exponent, __uint128_t bits) {
    table.words[exponent - kSmallestPower][0] = static_cast<uint64_t>(bits >> 64);
    table.words[exponent - kSmallestPower][1] = static_cast<uint64_t>(bits);
  };
  BigNumber<32> power{{1}, 1};
  for (int exponent = 0; exponent <= kLargestPower; exponent++) {
    put(exponent, power.leading_bits());
    power.multiply_add(5, 0);
  }
  BigNumber<32> reciprocal{{}, 32};
  reciprocal.words[31] = 1;
  for (int exponent = -1; exponent >= kSmallestPower; exponent--) {
    reciprocal.divide(5);
    put(exponent, reciprocal.leading_bits() + (exponent >= -27 ? 1 : 0));
  }
  return table;
}

constexpr int kMantissaDigits = 19;
// The point halfway between two doubles has at most 768 significant digits.
constexpr int kDecidingDigits = 800;
// Exponents are capped here. No input has enough digits to bring such a number back into range.
constexpr int64_t kHugeExponent = int64_t{1} << 40;

}  // namespace

#ifdef __wasm__
PowersOfFive kPowersOfFive;
[[gnu::constructor, clang::optnone, gnu::noinline]] void fill_powers_of_five() {
  kPowersOfFive = make_powers_of_five();
}
#else
constinit const PowersOfFive kPowersOfFive = make_powers_of_five();
#endif

Decimal scan_decimal(const uint8_t* p, const uint8_t* end) {
  const uint8_t* const start = p;
  const auto accept = [&](uint8_t byte) {
    const bool found = p < end && *p == byte;
    if (found) p++;
    return found;
  };
  const auto at_digit = [&] { return p < end && is_digit(*p); };
  Decimal decimal{};
  int kept = 0;
  const auto read_digits = [&](int scale) {
    if (!at_digit()) return false;
    for (; at_digit(); p++) {
      decimal.exponent += scale;
      if (kept < kMantissaDigits) {
        decimal.mantissa = decimal.mantissa * 10 + (*p & 15U);
        kept += decimal.mantissa != 0 ? 1 : 0;
      } else {
        decimal.exponent++;
        decimal.truncated |= *p != '0';
      }
    }
    return true;
  };

  decimal.negative = accept('-');
  if (!accept('0') && !read_digits(0)) return {};
  const uint8_t* const integer_end = p;
  if (accept('.') && !read_digits(-1)) return {};
  if (accept('e') || accept('E')) {
    const bool below_one = !accept('+') && accept('-');
    if (!at_digit()) return {};
    int64_t written = 0;
    for (; at_digit(); p++) written = smaller(written * 10 + (*p & 15), kHugeExponent);
    decimal.exponent += below_one ? -written : written;
  }
  if (p < end && !ends_atom(*p)) return {};
  decimal.is_integer = p == integer_end;
  decimal.length = static_cast<size_t>(p - start);
  return decimal;
}

uint64_t round_long_decimal(const Decimal& decimal, const uint8_t* p) {
  const uint64_t below = round_decimal(decimal.mantissa, decimal.exponent);
  if (below == round_decimal(decimal.mantissa + 1, decimal.exponent)) return below;

  // The answer is `below` or the next double. Compare the digits with the point halfway, as whole numbers.
  BigNumber<128> digits;
  int count = 0;
  bool more = false;
  for (const uint8_t* const end = p + decimal.length; p < end && (*p | 0x20) != 'e'; p++) {
    if (!is_digit(*p) || (count == 0 && *p == '0')) continue;
    if (count < kDecidingDigits) {
      digits.multiply_add(10, *p & 15U);
      count++;
    } else {
      more |= *p != '0';
    }
  }
  const int64_t tens = decimal.exponent + kMantissaDigits - count;
  const auto field = static_cast<int64_t>(below >> 52);
  const uint64_t odd = 2 * ((below & low_bits(52)) | (field == 0 ? 0 : uint64_t{1} << 52)) + 1;
  const int64_t twos = larger<int64_t>(field, 1) - 1076;
  BigNumber<128> halfway{{static_cast<uint32_t>(odd), static_cast<uint32_t>(odd >> 32)}, 2};
  digits.multiply_by_power(5, tens);
  halfway.multiply_by_power(5, -tens);
  digits.multiply_by_power(2, tens - twos);
  halfway.multiply_by_power(2, twos - tens);
  const int order = digits.compare(halfway);
  return below + (order > 0 || (order == 0 && (more || (below & 1) != 0)) ? 1 : 0);
}

bool scale_to_int64(const Decimal& decimal, int64_t& value) {
  if (decimal.truncated) return false;
  uint64_t magnitude = decimal.mantissa;
  for (int64_t exponent = decimal.exponent; exponent != 0 && magnitude != 0;) {
    if (exponent > 0) {
      if (__builtin_mul_overflow(magnitude, 10, &magnitude)) return false;
      exponent--;
    } else {
      if (magnitude % 10 != 0) return false;
      magnitude /= 10;
      exponent++;
    }
  }
  if (magnitude > uint64_t{INT64_MAX} + (decimal.negative ? 1 : 0)) return false;
  value = static_cast<int64_t>(decimal.negative ? 0 - magnitude : magnitude);
  return true;
}

}  // namespace skim
