// Checks and converts numbers. One mask gives the length of each run of digits, and one shuffle lines them up.
#pragma once

#include "core/characters.h"
#include "core/decimal.h"
#include "generic/source.h"
#include "simd/portable.h"

namespace skim {
namespace {

struct NumberConstants {
  // Every power of ten up to here is a double exactly.
  double tens[23]{1};
  // Each byte is its own index minus 32. Shuffles are cut from this table.
  int8_t places[64]{};

  consteval NumberConstants() {
    for (size_t i = 1; i < 23; i++) tens[i] = tens[i - 1] * 10;
    for (int i = 0; i < 64; i++) places[i] = static_cast<int8_t>(i - 32);
  }
};

constexpr NumberConstants kNumberConstants;

// Where the parts of a number are, counted from its first byte.
struct NumberParts {
  size_t whole_end;
  size_t mantissa_end;
  size_t length;
  // The power of ten that applies when the mantissa's digits are read as a whole number.
  int64_t exponent;
  bool negative;
};

// Returns a bit for each of the 32 bytes at `p` that is not a digit. The upper 32 bits are all set.
SKIM_INLINE uint64_t find_non_digits(const uint8_t* p) { return ~Chunk(p).is_between('0', '9'); }

// Checks the usual numbers: up to 24 characters, and then an exponent of up to three digits. Returns false for all
// others, valid or not. 64 bytes are readable.
SKIM_INLINE bool split_number(const uint8_t* p, uint64_t non_digits, NumberParts& parts) {
  const size_t first = *p == '-' ? 1 : 0;
  const uint64_t stops = non_digits & ~uint64_t{first};
  const size_t whole_end = lowest_bit(stops);
  // There must be a digit, and only one if it is a zero. A lone zero is too common to branch on.
  const size_t most_digits = p[first] == '0' ? 1 : 64;
  if (unlikely(whole_end - first - 1 >= most_digits)) return false;
  parts = {whole_end, whole_end, whole_end, 0, first != 0};
  if (p[whole_end] == '.') {
    parts.mantissa_end = parts.length = lowest_bit(stops & (stops - 1));
    parts.exponent = static_cast<ptrdiff_t>(whole_end + 1 - parts.mantissa_end);
    if (unlikely(parts.exponent == 0)) return false;
  }
  const size_t end = parts.mantissa_end;
  if (unlikely(end > 24)) return false;
  if (ends_atom(p[end])) return true;
  if ((p[end] | 0x20) != 'e') return false;
  const uint8_t sign = p[end + 1];
  const size_t digits = end + (sign == '-' || sign == '+' ? 2 : 1);
  const size_t count = lowest_bit(stops >> digits);
  parts.length = digits + count;
  if (unlikely(count - 1 >= 3 || !ends_atom(p[parts.length]))) return false;
  const auto written = static_cast<int64_t>(read_digits8(p + digits, count));
  parts.exponent += sign == '-' ? -written : written;
  return true;
}

// The digits of a mantissa in three groups of eight.
struct DigitGroups {
  uint32_t words[8];

  // Lines the digits up at the end of 32 bytes, leaving out the dot, and folds them.
  SKIM_INLINE void read(const uint8_t* p, const NumberParts& parts) {
    // A sign becomes a zero.
    const Narrow lower = subtract_saturated(repeat16(p), splat<Narrow>('0'));
    const Narrow upper = subtract_saturated(repeat16(p + 16), splat<Narrow>('0'));
    const size_t dot = parts.whole_end == parts.mantissa_end ? 0 : parts.whole_end + 1;
    const auto* const places = reinterpret_cast<const uint8_t*>(kNumberConstants.places) + parts.mantissa_end;
#pragma GCC unroll 2
    for (size_t i = 0; i < 32; i += sizeof(Narrow)) {
      Narrow from = load<Narrow>(places + i);
      from += less_signed(from, splat<Narrow>(static_cast<uint8_t>(dot)));
      const Narrow digits = shuffle(lower, from | less_signed(splat<Narrow>(15), from)) | shuffle(upper, from - 16);
      store(words + i / 4, fold_digits(digits));
    }
  }

  // Returns false if there are more than 19 digits after any leading zeros.
  SKIM_INLINE bool sum(uint64_t& mantissa) const {
    mantissa = (uint64_t{words[1]} * 100'000'000 + words[4]) * 100'000'000 + words[5];
    return words[1] < 1000;
  }
};

SKIM_INLINE bool read_short_decimal(const uint8_t* p, Decimal& decimal) {
  NumberParts parts;
  if (unlikely(!split_number(p, find_non_digits(p), parts))) return false;
  decimal = {0, parts.exponent, parts.length, parts.negative, parts.length == parts.whole_end, false};
  if (parts.length <= 8 && decimal.is_integer) {
    const size_t sign = parts.negative ? 1 : 0;
    decimal.mantissa = read_digits8(p + sign, parts.length - sign);
    return true;
  }
  DigitGroups groups;
  groups.read(p, parts);
  return groups.sum(decimal.mantissa);
}

// Reads the number at `p`. The result's length is 0 if there is none.
SKIM_INLINE Decimal read_decimal(const Source& source, const uint8_t* p) {
  Decimal decimal;
  if (likely(read_short_decimal(source.at(p), decimal))) return decimal;
  const Decimal scanned = scan_decimal(p, source.end());
  return {scanned.mantissa, scanned.exponent, scanned.length, scanned.negative, scanned.is_integer, scanned.truncated};
}

// Returns the nearest double. `p` is the decimal's text, which is read again if it has over 19 digits.
SKIM_INLINE double to_double(const Decimal& decimal, const uint8_t* p) {
  // Doubles that are printed in full have 16 or 17 digits. A bound of 2^53 would split them unpredictably.
  constexpr uint64_t kShortMantissa = 100'000'000'000'000;
  uint64_t bits = 0;
  if (decimal.mantissa < kShortMantissa && static_cast<uint64_t>(decimal.exponent + 22) <= 22) {
    // Both operands are exact, so the one rounding is right (William Clinger, 1990).
    const double value =
        static_cast<double>(static_cast<int64_t>(decimal.mantissa)) / kNumberConstants.tens[-decimal.exponent];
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
  const bool is_plain = decimal.exponent == 0 && decimal.mantissa <= INT64_MAX && !decimal.truncated;
  if (unlikely(!is_plain)) return scale_to_int64(Decimal(decimal), value);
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
