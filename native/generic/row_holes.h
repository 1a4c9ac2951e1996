// Checks the values in a template's holes that are not kept. Each function takes a value's first byte, from which 66
// bytes are readable. The constant text that must follow shows whether a number or a literal really ends there.
#pragma once

#include "generic/numbers.h"
#include "generic/row_stops.h"
#include "generic/strings.h"

namespace skim {
namespace {

// Returns the value, and keeps the compiler from knowing that it equals any other.
template <class Word>
SKIM_INLINE Word opaque(Word value) {
  __asm__("" : "+r"(value));
  return value;
}

// Chooses without a branch, which compilers would otherwise make.
SKIM_INLINE uint64_t either(bool first, uint64_t a, uint64_t b) {
#ifdef __clang__
  a = opaque(a);
  b = opaque(b);
  return __builtin_unpredictable(first) ? a : b;
#else
  return b ^ ((a ^ b) & opaque(0 - static_cast<uint64_t>(first)));
#endif
}

SKIM_INLINE bool is_null(const uint8_t* p) { return load<uint32_t>(p) == load<uint32_t>("null"); }

// Returns the end of any string, or null if it is wrong or goes past `limit`. UTF-8 is not checked here.
SKIM_INLINE const uint8_t* pass_string(const uint8_t* quote, const uint8_t* limit) {
  for (const uint8_t* p = quote + 1;;) {
    const uint64_t stops = find_string_stops(Block(p));
    if (likely(stops != 0)) {
      p += lowest_bit(stops);
      if (likely(*p == '"')) return p + 1;
      if (*p != '\\' || read_escape(p, p) < 0) return nullptr;
    } else {
      p += 64;
    }
    if (unlikely(p > limit)) return nullptr;
  }
}

// Returns the end of any number, or null if it is wrong.
SKIM_INLINE const uint8_t* pass_number(const uint8_t* p, const uint8_t* end) {
  NumberParts parts;
  const size_t length = split_number(p, find_non_digits(p), parts) ? parts.length : scan_decimal(p, end).length;
  return length == 0 ? nullptr : p + length;
}

// Returns the end of the literal, or null if it is wrong.
SKIM_INLINE const uint8_t* pass_literal(const uint8_t* p) {
  const size_t is_false = *p == 'f' ? 1 : 0;
  const auto word = load<uint32_t>(p + is_false);
  const uint64_t expected =
      either(is_false != 0, load<uint32_t>("alse"), either(*p == 't', load<uint32_t>("true"), load<uint32_t>("null")));
  return word == expected ? p + 4 + is_false : nullptr;
}

// The functions below test a guess at a value's length without a branch. They return 0 if the value is of their kind
// and has that length.

// A string without escapes, whose first stop is the last byte of the guess. A guess of 66 means that it has none.
SKIM_INLINE uint64_t plain_string_faults(const uint8_t* p, size_t length) {
  return (p[0] ^ '"') | (p[length - 1] ^ '"') | (length & 64);
}

// Digits alone.
SKIM_INLINE uint64_t whole_number_faults(const uint8_t* p, size_t length) {
  const uint64_t non_digit = find_non_digits(p);
  const uint64_t after_leading_zero = *p == '0' ? 2 : 0;
  return (lowest_bit(non_digit | after_leading_zero) ^ length) | (non_digit & 1);
}

// Reads up to 15 digits alone, which a double holds exactly. Returns false for anything else.
SKIM_INLINE bool read_whole_number(const uint8_t* p, size_t length, int64_t& value) {
  if (unlikely((whole_number_faults(p, length) | length >> 4) != 0)) return false;
  // A negative index gives a zero, so the digits are lined up at the end.
  const auto places = load<Bytes16>(kNumberConstants.places + 16 + length);
  const Bytes16 groups = fold_digits(shuffle(load<Bytes16>(p) - '0', places));
  const auto both = load<uint64_t>(&groups);
  value = static_cast<int64_t>((both & UINT32_MAX) * 100'000'000 + (both >> 32));
  return true;
}

// A number without an exponent. Bit 0 is on the left:
//
//   input        -12.50,
//   digit        .11.11.
//   first_digit  .1.....
//   stop         ...1..1    what is not a digit, apart from a leading minus
//   point        ...1...    the first stop, if it is a dot
//   needs_digit  .1..1..
SKIM_INLINE uint64_t decimal_faults(const uint8_t* p, size_t length) {
  const Chunk chunk(p);
  const uint64_t non_digit = ~chunk.is_between('0', '9');
  const uint64_t sign = *p == '-' ? 1 : 0;
  const uint64_t stop = non_digit ^ sign;
  const uint64_t point = stop & (0 - stop) & chunk.is('.');
  const uint64_t first_digit = sign + 1;
  const uint64_t after_leading_zero = (first_digit & chunk.is('0')) << 1;
  const uint64_t needs_digit = first_digit | point << 1;
  return (needs_digit & non_digit) | (after_leading_zero & ~non_digit) | (lowest_bit(stop ^ point) ^ length);
}

}  // namespace
}  // namespace skim
