// Converts many numbers in one call. A conversion is a long chain of dependent steps, and apart from the rest
// of the parse several chains run side by side.
#pragma once

#include "core/cell.h"
#include "generic/numbers.h"

#if defined(__AVX512VBMI2__) && !defined(SKIM_SCALAR)
#define SKIM_HAS_NUMBER_ROWS
#include "simd/avx512_numbers.h"
#endif

namespace skim {
namespace {

constexpr size_t kNumberBatch = 128;

// Flags that keep some numbers from being a plain `Int` or double.
constexpr uint32_t kNumberFlags = static_cast<uint32_t>(Flag::BigInts) | static_cast<uint32_t>(Flag::ExactNumbers);

// A batch gives this for a number that it declines, which the caller must then convert or reject. No double and no
// other cell has these bits.
constexpr Cell kDeclined = ~Cell{0};

// With `Cells`, small integers become `Int` cells, and numbers that the flags make special are declined.
template <bool Cells>
SKIM_INLINE Cell convert_decimal(const Decimal& decimal, uint32_t flags) {
  if (Cells && is_small_integer(decimal)) return make_cell(Tag::Int, 0, static_cast<size_t>(with_sign(decimal)));
  const double value = to_double(decimal, nullptr);
  if (!Cells || (flags & kNumberFlags) == 0) return make_cell(value);
  if (decimal.is_integer) return decimal.mantissa <= kMaxSafeInteger ? make_cell(value) : kDeclined;
  // A whole double that was not written as an integer must not pass for one. Adding 2^52 rounds to a whole number.
  const double magnitude = __builtin_fabs(value);
  const bool is_fraction = magnitude < 0x1p52 && (magnitude + 0x1p52) - 0x1p52 != magnitude;
  return is_fraction || (flags & static_cast<uint32_t>(Flag::ExactNumbers)) == 0 ? make_cell(value) : kDeclined;
}

#ifdef SKIM_HAS_NUMBER_ROWS
// Makes the cells of eight numbers at once, by the same rules as for a single number.
template <bool Cells>
SKIM_INLINE Masks convert_eight(Decimals decimals, uint32_t flags) {
  const uint8_t small = Cells ? decimals.is_integer & ~is_above(decimals.mantissa - decimals.negative, INT32_MAX) : 0;
  Masks cells =
      (((decimals.mantissa ^ -decimals.negative) + decimals.negative) & UINT32_MAX) | make_cell(Tag::Int, 0, 0);
  if (small != 0xFF) {
    const Masks doubles = round_decimals(decimals);
    cells = choose(small, cells, doubles);
    if (Cells && (flags & kNumberFlags) != 0) {
      decimals.declined |= decimals.is_integer & is_above(decimals.mantissa, kMaxSafeInteger);
      if ((flags & static_cast<uint32_t>(Flag::ExactNumbers)) != 0)
        decimals.declined |= ~decimals.is_integer & is_whole(doubles);
    }
  }
  return choose(decimals.declined, Masks{} + kDeclined, cells);
}
#endif

// Signs are as good as random in lists of differences, so nothing here branches on one.
SKIM_INLINE Cell convert_short_integer(const uint8_t* p, const NumberParts& parts) {
  const uint64_t sign = parts.negative ? 1 : 0;
  const uint64_t magnitude = read_digits8(p + sign, parts.length - sign);
  if (unlikely(magnitude < sign)) return make_cell(-0.0);
  return make_cell(Tag::Int, 0, static_cast<uint32_t>((magnitude ^ -sign) + sign));
}

// The conversion is split into three loops. Each has a third of the chain of dependent steps, so more numbers overlap.
template <bool Cells>
SKIM_INLINE void convert_singly(const uint8_t* input, const uint32_t* starts, size_t count, uint32_t flags,
                                Cell* cells) {
  struct Unfinished {
    DigitGroups groups;
    int32_t exponent;
    uint8_t place;
    bool negative;
    bool is_integer;
  } unfinished[kNumberBatch];
  Unfinished* next = unfinished;
  for (size_t i = 0; i < count; i++) cells[i] = find_non_digits(input + starts[i]);
  for (size_t i = 0; i < count; i++) {
    const uint8_t* const p = input + starts[i];
    NumberParts parts;
    if (unlikely(!split_number(p, cells[i], parts))) {
      cells[i] = kDeclined;
    } else if (Cells && parts.length == parts.whole_end && parts.length <= 8) {
      cells[i] = convert_short_integer(p, parts);
    } else {
      next->groups.read(p, parts);
      next->exponent = static_cast<int32_t>(parts.exponent);
      next->place = static_cast<uint8_t>(i);
      next->negative = parts.negative;
      next->is_integer = parts.length == parts.whole_end;
      next++;
    }
  }
  for (const Unfinished* number = unfinished; number != next; number++) {
    Decimal decimal{0, number->exponent, 0, number->negative, number->is_integer, false};
    cells[number->place] =
        likely(number->groups.sum(decimal.mantissa)) ? convert_decimal<Cells>(decimal, flags) : kDeclined;
  }
}

// Converts the numbers at up to `kNumberBatch` offsets, which rise. `cells` has room for 8 more than `count`.
template <bool Cells>
[[gnu::noinline]] void convert_numbers(const Source& source, const uint32_t* starts, size_t count, uint32_t flags,
                                       Cell* cells) {
  const uint8_t* const input = source.begin();
  size_t in_place = count;
  while (in_place != 0 && !source.is_in_place(starts[in_place - 1])) in_place--;
#ifdef SKIM_HAS_NUMBER_ROWS
  // Fewer than four numbers are quicker to convert one by one.
  if (in_place < 4) in_place = 0;
  NumberRows<kNumberBatch> rows;
  const auto text = [&](size_t i) SKIM_LAMBDA { return input + starts[smaller(i, in_place - 1)]; };
  const size_t whole = in_place & ~size_t{7};
  for (size_t i = 0; i < whole; i += 2) rows.load_pair(i, input + starts[i], input + starts[i + 1]);
  for (size_t i = whole; i < ((in_place + 7) & ~size_t{7}); i += 2) rows.load_pair(i, text(i), text(i + 1));
  Decimals decimals[kNumberBatch / 8];
  for (size_t i = 0; i < in_place; i += 8) find_parts(rows, i, decimals[i / 8]);
  for (size_t i = 0; i < in_place; i += 8) read_parts(rows, i, decimals[i / 8]);
  for (size_t i = 0; i < in_place; i += 8) store(cells + i, convert_eight<Cells>(decimals[i / 8], flags));
#else
  convert_singly<Cells>(input, starts, in_place, flags, cells);
#endif
  for (size_t i = in_place; i < count; i++) {
    Decimal decimal;
    cells[i] =
        read_short_decimal(source.at(input + starts[i]), decimal) ? convert_decimal<Cells>(decimal, flags) : kDeclined;
  }
}

}  // namespace
}  // namespace skim
