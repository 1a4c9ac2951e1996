// No intrinsics: the compiler lowers these to whatever every CPU of the architecture has.
#pragma once

#include "simd/vector.h"

namespace skim {
namespace {

using Wide = Bytes16;
using Narrow = Bytes16;
using Units = Units8;
using Signed16 = int8_t __attribute__((vector_size(16)));
using Words2 = uint64_t __attribute__((vector_size(16)));

SKIM_INLINE Wide equal(Wide a, Wide b) { return Wide(a == b); }
SKIM_INLINE Wide less_signed(Wide a, Wide b) { return Wide(Signed16(a) < Signed16(b)); }
// Only the top bit of a match is ever read.
SKIM_INLINE Wide is_negative(Wide a) { return a; }
SKIM_INLINE bool any(Wide a) { return (Words2(a)[0] | Words2(a)[1]) != 0; }
SKIM_INLINE Wide subtract_saturated(Wide a, Wide b) { return (a - b) & Wide(a > b); }

[[gnu::noinline]] Wide shuffle(Wide table, Wide index) {
  Words2 words{};
  for (size_t half = 0; half < 2; half++) {
    const uint64_t places = Words2(index)[half];
    uint64_t word = 0;
#pragma GCC unroll 8
    for (size_t shift = 0; shift < 64; shift += 8) word |= uint64_t{table[places >> shift & 15]} << shift;
    words[half] = word;
  }
  return Wide(words) & Wide(Signed16(index) >= 0);
}

SKIM_INLINE Units widen(const uint8_t* p) {
  using Bytes8 = uint8_t __attribute__((vector_size(8)));
  return __builtin_convertvector(load<Bytes8>(p), Units);
}

template <int N>
SKIM_INLINE Wide shift_in(Wide a, Wide before) {
  return Wide(Words2(a) << (4 * N) << (4 * N) | Words2{Words2(before)[1], Words2(a)[0]} >> (64 - 8 * N));
}

// The binary for Windows is the largest, and hardly any processor there needs this kernel. Calling `to_bits` makes the
// kernel a few percent slower and 40 KB smaller.
#ifdef _WIN32
#define SKIM_INLINE_UNLESS_WINDOWS [[gnu::noinline]]
#else
#define SKIM_INLINE_UNLESS_WINDOWS SKIM_INLINE
#endif

// The product moves the top bit of each byte into the top byte.
template <size_t N>
SKIM_INLINE_UNLESS_WINDOWS uint64_t to_bits(const Wide (&matches)[N]) {
  uint64_t bits = 0;
#pragma GCC unroll 8
  for (size_t i = 0; i < 2 * N; i++) {
    bits |= ((Words2(matches[i / 2])[i % 2] & 0x8080808080808080) * 0x0002040810204081 >> 56) << (8 * i);
  }
  return bits;
}

}  // namespace
}  // namespace skim
