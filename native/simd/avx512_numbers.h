// Checks and converts eight numbers at a time, without a branch. It needs byte permutes across a whole vector and
// conversions of 64-bit elements, so the other instruction sets convert one number after another.
//
// Each number is a row of 32 bytes. The rows' classes become masks, one element a number, and the grammar is arithmetic
// on those. One permute then lines each row's digits up, and multiplications fold them:
//
//   row       -12.5e+30,...
//   lined up  00000030 00000000 00000000 00000125    the exponent, then 24 digits of the mantissa
#pragma once

#include "core/cell.h"
#include "core/characters.h"
#include "core/decimal.h"
#include "simd/portable.h"

namespace skim {
namespace {

using SignedElements = int64_t __attribute__((vector_size(64)));

struct NumberTables {
  // Three bits for each ASCII byte: other, end, dot, exponent, minus, plus, zero, another digit.
  alignas(64) uint8_t classes[128]{};
  // For each byte of two rows: its place counted back from the end of its part, and which byte of `places` it needs.
  alignas(64) int8_t back[64]{};
  alignas(64) uint8_t part_end[64]{};
  alignas(64) uint8_t gap[64]{};
  alignas(64) uint8_t part_start[64]{};

  consteval NumberTables() {
    for (size_t byte = 0; byte < 128; byte++) classes[byte] = kCharacters.ends_atom[byte] ? 1 : 0;
    classes['.'] = 2;
    classes['e'] = classes['E'] = 3;
    classes['-'] = 4;
    classes['+'] = 5;
    for (size_t digit = '0'; digit <= '9'; digit++) classes[digit] = digit == '0' ? 6 : 7;
    for (int i = 0; i < 64; i++) {
      const bool exponent = i % 32 < 8;
      const int first = i / 32 * 8;
      back[i] = static_cast<int8_t>(i % 32 - (exponent ? 8 : 32));
      part_end[i] = static_cast<uint8_t>(first + (exponent ? 2 : 0));
      gap[i] = static_cast<uint8_t>(first + (exponent ? 3 : 1));
      part_start[i] = static_cast<uint8_t>(first + (exponent ? 0 : 3));
    }
  }
};

constexpr NumberTables kNumberTables;

// The texts of a batch of numbers, as digit values and as three masks each.
template <size_t Room>
struct NumberRows {
  alignas(64) uint8_t digits[Room][32];
  alignas(64) uint32_t planes[3][Room];

  // Loads the rows `i` and `i + 1`. 32 bytes are readable at both.
  SKIM_INLINE void load_pair(size_t i, const uint8_t* first, const uint8_t* second) {
    const __m512i lower = _mm512_castsi256_si512(load<__m256i>(first));
    const __m512i text = _mm512_maskz_inserti64x4(0xFF, lower, load<__m256i>(second), 1);
    const __m512i classes = _mm512_maskz_permutex2var_epi8(_mm512_testn_epi8_mask(text, _mm512_set1_epi8(-128)),
                                                           load<__m512i>(kNumberTables.classes), text,
                                                           load<__m512i>(kNumberTables.classes + 64));
#pragma GCC unroll 3
    for (int bit = 0; bit < 3; bit++) {
      store<uint64_t>(planes[bit] + i, _mm512_test_epi8_mask(classes, _mm512_set1_epi8(static_cast<char>(1 << bit))));
    }
    // Signs and dots become zeros.
    store(digits[i], _mm512_subs_epu8(text, _mm512_set1_epi8('0')));
  }

  SKIM_INLINE Masks plane(int bit, size_t i) const {
    return Masks(_mm512_maskz_cvtepu32_epi64(0xFF, load<__m256i>(planes[bit] + i)));
  }
};

// The parts of eight numbers. A vector has an element for each number, and a `uint8_t` has a bit for each.
struct Decimals {
  // These say where each number's parts end, in the form that `fold_pair` describes.
  Masks places;
  Masks mantissa;
  SignedElements exponent;
  // Each element is 0 or 1.
  Masks negative;
  uint8_t is_integer;
  uint8_t negative_exponent;
  // A set bit marks text that is not a number, or a number that does not fit a row.
  uint8_t declined;
};

SKIM_INLINE uint8_t is_set(Masks elements) { return _mm512_test_epi64_mask(__m512i(elements), __m512i(elements)); }
SKIM_INLINE uint8_t is_above(Masks a, uint64_t b) { return _mm512_cmpgt_epu64_mask(__m512i(a), __m512i(Masks{} + b)); }
SKIM_INLINE Masks leading_zeros(Masks elements) { return Masks(_mm512_lzcnt_epi64(__m512i(elements))); }
// Multiplies the low 32 bits of each pair of elements.
SKIM_INLINE Masks product(Masks a, Masks b) { return Masks(_mm512_maskz_mul_epu32(0xFF, __m512i(a), __m512i(b))); }

SKIM_INLINE Masks choose(uint8_t which, Masks chosen, Masks other) {
  return Masks(_mm512_mask_mov_epi64(__m512i(other), which, __m512i(chosen)));
}

// Lines up the digits of two rows, and folds them into groups of four. `places` has an element for each of eight rows,
// with four bytes: the ends of the mantissa, the dot, the end of the number, and the byte before the row.
SKIM_INLINE __m512i fold_pair(const uint8_t* digits, Masks places, size_t pair) {
  const auto pick = [&](const uint8_t* which) SKIM_LAMBDA {
    const Wide index = load<Wide>(which) + static_cast<uint8_t>(16 * pair);
    return _mm512_maskz_permutexvar_epi8(~0ULL, __m512i(index), __m512i(places));
  };
  __m512i from = _mm512_add_epi8(pick(kNumberTables.part_end), load<__m512i>(kNumberTables.back));
  from = _mm512_mask_sub_epi8(from, _mm512_cmple_epi8_mask(from, pick(kNumberTables.gap)), from, _mm512_set1_epi8(1));
  const __m512i lined_up = _mm512_maskz_permutexvar_epi8(_mm512_cmpgt_epi8_mask(from, pick(kNumberTables.part_start)),
                                                         from, load<__m512i>(digits));
  return _mm512_madd_epi16(_mm512_maddubs_epi16(lined_up, _mm512_set1_epi16(1 << 8 | 10)),
                           _mm512_set1_epi32(1 << 16 | 100));
}

// Checks the rows from `i` on, and finds their parts.
template <size_t Room>
SKIM_INLINE void find_parts(const NumberRows<Room>& rows, size_t i, Decimals& decimals) {
  const Masks low = rows.plane(0, i);
  const Masks middle = rows.plane(1, i);
  const Masks high = rows.plane(2, i);
  const Masks digit = high & middle;
  const Masks sign = high & ~middle;
  const Masks minus = sign & ~low;
  const auto past_digits = [digit](Masks from) SKIM_LAMBDA { return (digit + from) & ~digit; };

  // Each of these has one bit an element, or none.
  const Masks negative = minus & 1;
  const Masks first = negative + 1;
  const Masks whole_end = past_digits(first);
  const Masks dot = whole_end & ~high & middle & ~low;
  const Masks mantissa_end = past_digits(whole_end + dot);
  const Masks letter = mantissa_end & ~high & middle & low;
  const Masks exponent_start = (letter << 1) + (letter << 1 & sign);
  const Masks end = past_digits(exponent_start | (mantissa_end ^ letter));
  const Masks faults =
      ((first | dot << 1 | exponent_start) & ~digit) | ((first & ~low) << 1 & digit) | (end & ~(~high & ~middle & low));

  // Without a dot, its place is -1.
  const Masks mantissa_place = 63 - leading_zeros(mantissa_end);
  const Masks dot_place = 63 - leading_zeros(dot);
  const Masks row_places = mantissa_place | (dot_place & 255) << 8 | (63 - leading_zeros(end)) << 16 | 0xFF000000;
  const Masks second_rows = {0, 0x20202020, 0, 0x20202020, 0, 0x20202020, 0, 0x20202020};
  decimals.places = Masks(Wide(row_places) + Wide(second_rows));
  decimals.exponent = SignedElements(choose(is_set(dot), dot_place + 1 - mantissa_place, Masks{}));
  decimals.negative = negative;
  decimals.is_integer = static_cast<uint8_t>(~is_set(dot | letter));
  decimals.negative_exponent = is_set(letter << 1 & minus);
  decimals.declined =
      is_set(faults) | is_above(mantissa_place, 24) | _mm512_cmpgt_epu64_mask(__m512i(end), __m512i(mantissa_end << 8));
}

// Reads the digits of the rows from `i` on, once their parts have been found.
template <size_t Room>
SKIM_INLINE void read_parts(const NumberRows<Room>& rows, size_t i, Decimals& decimals) {
  const Masks places = decimals.places;
  const auto fold_four = [&](size_t pair) SKIM_LAMBDA {
    const __m512i fours = _mm512_packus_epi32(fold_pair(rows.digits[i + 2 * pair], places, pair),
                                              fold_pair(rows.digits[i + 2 * pair + 2], places, pair + 1));
    return _mm512_madd_epi16(fours, _mm512_set1_epi32(1 << 16 | 10000));
  };
  const __m512i lower = fold_four(0);
  const __m512i upper = fold_four(2);
  const Masks order = {0, 4, 1, 5, 8, 12, 9, 13};
  const auto heads = Masks(_mm512_permutex2var_epi64(lower, __m512i(order), upper));
  const auto tails = Masks(_mm512_permutex2var_epi64(lower, __m512i(order + 2), upper));

  const Masks eight_zeros = Masks{} + 100000000;
  const Masks written = heads & 0xFFFFFFFF;
  decimals.exponent += SignedElements(choose(decimals.negative_exponent, -written, written));
  decimals.mantissa = (product(heads >> 32, eight_zeros) + (tails & 0xFFFFFFFF)) * eight_zeros + (tails >> 32);
  decimals.declined |= is_above(heads >> 32, 999);
}

// The bits of the nearest doubles. The mantissa times the leading 64 bits of the power of ten is known to within a few
// units of 64 bits. Elements where that leaves the rounding in doubt, about one in 200, are declined.
SKIM_INLINE Masks round_decimals(Decimals& decimals) {
  // Within these, every result is a normal double.
  constexpr int64_t kLeast = -300;
  constexpr int64_t kMost = 280;
  const uint8_t out_of_range = is_above(Masks(decimals.exponent - kLeast), kMost - kLeast);
  const auto power =
      Masks(_mm512_mask_i64gather_epi64(__m512i{}, static_cast<uint8_t>(~out_of_range), __m512i(decimals.exponent << 1),
                                        kPowersOfFive.words[-kSmallestPower], 8));
  const Masks zeros = leading_zeros(decimals.mantissa);
  const Masks normal = decimals.mantissa << (zeros & 63);
  const Masks estimate =
      product(normal >> 32, power >> 32) + (product(normal >> 32, power) >> 32) + (product(normal, power >> 32) >> 32);
  const auto least = Masks(_mm512_cvtepu64_pd(__m512i(estimate - 1)));
  const auto most = Masks(_mm512_cvtepu64_pd(__m512i(estimate + 4)));
  const uint8_t nonzero = is_set(decimals.mantissa);
  decimals.declined |= out_of_range | (is_set(least ^ most) & nonzero);
  // 217706 / 2^16 is log2(10).
  const auto scaled =
      SignedElements(_mm512_maskz_mul_epi32(0xFF, __m512i(decimals.exponent), _mm512_set1_epi64(217706)));
  const Masks twos = Masks(scaled >> 16) + 1 - zeros;
  return choose(nonzero, least + (twos << 52), Masks{}) | decimals.negative << 63;
}

// Returns a bit for each double that is a whole number.
SKIM_INLINE uint8_t is_whole(Masks doubles) {
  const __m512d rounded = _mm512_maskz_roundscale_pd(0xFF, __m512d(doubles), _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC);
  return _mm512_cmpeq_pd_mask(rounded, __m512d(doubles));
}

}  // namespace
}  // namespace skim
