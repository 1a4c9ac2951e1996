// Arithmetic on masks that run from one block into the next.
#pragma once

#include "simd/portable.h"

namespace skim {
namespace {

// The places that follow the set bits. `last` is the last place of this block.
SKIM_INLINE uint64_t after(uint64_t mask, uint64_t& carry, size_t last = 63) {
  const uint64_t shifted = mask << 1 | carry;
  carry = mask >> last & 1;
  return shifted;
}

// Adding a marker to a run of ones clears the run from there on, and sets the first place past it.
// The idea is from Cameron et al., "Parallel Scanning with Bitstream Addition" (2011).
SKIM_INLINE uint64_t add_through(uint64_t markers, uint64_t run, uint64_t& carry) {
  uint64_t sum = 0;
  carry = __builtin_add_overflow(markers | carry, run, &sum) ? 1 : 0;
  return sum;
}

// The bytes that a backslash escapes: in each run of backslashes, every other one escapes the next byte.
SKIM_INLINE uint64_t find_escaped(uint64_t backslash, uint64_t& carry) {
  constexpr uint64_t kEven = 0x5555555555555555;
  backslash &= ~carry;
  const uint64_t run_starts = backslash & ~(backslash << 1);
  const uint64_t in_odd_run = backslash & (backslash + (run_starts & kEven));
  return after(backslash & (in_odd_run ^ kEven), carry);
}

constexpr NibbleTable kSpaces({' ', 0, 0, 0, 0, 0, 0, 0, 0, '\t', '\n', 0, 0, '\r', 0, 0});
// Compared with the byte OR 0x20. That also admits 0x0C and 0x1A, which become tokens that no rule accepts.
constexpr NibbleTable kOperators({0, 0, 0, 0, 0, 0, 0, 0, 0, 0, ':', '{', ',', '}', 0, 0});

SKIM_INLINE auto is_operator(Wide bytes) { return equal(look_up(kOperators, bytes), bytes | 0x20); }

}  // namespace
}  // namespace skim
