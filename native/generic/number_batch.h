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

// What a batch gives for text that it leaves to the caller. No double and no other cell has these bits.
constexpr Cell kDeclined = ~Cell{0};

// With `Cells`, small integers become `Int` cells, and numbers that the flags make special are declined.
template <bool Cells>
SKIM_INLINE Cell convert_number(const uint8_t* view, uint32_t flags) {
  Decimal decimal;
  if (unlikely(!read_short_decimal(view, decimal))) return kDeclined;
  if (Cells && is_small_integer(decimal)) return make_cell(Tag::Int, 0, static_cast<size_t>(with_sign(decimal)));
  const double value = to_double(decimal, view);
  if (!Cells || (flags & kNumberFlags) == 0) return make_cell(value);
  if (decimal.is_integer) return decimal.mantissa <= kMaxSafeInteger ? make_cell(value) : kDeclined;
  // A whole double that was not written as an integer must not pass for one. Adding 2^52 rounds to a whole number.
  const double magnitude = __builtin_fabs(value);
  const bool is_fraction = magnitude < 0x1p52 && (magnitude + 0x1p52) - 0x1p52 != magnitude;
  return is_fraction || (flags & static_cast<uint32_t>(Flag::ExactNumbers)) == 0 ? make_cell(value) : kDeclined;
}

#ifdef SKIM_HAS_NUMBER_ROWS
// The same for eight numbers.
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

// Converts the numbers at up to `kNumberBatch` offsets, which rise. `cells` has room for 8 more than `count`.
template <bool Cells>
[[gnu::noinline]] void convert_numbers(const Source& source, const uint32_t* starts, size_t count, uint32_t flags,
                                       Cell* cells) {
  const uint8_t* const input = source.begin();
  size_t in_place = count;
  for (; in_place != 0 && !source.is_in_place(starts[in_place - 1]); in_place--) {
  }
  size_t done = 0;
#ifdef SKIM_HAS_NUMBER_ROWS
  // Fewer are quicker one by one.
  if (in_place >= 4) {
    NumberRows<kNumberBatch> rows;
    const auto text = [&](size_t i) SKIM_LAMBDA { return input + starts[smaller(i, in_place - 1)]; };
    const size_t whole = in_place & ~size_t{7};
    for (size_t i = 0; i < whole; i += 2) rows.load_pair(i, input + starts[i], input + starts[i + 1]);
    for (size_t i = whole; i < ((in_place + 7) & ~size_t{7}); i += 2) rows.load_pair(i, text(i), text(i + 1));
    for (size_t i = 0; i < in_place; i += 8) store(cells + i, convert_eight<Cells>(read_decimals(rows, i), flags));
    done = in_place;
  }
#endif
  for (; done < count; done++) {
    const uint8_t* const p = input + starts[done];
    cells[done] = convert_number<Cells>(likely(done < in_place) ? p : source.at(p), flags);
  }
}

}  // namespace
}  // namespace skim
