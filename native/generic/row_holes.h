// Checks the values in a template's holes that are not kept. Each function takes a value's first byte, from which 64
// bytes are readable, and returns its end, or null if it is wrong. The constant text that must follow shows whether a
// number or a literal really ends there.
#pragma once

#include "generic/numbers.h"
#include "generic/strings.h"

namespace skim {
namespace {

// Chooses without a branch, which compilers would otherwise make.
SKIM_INLINE size_t either(bool first, size_t a, size_t b) {
  size_t mask = 0 - static_cast<size_t>(first);
  __asm__("" : "+r"(mask));
  return b ^ ((a ^ b) & mask);
}

SKIM_INLINE bool is_null(const uint8_t* p) { return load<uint32_t>(p) == load<uint32_t>("null"); }

// Quotes, backslashes and control characters. With bit 1 flipped, a quote comes just after the control characters.
SKIM_INLINE uint64_t find_string_stops(const uint8_t* p) {
  return Chunk(p).where([](Narrow v)
                            SKIM_LAMBDA { return less_signed(v ^ 0x82, splat<Narrow>(0xA1)) | equal(v, '\\'); });
}

// UTF-8 is not checked here. A string that goes past `limit` counts as wrong.
SKIM_INLINE const uint8_t* pass_string(const uint8_t* quote, const uint8_t* limit) {
  for (const uint8_t* p = quote + 1;;) {
    const uint64_t stops = find_string_stops(p);
    if (likely(stops != 0)) {
      p += lowest_bit(stops);
      if (likely(*p == '"')) return p + 1;
      if (*p != '\\' || read_escape(p, p) < 0) return nullptr;
    } else {
      p += 32;
    }
    if (unlikely(p > limit)) return nullptr;
  }
}

SKIM_INLINE const uint8_t* pass_string_or_null(const uint8_t* p, const uint8_t* limit) {
  const size_t last = 1 + lowest_bit(find_string_stops(p + 1) | uint64_t{1} << 32);
  const bool null = is_null(p);
  if (likely(either(null, 0, (p[0] ^ '"') | (p[last] ^ '"')) == 0)) return p + either(null, 4, last + 1);
  return *p == '"' ? pass_string(p, limit) : nullptr;
}

[[gnu::noinline]] const uint8_t* pass_long_number(const uint8_t* p, const uint8_t* end) {
  const size_t length = scan_decimal(p, end).length;
  return length == 0 ? nullptr : p + length;
}

// Neither a sign nor a fraction costs a branch. Bit 0 is on the left:
//
//   input        -12.50,
//   digit        .11.11.
//   first_digit  .1.....
//   stop         ...1..1    what is not a digit, apart from a leading minus
//   point        ...1...    the first stop, if it is a dot
//   needs_digit  .1..1..
template <bool OrNull>
SKIM_INLINE const uint8_t* pass_number(const uint8_t* p, const uint8_t* end) {
  const Chunk chunk(p);
  const uint64_t non_digit = ~chunk.is_between('0', '9');
  const uint64_t sign = *p == '-' ? 1 : 0;
  const uint64_t stop = non_digit ^ sign;
  const uint64_t point = stop & (0 - stop) & chunk.is('.');
  const size_t length = lowest_bit(stop ^ point);
  const uint64_t first_digit = sign + 1;
  const uint64_t after_leading_zero = (first_digit & chunk.is('0')) << 1;
  const uint64_t faults = ((first_digit | point << 1) & non_digit) | (after_leading_zero & ~non_digit) | (length & 32);
  const bool null = OrNull && is_null(p);
  const size_t taken = OrNull ? either(null, 4, length) : length;
  if (likely((OrNull ? either(null, 0, faults) : faults) == 0)) {
    if (likely((p[taken] | 0x20) != 'e')) return p + taken;
    NumberParts parts;
    if (split_number(p, non_digit, parts)) return p + parts.length;
  }
  return pass_long_number(p, end);
}

SKIM_INLINE const uint8_t* pass_literal(const uint8_t* p) {
  const size_t is_false = *p == 'f' ? 1 : 0;
  const auto word = load<uint32_t>(p + is_false);
  const size_t expected =
      either(is_false != 0, load<uint32_t>("alse"), either(*p == 't', load<uint32_t>("true"), load<uint32_t>("null")));
  return word == expected ? p + 4 + is_false : nullptr;
}

}  // namespace
}  // namespace skim
