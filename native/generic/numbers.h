// Checks and converts numbers. One mask gives the length of each run of digits, and each run is read at once.
#pragma once

#include "core/characters.h"
#include "core/decimal.h"
#include "generic/source.h"
#include "simd/portable.h"

namespace skim {
namespace {

struct PowersOfTen {
  uint64_t whole[20]{1};
  // Every power up to here is a double exactly.
  double exact[23]{1};

  consteval PowersOfTen() {
    for (size_t i = 1; i < 20; i++) whole[i] = whole[i - 1] * 10;
    for (size_t i = 1; i < 23; i++) exact[i] = exact[i - 1] * 10;
  }
};

constexpr PowersOfTen kPowersOfTen;

// The value of up to 19 digits.
SKIM_INLINE uint64_t read_digits(const uint8_t* p, size_t count) {
  const size_t head = smaller<size_t>(count, 16);
  const size_t tail = count - head;
  const uint32_t digits = (load<uint32_t>(p + 16) & 0x0F0F0F0F) << 8 << (24 - 8 * tail);
  const uint32_t pairs = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF;
  return read_digits16(p, head) * kPowersOfTen.whole[tail] + (pairs * (100 << 16 | 1) >> 16);
}

// Reads the usual numbers: up to 19 digits after any leading `0.`, and an exponent of up to three.
// Returns false for all others, valid or not. 64 bytes are readable.
SKIM_INLINE bool read_short_decimal(const uint8_t* const start, Decimal& decimal) {
  const bool negative = *start == '-';
  const uint8_t* const p = start + (negative ? 1 : 0);
  const uint64_t other = ~Chunk(p).is_between('0', '9');
  const size_t whole = lowest_bit(other);
  if (unlikely(whole - 1 >= 19 || (*p == '0' && whole > 1))) return false;
  uint64_t mantissa = whole <= 8 ? read_digits8(p, whole) : read_digits(p, whole);
  int64_t exponent = 0;
  size_t length = whole;
  if (p[length] == '.') {
    length = lowest_bit(other & (other - 1));
    const size_t fraction = length - whole - 1;
    if (unlikely(fraction - 1 >= 19 || (length > 20 && mantissa != 0))) return false;
    mantissa = mantissa * kPowersOfTen.whole[fraction] + read_digits(p + whole + 1, fraction);
    exponent = -static_cast<int64_t>(fraction);
  }
  if (!ends_atom(p[length])) {
    if ((p[length] | 0x20) != 'e') return false;
    const uint8_t sign = p[length + 1];
    const size_t first = length + (sign == '-' || sign == '+' ? 2 : 1);
    const size_t count = lowest_bit(other >> first);
    length = first + count;
    if (unlikely(count - 1 >= 3 || !ends_atom(p[length]))) return false;
    const auto written = static_cast<int64_t>(read_digits8(p + first, count));
    exponent += sign == '-' ? -written : written;
  }
  decimal = {mantissa, exponent, length + (negative ? 1 : 0), negative, length == whole, false};
  return true;
}

// The length is 0 if there is no number at `p`.
SKIM_INLINE Decimal read_decimal(const Source& source, const uint8_t* p) {
  Decimal decimal;
  if (likely(read_short_decimal(source.at(p), decimal))) return decimal;
  const Decimal scanned = scan_decimal(p, source.end());
  return {scanned.mantissa, scanned.exponent, scanned.length, scanned.negative, scanned.is_integer, scanned.truncated};
}

// `p` is the text of the decimal.
SKIM_INLINE double to_double(const Decimal& decimal, const uint8_t* p) {
  // Doubles that are printed in full have 16 or 17 digits. A bound of 2^53 would split them unpredictably.
  constexpr uint64_t kShortMantissa = 100'000'000'000'000;
  uint64_t bits = 0;
  if (decimal.mantissa < kShortMantissa && static_cast<uint64_t>(decimal.exponent + 22) <= 22) {
    // Both operands are exact, so the one rounding is right (William Clinger, 1990).
    const double value =
        static_cast<double>(static_cast<int64_t>(decimal.mantissa)) / kPowersOfTen.exact[-decimal.exponent];
    bits = load<uint64_t>(&value);
  } else if (likely(!decimal.truncated)) {
    bits = round_decimal(decimal.mantissa, decimal.exponent);
  } else {
    bits = round_long_decimal(Decimal(decimal), p);
  }
  bits |= uint64_t{decimal.negative} << 63;
  return load<double>(&bits);
}

SKIM_INLINE int64_t with_sign(const Decimal& decimal) {
  return static_cast<int64_t>(decimal.negative ? 0 - decimal.mantissa : decimal.mantissa);
}

// Whether the decimal is a whole number of 64 bits, however it is written.
SKIM_INLINE bool to_int64(const Decimal& decimal, int64_t& value) {
  if (unlikely(decimal.exponent != 0 || decimal.mantissa > INT64_MAX)) return scale_to_int64(Decimal(decimal), value);
  value = with_sign(decimal);
  return true;
}

// Whether it is written as an integer that has 32 bits and is not `-0`.
SKIM_INLINE bool is_small_integer(const Decimal& decimal) {
  return decimal.is_integer && decimal.mantissa - (decimal.negative ? 1 : 0) <= INT32_MAX;
}

// Reads `NaN`, `Infinity` or `-Infinity`, and returns its length or 0.
[[gnu::noinline]] size_t read_non_finite(const uint8_t* view, double& value) {
  const size_t sign = *view == '-' ? 1 : 0;
  const bool nan = *view == 'N';
  const size_t length = nan ? 3 : sign + 8;
  value = nan ? __builtin_nan("") : sign != 0 ? -__builtin_inf() : __builtin_inf();
  return std::memcmp(view + sign, nan ? "NaN" : "Infinity", length - sign) == 0 && ends_atom(view[length]) ? length : 0;
}

SKIM_INLINE bool read_double(const Source& source, const uint8_t* p, bool non_finite, double& value) {
  const Decimal decimal = read_decimal(source, p);
  if (unlikely(decimal.length == 0)) {
    double special = 0;
    const bool found = non_finite && read_non_finite(source.at(p), special) != 0;
    value = special;
    return found;
  }
  value = to_double(decimal, p);
  return true;
}

bool read_first_number(Span input, bool non_finite, double& value) {
  return read_double(Source(input), input.data, non_finite, value);
}

}  // namespace
}  // namespace skim
