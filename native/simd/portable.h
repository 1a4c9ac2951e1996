// Operations that some instruction sets have, built from plainer ones for the rest.
#pragma once

#include "simd/block.h"
#include "simd/packing.h"

namespace skim {
namespace {

// The masks of several blocks.
using Masks = uint64_t __attribute__((vector_size(sizeof(Wide))));

// Each bit becomes the parity of the bits up to it, in its element.
template <class Bits>
SKIM_INLINE Bits prefix_xor(Bits bits) {
#pragma GCC unroll 6
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

// Moves each element up one place. The first place takes the last element of `before`.
SKIM_INLINE Masks shift_in_element(Masks elements, Masks before) {
  return Masks(shift_in<8>(Wide(elements), Wide(before)));
}

// The value of the `count` digits at `p`, from 0 to 8. Eight bytes are readable.
SKIM_INLINE uint64_t read_digits8(const uint8_t* p, size_t count) {
  const size_t half_shift = 32 - 4 * count;
  const uint64_t digits = (load<uint64_t>(p) & 0x0F0F0F0F0F0F0F0F) << half_shift << half_shift;
  const uint64_t pairs = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
  const uint64_t fours = (pairs * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
  return fours * (uint64_t{10000} << 32 | 1) >> 32;
}

#ifndef SKIM_HAS_FOLD_DIGITS
// Turns 16 digit values into two 32-bit numbers of eight digits, which fill the first half of the result.
SKIM_INLINE Bytes16 fold_digits(Bytes16 digits) {
  using Fours = uint32_t __attribute__((vector_size(16)));
  const auto fours = Fours(Units8(digits) * (10 << 8 | 1) >> 8) * (100 << 16 | 1) >> 16;
  return Bytes16(__builtin_shufflevector(fours, fours, 0, 2, 0, 2) * 10000 +
                 __builtin_shufflevector(fours, fours, 1, 3, 1, 3));
}
#endif

#if !defined(__AVX2__) || defined(SKIM_SCALAR)
// The 16 bytes at `p`, in each part of a `Narrow`.
SKIM_INLINE Narrow repeat16(const uint8_t* p) { return load<Narrow>(p); }
#endif

#ifndef SKIM_HAS_COMPRESS
// The shuffle that packs the bytes that the low 16 bits choose. Its second part is loaded from just far enough back to
// follow the first.
SKIM_INLINE Bytes16 packing_order(uint64_t keep) {
  using Words = uint64_t __attribute__((vector_size(16)));
  const Words first = {load<uint64_t>(kPacking.bytes[keep & 255]), 0};
  return Bytes16(first) | load<Bytes16>(kPacking.later_bytes + 16 * (keep >> 8 & 255) + 8 - count_bits(keep & 255));
}

SKIM_INLINE void store_compressed(Units units, uint32_t keep, uint8_t* out) {
  Bytes16 parts[sizeof units / 16];
  std::memcpy(parts, &units, sizeof units);
#pragma GCC unroll 2
  for (size_t i = 0; i < sizeof units / 16; i++) {
    store(out + 2 * count_bits(keep & low_bits(8 * i)),
          shuffle(parts[i], load<Bytes16>(kPacking.units[keep >> (8 * i) & 255])));
  }
}
#endif

// Copies fewer than 64 bytes, reads no others, and fills up to 128 with spaces.
SKIM_INLINE void copy_and_pad(const uint8_t* p, size_t size, uint8_t* out) {
  for (size_t i = 0; i < 128; i += sizeof(Wide)) store(out + i, splat<Wide>(' '));
#ifdef SKIM_HAS_COMPRESS
  store(out, load_first(p, size, splat<Wide>(' ')));
#else
  if (size != 0) std::memcpy(out, p, size);
#endif
}

// Writes the chosen bytes of the 64 at `p` side by side. It may write all of the 64 bytes at `out`.
SKIM_INLINE void copy_chosen(const uint8_t* p, uint64_t keep, uint8_t* out) {
#ifdef SKIM_HAS_COMPRESS
  store_compressed(load<Wide>(p), keep, out);
#else
  using Words = uint64_t __attribute__((vector_size(16)));
#pragma GCC unroll 8
  for (size_t i = 0; i < 64; i += 8) {
    const Words order = {load<uint64_t>(kPacking.bytes[keep >> i & 255]), 0};
    const Words bytes = {load<uint64_t>(p + i), 0};
    store(out + count_bits(keep & low_bits(i)), Words(shuffle(Bytes16(bytes), Bytes16(order)))[0]);
  }
#endif
}

// Does the same where all of the bytes are often chosen.
SKIM_INLINE void copy_most(const uint8_t* p, uint64_t keep, uint8_t* out) {
#ifndef SKIM_HAS_COMPRESS
  if (keep == ~uint64_t{0}) return Block(p).store_to(out);
#endif
  copy_chosen(p, keep, out);
}

// Writes the chosen ones of 64 words side by side. It may read 65 words, and write all of the 64 at `out`.
SKIM_INLINE void copy_chosen_words(const uint32_t* words, uint64_t keep, uint32_t* out) {
#ifdef SKIM_HAS_COMPRESS
#pragma GCC unroll 4
  for (size_t i = 0; i < 64; i += 16) store_compressed(words + i, keep >> i, out + count_bits(keep & low_bits(i)));
#else
  for (; keep != 0; out += 4) {
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++, keep &= keep - 1) out[i] = words[lowest_bit(keep)];
  }
#endif
}

// For each chosen byte of the 64 at `p`, writes the byte to `kinds` and `base` plus its place to `starts`.
// It may write 64 of each, and read one byte more.
template <bool Starts>
SKIM_INLINE void list_chosen(const uint8_t* p, uint64_t chosen, uint32_t base, uint8_t* kinds, uint32_t* starts) {
#ifdef SKIM_HAS_COMPRESS
  copy_chosen(p, chosen, kinds);
  if constexpr (Starts) store_positions(chosen, base, starts);
#else
  // Whole groups are written without looking, because a branch for each bit could not be predicted. Counting the bits
  // first settles the loop's branch early, and stores to one place are quicker side by side.
  const size_t count = count_bits(chosen);
  for (size_t done = 0; done < count; done += 4) {
    size_t places[4];
    uint8_t bytes[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++, chosen &= chosen - 1) {
      size_t place = lowest_bit(chosen);
      __asm__("" : "+r"(place));  // Keeps compilers from packing the four results into a vector, which is slower.
      places[i] = place;
      bytes[i] = p[place];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) kinds[done + i] = bytes[i];
    if constexpr (Starts) {
#pragma GCC unroll 4
      for (size_t i = 0; i < 4; i++) starts[done + i] = base + static_cast<uint32_t>(places[i]);
    }
  }
#endif
}

// Whether `list_many` differs from `list_chosen`.
#ifdef SKIM_HAS_STORE_PLACES
constexpr bool kListsMany = true;
#else
constexpr bool kListsMany = false;
#endif

// Does what `list_chosen` does where many bytes are chosen. Tables take the same time for any number.
template <bool Starts>
SKIM_INLINE void list_many(const uint8_t* p, uint64_t chosen, uint32_t base, uint8_t* kinds, uint32_t* starts) {
#ifdef SKIM_HAS_STORE_PLACES
  if (chosen == 0) return;
  if constexpr (!Starts) return copy_chosen(p, chosen, kinds);
  Places bases = Places{} + base;
#pragma GCC unroll 4
  for (size_t i = 0; i < 64; i += 16, bases += 16) {
    const Bytes16 order = packing_order(chosen >> i);
    const size_t count = count_bits(chosen >> i & 0xFFFF);
    store(kinds, shuffle(load<Bytes16>(p + i), order));
    store_places(order, count, bases, starts);
    kinds += count;
    starts += count;
  }
#else
  list_chosen<Starts>(p, chosen, base, kinds, starts);
#endif
}

}  // namespace
}  // namespace skim
