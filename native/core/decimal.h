// Decimal numbers to doubles and integers, exactly.
#pragma once

#include "core/common.h"

namespace skim {

// A number as it is written: `mantissa` times ten to the `exponent`.
struct Decimal {
  // The first 19 significant digits.
  uint64_t mantissa;
  int64_t exponent;
  // Characters in the text, or 0 if it is not a JSON number.
  size_t length;
  bool negative;
  // Whether it is written without a fraction or an exponent.
  bool is_integer;
  // Whether a digit other than zero was left out of the mantissa.
  bool truncated;
};

constexpr uint64_t kMaxSafeInteger = (uint64_t{1} << 53) - 1;
constexpr uint64_t kInfinityBits = uint64_t{0x7FF} << 52;
constexpr int kSmallestPower = -342;
constexpr int kLargestPower = 308;

// The leading 128 bits of each power of five, high word first.
struct PowersOfFive {
  uint64_t words[kLargestPower - kSmallestPower + 1][2];
};
#ifdef __wasm__
// The table does not compress, and would be an eighth of the download. So it is worked out when an instance starts.
extern PowersOfFive kPowersOfFive;
#else
extern const PowersOfFive kPowersOfFive;
#endif

// Reads a number of any length at `p`. It must end at `end` or before a byte that may follow a number.
Decimal scan_decimal(const uint8_t* p, const uint8_t* end);

// The bits of the magnitude of a truncated decimal, whose text is at `p`.
uint64_t round_long_decimal(const Decimal& decimal, const uint8_t* p);

// Whether the decimal is a whole number of 64 bits, however it is written.
[[nodiscard]] bool scale_to_int64(const Decimal& decimal, int64_t& value);

// The bits of the double nearest to `mantissa` times ten to the `exponent`. The algorithm is from Daniel Lemire,
// "Number Parsing at a Gigabyte per Second" (2021), after Michael Eisel. Noble Mushtak and Lemire proved in "Fast
// Number Parsing Without Fallback" (2023) that the product below is always precise enough.
SKIM_INLINE uint64_t round_decimal(uint64_t mantissa, int64_t exponent) {
  if (unlikely(mantissa == 0 || exponent < kSmallestPower)) return 0;
  if (unlikely(exponent > kLargestPower)) return kInfinityBits;
  const int zeros = __builtin_clzll(mantissa);
  const uint64_t normal = mantissa << zeros;
  const uint64_t* const power = kPowersOfFive.words[exponent - kSmallestPower];
  __uint128_t product = multiply_wide(normal, power[0]);
  if (unlikely((static_cast<uint64_t>(product >> 64) & 0x1FF) == 0x1FF)) {
    product += multiply_wide(normal, power[1]) >> 64;
  }
  const auto high = static_cast<uint64_t>(product >> 64);
  const int top = static_cast<int>(high >> 63);
  // This keeps 53 bits, and one more for rounding. 217706 / 2^16 is log2(10).
  uint64_t bits = high >> (top + 9);
  const int64_t biased = (217706 * exponent >> 16) + 1086 + top - zeros;
  if (unlikely(biased <= 0)) return biased < -62 ? 0 : ((bits >> (1 - biased)) + 1) >> 1;
  if (unlikely(static_cast<uint64_t>(product) <= 1)) {
    const bool halfway = exponent >= -4 && exponent <= 23 && bits << (top + 9) == high;
    if (halfway && (bits & 3) == 1) bits--;
  }
  // The leading bit adds one to the exponent field, and so does a carry out of the rounding.
  return smaller((static_cast<uint64_t>(biased - 1) << 52) + ((bits + 1) >> 1), kInfinityBits);
}

}  // namespace skim
