// Bit and byte helpers that every layer uses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

// Functions in shared headers are always inlined. An out-of-line copy could be compiled with one
// kernel's instructions and then be picked by the linker for every CPU.
#define SKIM_INLINE [[gnu::always_inline]] inline
#define SKIM_LAMBDA __attribute__((always_inline))

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "The buffer layouts are little-endian");

namespace skim {

// Bytes that belong to the caller. Exactly `size` are readable.
struct Span {
  const uint8_t* data;
  size_t size;
};

SKIM_INLINE bool likely(bool condition) { return __builtin_expect(condition, true); }
SKIM_INLINE bool unlikely(bool condition) { return __builtin_expect(condition, false); }

template <class T>
SKIM_INLINE constexpr T smaller(T a, T b) {
  return a < b ? a : b;
}

template <class T>
SKIM_INLINE constexpr T larger(T a, T b) {
  return a < b ? b : a;
}

template <class T>
SKIM_INLINE T load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
SKIM_INLINE void store(void* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

// Asks for the memory `Ahead` bytes after `p`, which is harmless even past the end of a buffer. A `Nearness` of 3 means
// the first-level cache, and 2 the second.
template <size_t Ahead, int Nearness = 3>
SKIM_INLINE void prefetch(const void* p) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past the end of its buffer
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(p) + Ahead), 0, Nearness);
}

SKIM_INLINE size_t count_bits(uint64_t mask) { return static_cast<size_t>(__builtin_popcountll(mask)); }

// Returns the place of the lowest set bit, or 64 for an empty mask.
SKIM_INLINE size_t lowest_bit(uint64_t mask) {
#if defined(__BMI__) && !defined(__clang__)
  return __builtin_ia32_tzcnt_u64(mask);  // GCC does not fold the test below into this instruction.
#else
  return mask == 0 ? 64 : static_cast<size_t>(__builtin_ctzll(mask));
#endif
}

// Returns the place of the highest set bit. The mask must not be empty.
SKIM_INLINE size_t highest_bit(uint64_t mask) { return static_cast<size_t>(63 ^ __builtin_clzll(mask)); }

// Returns a mask of the lowest `count` bits. `count` must be below 64.
SKIM_INLINE uint64_t low_bits(size_t count) { return (uint64_t{1} << count) - 1; }

SKIM_INLINE __uint128_t multiply_wide(uint64_t a, uint64_t b) {
#ifdef __wasm__
  // WebAssembly has no such instruction, and the compiler would call a routine for two 128-bit factors.
  const uint64_t lows = (a & UINT32_MAX) * (b & UINT32_MAX);
  const uint64_t first_cross = (a >> 32) * (b & UINT32_MAX) + (lows >> 32);
  const uint64_t second_cross = (a & UINT32_MAX) * (b >> 32) + (first_cross & UINT32_MAX);
  const uint64_t high = (a >> 32) * (b >> 32) + (first_cross >> 32) + (second_cross >> 32);
  return static_cast<__uint128_t>(high) << 64 | (second_cross << 32 | (lows & UINT32_MAX));
#else
  return static_cast<__uint128_t>(a) * b;
#endif
}

// Both halves of the 128-bit product, folded: the mixing step of the hashes.
SKIM_INLINE uint64_t mix(uint64_t a, uint64_t b) {
  const auto product = multiply_wide(a, b);
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// 2^64 divided by the golden ratio.
constexpr uint64_t kHashMultiplier = 0x9E3779B97F4A7C15;

}  // namespace skim
