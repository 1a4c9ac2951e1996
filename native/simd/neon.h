#pragma once

#include <arm_neon.h>

#include "simd/vector.h"

namespace skim {
namespace {

using Wide = Bytes16;
using Narrow = Bytes16;
using Units = Units8;

SKIM_INLINE Wide equal(Wide a, Wide b) { return Wide(vceqq_u8(uint8x16_t(a), uint8x16_t(b))); }
SKIM_INLINE Wide less_signed(Wide a, Wide b) { return Wide(vcltq_s8(int8x16_t(a), int8x16_t(b))); }
SKIM_INLINE Wide is_negative(Wide a) { return Wide(vcltzq_s8(int8x16_t(a))); }
SKIM_INLINE bool any(Wide a) { return vmaxvq_u32(uint32x4_t(a)) != 0; }
SKIM_INLINE Wide subtract_saturated(Wide a, Wide b) { return Wide(vqsubq_u8(uint8x16_t(a), uint8x16_t(b))); }
SKIM_INLINE Wide shuffle(Wide table, Wide index) {
  return Wide(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(index & 0x8F)));
}
SKIM_INLINE Units widen(const uint8_t* p) { return Units(vmovl_u8(vld1_u8(p))); }

template <int N>
SKIM_INLINE Wide shift_in(Wide a, Wide before) {
  return Wide(vextq_u8(uint8x16_t(before), uint8x16_t(a), 16 - N));
}

// Each element keeps its own bit, and three rounds of pairwise sums gather eight elements into a byte.
template <size_t N>
SKIM_INLINE uint64_t to_bits(const Wide (&matches)[N]) {
  static_assert(N == 2 || N == 4);
  const Wide weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  const auto pair = [&](size_t i) SKIM_LAMBDA {
    return vpaddq_u8(uint8x16_t(matches[i] & weights), uint8x16_t(matches[i + 1] & weights));
  };
  const uint8x16_t fours = vpaddq_u8(pair(0), pair(N - 2));
  const uint8x16_t eights = vpaddq_u8(fours, fours);
  return N == 4 ? vgetq_lane_u64(uint64x2_t(eights), 0) : vgetq_lane_u32(uint32x4_t(eights), 0);
}

}  // namespace
}  // namespace skim
