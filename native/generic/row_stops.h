// Bitmaps of the bytes at which a template's holes may end, for a window that slides along the input.
//
// Where a hole begins depends on where the one before it ends, so finding ends is one long chain of dependent steps.
// Searching the bytes puts a vector load, comparisons and a move to a general register into each link. Reading a bitmap
// that was made beforehand takes half as long.
#pragma once

#include "simd/block.h"

namespace skim {
namespace {

// With bit 1 flipped, a quote comes just after the control characters.
SKIM_INLINE auto is_quote_or_control(Wide v) { return less_signed(v ^ 0x82, splat<Wide>(0xA1)); }

SKIM_INLINE uint64_t find_string_stops(const Block& block) {
  return block.where([](Wide v) SKIM_LAMBDA { return is_quote_or_control(v) | equal(v, '\\'); });
}

// Adding a byte's entry sets its top bit if it is a space or an operator, and not if it can be part of a number or of a
// literal. Other bytes go either way.
constexpr NibbleTable kAtomStops({0xD0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x80, 0x30, 0xD0, 0x30, 0, 0});

// All the bytes that may follow a number or a literal are among these.
SKIM_INLINE uint64_t find_atom_stops(const Block& block) {
  return block.where([](Wide v)
                         SKIM_LAMBDA { return is_quote_or_control(v) | is_negative(v + look_up(kAtomStops, v)); });
}

class RowStops {
 public:
  static constexpr size_t kWindow = 4096;

  // A copy of this stays in a register. It is good until the window moves.
  class View {
   public:
    SKIM_INLINE explicit View(uintptr_t origin) : origin_(origin) {}

    // These two guess at the length of the value at `p`, from its first stop. If there is none in the next 57 to 64
    // bytes, they take it to be 64 bytes away. The window must hold 65.
    SKIM_INLINE size_t string_length(const uint8_t* p) const { return lowest_bit(bits(p + 1, 0)) + 2; }
    SKIM_INLINE size_t atom_length(const uint8_t* p) const { return lowest_bit(bits(p, kWindow / 8)); }

   private:
    SKIM_INLINE uint64_t bits(const uint8_t* p, size_t bitmap) const {
      const auto address = reinterpret_cast<uintptr_t>(p);
      // NOLINTNEXTLINE(performance-no-int-to-ptr): the origin lies outside the bitmaps, where no pointer may
      return load<uint64_t>(reinterpret_cast<const void*>(origin_ + bitmap + address / 8)) >> address % 8;
    }

    // Where the bit for the address 0 would be.
    uintptr_t origin_;
  };

  // Moves the window to `p`, and returns its end. At least 64 bytes must lie between `p` and `end`.
  [[gnu::noinline]] const uint8_t* move_to(const uint8_t* p, const uint8_t* end) {
    const auto address = reinterpret_cast<uintptr_t>(p);
    const size_t skew = address % 64;
    origin_ = reinterpret_cast<uintptr_t>(bitmaps_) - (address - skew) / 8;
    const size_t blocks = smaller(static_cast<size_t>(end - p) + skew, kWindow) / 64;
    put(0, Block(p), skew);
    p += 64 - skew;
    for (size_t i = 1; i < blocks; i++, p += 64) put(i, Block(p), 0);
    return p;
  }

  SKIM_INLINE View view() const { return View(origin_); }

 private:
  SKIM_INLINE void put(size_t place, const Block& block, size_t skew) {
    bitmaps_[place] = find_string_stops(block) << skew;
    bitmaps_[kWindow / 64 + place] = find_atom_stops(block) << skew;
  }

  uintptr_t origin_ = 0;
  // The stops for strings, and then those for atoms.
  uint64_t bitmaps_[2 * kWindow / 64];
};

}  // namespace
}  // namespace skim
