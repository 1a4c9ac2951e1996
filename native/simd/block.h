// The interface that generic/ is written against: 64 or 32 bytes, made of the vectors of the instruction set
// that this file is compiled for. Everything is internally linked, so each kernel keeps its own code.
#pragma once

#ifdef SKIM_SCALAR
#include "simd/scalar.h"
#elif defined(__AVX512VBMI2__)
#include "simd/avx512.h"
#elif defined(__AVX2__)
#include "simd/avx2.h"
#elif defined(__SSE4_2__)
#include "simd/sse42.h"
#elif defined(__wasm_simd128__)
#include "simd/wasm.h"
#else
#include "simd/neon.h"
#endif

namespace skim {
namespace {

template <class Vector>
SKIM_INLINE Vector splat(uint8_t byte) {
  return Vector{} + byte;
}

template <class Vector>
SKIM_INLINE auto equal(Vector bytes, char byte) {
  return equal(bytes, splat<Vector>(static_cast<uint8_t>(byte)));
}

template <class Vector>
SKIM_INLINE auto in_range(Vector bytes, uint8_t first, uint8_t last) {
  return less_signed(bytes + splat<Vector>(static_cast<uint8_t>(0x80 - first)),
                     splat<Vector>(static_cast<uint8_t>(0x81 + last - first)));
}

template <class Vector>
SKIM_INLINE Vector look_up(const NibbleTable& table, Vector index) {
  return shuffle(load<Vector>(table.bytes), index);
}

// Whether each byte is the one that the table has for its low four bits.
template <class Vector>
SKIM_INLINE auto is_in(const NibbleTable& table, Vector bytes) {
  return equal(look_up(table, bytes), bytes);
}

template <class Vector, size_t Size>
struct Bytes {
  static constexpr size_t kParts = Size / sizeof(Vector);
  Vector parts[kParts];

  SKIM_INLINE explicit Bytes(const uint8_t* p) {
#pragma GCC unroll 4
    for (size_t i = 0; i < kParts; i++) parts[i] = load<Vector>(p + i * sizeof(Vector));
  }

  SKIM_INLINE void store_to(uint8_t* p) const {
#pragma GCC unroll 4
    for (size_t i = 0; i < kParts; i++) store(p + i * sizeof(Vector), parts[i]);
  }

  // One bit a byte. `test` makes a match from a vector of this, and from the same vector of each of `others`.
  template <class Test, class... Others>
  SKIM_INLINE uint64_t where(Test test, const Others&... others) const {
    decltype(equal(parts[0], parts[0])) matches[kParts];
#pragma GCC unroll 4
    for (size_t i = 0; i < kParts; i++) matches[i] = test(parts[i], others.parts[i]...);
    return to_bits(matches);
  }

  SKIM_INLINE uint64_t is(char byte) const {
    return where([byte](Vector v) SKIM_LAMBDA { return equal(v, byte); });
  }

  SKIM_INLINE uint64_t is_between(uint8_t first, uint8_t last) const {
    return where([first, last](Vector v) SKIM_LAMBDA { return in_range(v, first, last); });
  }

  // Letters match in both cases, and brackets match braces. `byte` is the lower-case letter or the brace.
  SKIM_INLINE uint64_t is_folded(char byte) const {
    return where([byte](Vector v) SKIM_LAMBDA { return equal(v | 0x20, byte); });
  }

  SKIM_INLINE uint64_t equals(const Bytes& other) const {
    return where([](Vector a, Vector b) SKIM_LAMBDA { return equal(a, b); }, other);
  }

  SKIM_INLINE Vector merged() const {
    Vector all = parts[0];
#pragma GCC unroll 4
    for (size_t i = 1; i < kParts; i++) all |= parts[i];
    return all;
  }
};

using Block = Bytes<Wide, 64>;
using Chunk = Bytes<Narrow, 32>;

// Whether any element of a match is set.
template <class Match>
SKIM_INLINE bool any_match(Match match) {
  if constexpr (sizeof(Wide) == 16) {
    return any(match & 0x80);
  } else {
    const Match matches[] = {match};
    return to_bits(matches) != 0;
  }
}

SKIM_INLINE bool is_ascii(Wide bytes) { return !any(bytes & 0x80); }

}  // namespace
}  // namespace skim
