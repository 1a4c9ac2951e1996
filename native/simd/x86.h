// What the three x86 kernels share: 16-byte vectors, and 32-byte ones from AVX2 up.
#pragma once

#include <immintrin.h>

#include "simd/vector.h"

namespace skim {
namespace {

SKIM_INLINE Bytes16 equal(Bytes16 a, Bytes16 b) { return Bytes16(_mm_cmpeq_epi8(__m128i(a), __m128i(b))); }
SKIM_INLINE Bytes16 less_signed(Bytes16 a, Bytes16 b) { return Bytes16(_mm_cmpgt_epi8(__m128i(b), __m128i(a))); }
// Only the top bit of a match is ever read.
SKIM_INLINE Bytes16 is_negative(Bytes16 a) { return a; }
SKIM_INLINE bool any(Bytes16 a) { return _mm_testz_si128(__m128i(a), __m128i(a)) == 0; }
SKIM_INLINE uint32_t top_bits(Bytes16 a) { return static_cast<uint32_t>(_mm_movemask_epi8(__m128i(a))); }
SKIM_INLINE Bytes16 subtract_saturated(Bytes16 a, Bytes16 b) { return Bytes16(_mm_subs_epu8(__m128i(a), __m128i(b))); }

SKIM_INLINE Bytes16 shuffle(Bytes16 table, Bytes16 index) {
  return Bytes16(_mm_shuffle_epi8(__m128i(table), __m128i(index)));
}

template <int N>
SKIM_INLINE Bytes16 shift_in(Bytes16 a, Bytes16 before) {
  return Bytes16(_mm_alignr_epi8(__m128i(a), __m128i(before), 16 - N));
}

#ifdef __AVX2__
using Bytes32 = uint8_t __attribute__((vector_size(32)));

SKIM_INLINE Bytes32 equal(Bytes32 a, Bytes32 b) { return Bytes32(_mm256_cmpeq_epi8(__m256i(a), __m256i(b))); }
SKIM_INLINE Bytes32 less_signed(Bytes32 a, Bytes32 b) { return Bytes32(_mm256_cmpgt_epi8(__m256i(b), __m256i(a))); }
SKIM_INLINE Bytes32 is_negative(Bytes32 a) { return a; }
SKIM_INLINE bool any(Bytes32 a) { return _mm256_testz_si256(__m256i(a), __m256i(a)) == 0; }
SKIM_INLINE uint32_t top_bits(Bytes32 a) { return static_cast<uint32_t>(_mm256_movemask_epi8(__m256i(a))); }

SKIM_INLINE Bytes32 subtract_saturated(Bytes32 a, Bytes32 b) {
  return Bytes32(_mm256_subs_epu8(__m256i(a), __m256i(b)));
}

SKIM_INLINE Bytes32 shuffle(Bytes32 table, Bytes32 index) {
  return Bytes32(_mm256_shuffle_epi8(__m256i(table), __m256i(index)));
}

template <int N>
SKIM_INLINE Bytes32 shift_in(Bytes32 a, Bytes32 before) {
  const __m256i lower_halves = _mm256_permute2x128_si256(__m256i(before), __m256i(a), 0x21);
  return Bytes32(_mm256_alignr_epi8(__m256i(a), lower_halves, 16 - N));
}
#endif

template <class Match, size_t N>
  requires(sizeof(Match) >= 16)
SKIM_INLINE uint64_t to_bits(const Match (&matches)[N]) {
  uint64_t bits = 0;
#pragma GCC unroll 4
  for (size_t i = 0; i < N; i++) bits |= uint64_t{top_bits(matches[i])} << (i * sizeof(Match));
  return bits;
}

// Turns each 16 digit values into two 32-bit numbers of eight digits, by multiplying and adding neighbours.
// They fill the first half of those 16 bytes.
#define SKIM_HAS_FOLD_DIGITS
SKIM_INLINE Bytes16 fold_digits(Bytes16 digits) {
  const __m128i pairs = _mm_maddubs_epi16(__m128i(digits), _mm_set1_epi16(1 << 8 | 10));
  const __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
  return Bytes16(_mm_madd_epi16(_mm_packus_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000)));
}

#ifdef __AVX2__
SKIM_INLINE Bytes32 fold_digits(Bytes32 digits) {
  const __m256i pairs = _mm256_maddubs_epi16(__m256i(digits), _mm256_set1_epi16(1 << 8 | 10));
  const __m256i fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
  return Bytes32(_mm256_madd_epi16(_mm256_packus_epi32(fours, fours), _mm256_set1_epi32(1 << 16 | 10000)));
}

// The 16 bytes at `p`, in each part of a `Narrow`.
SKIM_INLINE Bytes32 repeat16(const uint8_t* p) { return Bytes32(_mm256_broadcastsi128_si256(load<__m128i>(p))); }
#endif

}  // namespace
}  // namespace skim
