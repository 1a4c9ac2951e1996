#pragma once

#include "simd/x86.h"

namespace skim {
namespace {

using Wide = uint8_t __attribute__((vector_size(64)));
// Strings and numbers are short and unaligned, and a 64-byte load would straddle two cache lines every time.
using Narrow = Bytes32;
using Units = uint16_t __attribute__((vector_size(64)));

SKIM_INLINE uint64_t equal(Wide a, Wide b) { return _mm512_cmpeq_epi8_mask(__m512i(a), __m512i(b)); }
SKIM_INLINE uint64_t less_signed(Wide a, Wide b) { return _mm512_cmplt_epi8_mask(__m512i(a), __m512i(b)); }
SKIM_INLINE uint64_t is_negative(Wide a) { return _mm512_movepi8_mask(__m512i(a)); }
SKIM_INLINE bool any(Wide a) { return _mm512_test_epi64_mask(__m512i(a), __m512i(a)) != 0; }
SKIM_INLINE uint64_t to_bits(const uint64_t (&matches)[1]) { return matches[0]; }
SKIM_INLINE Wide subtract_saturated(Wide a, Wide b) { return Wide(_mm512_subs_epu8(__m512i(a), __m512i(b))); }
SKIM_INLINE Wide shuffle(Wide table, Wide index) { return Wide(_mm512_shuffle_epi8(__m512i(table), __m512i(index))); }
SKIM_INLINE Units widen(const uint8_t* p) { return Units(_mm512_maskz_cvtepu8_epi16(~0U, load<__m256i>(p))); }

template <int N>
SKIM_INLINE Wide shift_in(Wide a, Wide before) {
  const __m512i lower_quarters = _mm512_maskz_alignr_epi64(0xFF, __m512i(a), __m512i(before), 6);
  return Wide(_mm512_alignr_epi8(__m512i(a), lower_quarters, 16 - N));
}

// The bytes from `size` on are not read, and cannot fault.
SKIM_INLINE Wide load_first(const uint8_t* p, size_t size, Wide rest) {
  return Wide(_mm512_mask_loadu_epi8(__m512i(rest), low_bits(size), p));
}

// These compress into a register and then store it all: the forms that write to memory are microcoded on Zen 4.
#define SKIM_HAS_COMPRESS
SKIM_INLINE void store_compressed(Wide bytes, uint64_t keep, uint8_t* out) {
  store(out, _mm512_mask_compress_epi8(__m512i(bytes), keep, __m512i(bytes)));
}

SKIM_INLINE void store_compressed(Units units, uint32_t keep, uint8_t* out) {
  store(out, _mm512_mask_compress_epi16(__m512i(units), keep, __m512i(units)));
}

SKIM_INLINE void store_compressed(const uint32_t* words, uint64_t keep, uint32_t* out) {
  const auto elements = load<__m512i>(words);
  store(out, _mm512_mask_compress_epi32(elements, static_cast<uint16_t>(keep), elements));
}

// Writes `base` plus the place of each set bit, sixteen at a time.
SKIM_INLINE void store_positions(uint64_t bits, uint32_t base, uint32_t* out) {
  const __m512i all_places =
      _mm512_set_epi64(0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
                       0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
  __m512i places = _mm512_mask_compress_epi8(all_places, bits, all_places);
  const __m512i offset = _mm512_set1_epi32(static_cast<int>(base));
  const size_t count = count_bits(bits);
  for (size_t done = 0;; done += 16) {
    const __m512i first = _mm512_maskz_cvtepu8_epi32(0xFFFF, _mm512_maskz_extracti32x4_epi32(0xF, places, 0));
    store(out + done, _mm512_add_epi32(first, offset));
    if (likely(done + 16 >= count)) return;
    places = _mm512_maskz_alignr_epi64(0xFF, places, places, 2);
  }
}

}  // namespace
}  // namespace skim
