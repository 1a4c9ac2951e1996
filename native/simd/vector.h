// Vector types, in the extension that GCC and Clang share. Their operators work element by element.
//
// The header of an instruction set chooses `Wide`, `Narrow` and `Units`, and gives these for its vectors:
//   equal(a, b), less_signed(a, b)   a match, which has `|` and `&`. Up to 32 bytes it is a vector of 0s and 255s
//   to_bits(matches)                 one bit an element, from an array of matches
//   is_negative(a)                   a match of the elements whose top bit is set
//   any(a)                           whether any bit is set
//   shuffle(table, index)            within each 16 bytes: table[index & 15], or 0 if the top bit of index is set
//   subtract_saturated(a, b)
//   shift_in<N>(a, before)           each element takes the byte N places earlier
//   widen(p)                         `Units` from as many bytes
#pragma once

#include "core/common.h"

namespace skim {
namespace {

using Bytes16 = uint8_t __attribute__((vector_size(16)));
using Units8 = uint16_t __attribute__((vector_size(16)));

// Sixteen bytes, repeated for each part of the widest vector.
struct NibbleTable {
  alignas(64) uint8_t bytes[64]{};

  consteval NibbleTable(const uint8_t (&row)[16]) {
    for (size_t i = 0; i < 64; i++) bytes[i] = row[i % 16];
  }
};

}  // namespace
}  // namespace skim
