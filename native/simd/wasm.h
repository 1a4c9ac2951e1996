// WebAssembly's SIMD128, which the engine compiles to SSE, AVX or NEON.
#pragma once

#include <wasm_simd128.h>

#include "simd/vector.h"

namespace skim {

// Clang cannot know the value of a weak constant. That keeps it from turning the test of a range into an unsigned
// comparison, for which x86 needs four instructions.
[[gnu::weak]] extern const uint8_t kUnknownZero = 0;  // NOLINT(misc-definitions-in-headers)

namespace {

using Wide = Bytes16;
using Narrow = Bytes16;
using Units = Units8;

SKIM_INLINE Wide equal(Wide a, Wide b) { return Wide(wasm_i8x16_eq(v128_t(a), v128_t(b))); }
SKIM_INLINE Wide less_signed(Wide a, Wide b) { return Wide(wasm_i8x16_lt(v128_t(a), v128_t(b | kUnknownZero))); }
// Only the top bit of a match is ever read.
SKIM_INLINE Wide is_negative(Wide a) { return a; }
SKIM_INLINE bool any(Wide a) { return wasm_v128_any_true(v128_t(a)); }
SKIM_INLINE Wide subtract_saturated(Wide a, Wide b) { return Wide(wasm_u8x16_sub_sat(v128_t(a), v128_t(b))); }
SKIM_INLINE Wide shuffle(Wide table, Wide index) {
  return Wide(wasm_i8x16_swizzle(v128_t(table), v128_t(index & 0x8F)));
}
SKIM_INLINE Units widen(const uint8_t* p) { return Units(wasm_u16x8_load8x8(p)); }

// Turns 16 digit values into two 32-bit numbers of eight digits, by multiplying and adding neighbours.
#define SKIM_HAS_FOLD_DIGITS
SKIM_INLINE Bytes16 fold_digits(Bytes16 digits) {
  const auto pairs = v128_t(Units(digits) * (10 << 8 | 1) >> 8);
  const v128_t fours = wasm_i32x4_dot_i16x8(pairs, wasm_i32x4_splat(1 << 16 | 100));
  return Bytes16(wasm_i32x4_dot_i16x8(wasm_u16x8_narrow_i32x4(fours, fours), wasm_i32x4_splat(1 << 16 | 10000)));
}

template <int N>
SKIM_INLINE Wide shift_in(Wide a, Wide before) {
  constexpr int kFirst = 16 - N;
  return __builtin_shufflevector(before, a, kFirst, kFirst + 1, kFirst + 2, kFirst + 3, kFirst + 4, kFirst + 5,
                                 kFirst + 6, kFirst + 7, kFirst + 8, kFirst + 9, kFirst + 10, kFirst + 11, kFirst + 12,
                                 kFirst + 13, kFirst + 14, kFirst + 15);
}

template <size_t N>
SKIM_INLINE uint64_t to_bits(const Wide (&matches)[N]) {
  static_assert(N == 2 || N == 4);
  const auto pair = [&](size_t i) SKIM_LAMBDA {
    return uint64_t{wasm_i8x16_bitmask(v128_t(matches[i])) | wasm_i8x16_bitmask(v128_t(matches[i + 1])) << 16};
  };
  return N == 2 ? pair(0) : pair(0) | pair(N - 2) << 32;
}

}  // namespace
}  // namespace skim
