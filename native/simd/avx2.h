#pragma once

#include "simd/x86.h"

namespace skim {
namespace {

using Wide = Bytes32;
using Narrow = Bytes32;
using Units = uint16_t __attribute__((vector_size(32)));

SKIM_INLINE Units widen(const uint8_t* p) { return Units(_mm256_cvtepu8_epi16(load<__m128i>(p))); }

#define SKIM_HAS_STORE_PLACES
using Places = uint32_t __attribute__((vector_size(32)));

// Writes the first `count` of 16 bytes as words, each with the base added. It may write all 16.
SKIM_INLINE void store_places(Bytes16 places, size_t count, Places bases, uint32_t* out) {
  store(out, Places(_mm256_cvtepu8_epi32(__m128i(places))) + bases);
  if (unlikely(count > 8)) store(out + 8, Places(_mm256_cvtepu8_epi32(_mm_srli_si128(__m128i(places), 8))) + bases);
}

}  // namespace
}  // namespace skim
