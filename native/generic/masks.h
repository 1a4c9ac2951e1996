// Arithmetic on masks that run from one block into the next.
#pragma once

#include "core/scanner.h"
#include "simd/portable.h"

namespace skim {
namespace {

// Arithmetic on masks is written over a `Group`, which holds the masks of consecutive blocks, one in each element. It
// is the vector `Masks`, or `uint64_t` where there is just one block. Then everything stays in registers, which the
// benchmark's 200-byte request needs.
template <class Group>
constexpr size_t kGroupSize = sizeof(Group) / 8;

template <class Group>
SKIM_INLINE size_t count_blocks(size_t places) {
  return kGroupSize<Group> == 1 ? 1 : (places + 63) / 64;
}

SKIM_INLINE uint64_t shift_in_element(uint64_t, uint64_t before) { return before; }
SKIM_INLINE uint64_t element_of(uint64_t mask, size_t) { return mask; }
SKIM_INLINE uint64_t element_of(Masks masks, size_t element) { return masks[element]; }
SKIM_INLINE bool any_set(uint64_t mask) { return mask != 0; }
SKIM_INLINE bool any_set(Masks masks) { return any(Wide(masks)); }

// A mask for each block of a window. Short loops hand rows on, so that the arithmetic is done on a vector of masks at a
// time, and no block's stores wait on a long chain of it.
struct alignas(64) MaskRow {
  // The spare words let the last vector run past the last block, and make the row whole cache lines.
  uint64_t words[Scanner::kRoom / 64 + 11];

  SKIM_INLINE uint64_t& operator[](size_t block) { return words[block]; }

  template <class Group>
  SKIM_INLINE Group from(size_t block) const {
    return load<Group>(words + block);
  }

  template <class Group>
  SKIM_INLINE void set(size_t block, Group masks) {
    store(words + block, masks);
  }
};

// Zeroes the last group of each row, so that its elements past the last block are defined. Call it before the rows
// are filled.
template <class Group, class... Rows>
SKIM_INLINE void clear_last_group(size_t blocks, Rows&... rows) {
  constexpr size_t kCount = kGroupSize<Group>;
  if constexpr (kCount > 1) (rows.set((blocks - 1) / kCount * kCount, Group{}), ...);
}

// Follows one kind of mask through a window, and remembers the last group so that bits can cross from each block into
// the next. Call just one of `pass`, `after` and `add_through` on each group, in order.
template <class Group>
class Trail {
 public:
  // `before` is the mask of the block before the first.
  SKIM_INLINE explicit Trail(uint64_t before) : last_(Group{} + before) {}

  // Returns, for each element, the mask of the block before it.
  SKIM_INLINE Group pass(Group masks) {
    const Group earlier = shift_in_element(masks, last_);
    last_ = masks;
    return earlier;
  }

  // Returns the places just after the set bits.
  SKIM_INLINE Group after(Group masks) { return masks << 1 | pass(masks) >> 63; }

  // Adding a marker to a run of ones clears the run from there on, and sets the first place past it.
  // The idea is from Cameron et al., "Parallel Scanning with Bitstream Addition" (2011).
  SKIM_INLINE Group add_through(Group markers, Group run) {
    const auto carries = [run](Group added) SKIM_LAMBDA { return (added & run) | ((added | run) & ~(added + run)); };
    // A carry goes on to a second block only through a run that fills the first.
    for (Group out = carries(markers);;) {
      const Group added = markers | shift_in_element(out, last_) >> 63;
      const Group settled = carries(added);
      if (kGroupSize<Group> == 1 || likely(!any_set((settled ^ out) >> 63))) {
        last_ = settled;
        return added + run;
      }
      out = settled;
    }
  }

  // Returns the `before` for the next window's trail, if this window has `places` bytes or tokens.
  SKIM_INLINE uint64_t end(size_t places) const {
    return element_of(last_, (places - 1) / 64 % kGroupSize<Group>) << ((0 - places) % 64);
  }

 private:
  Group last_;
};

// Returns the bytes that a backslash escapes. In each run of backslashes, every other one escapes the next byte,
// beginning with the first. `carry` is 1 if the last block ended with such a backslash. Bit 0 is on the left:
//
//   input       a\"bc\\"\\\"x\n"
//   kEven       1.1.1.1.1.1.1.1.
//   backslash   .1...11.111..1..
//   run_starts  .1...1..1....1..
//   in_odd_run  .1...11......1..    the addition clears the runs that start at an even place
//   escaper     .1...1..1.1..1..    even places in even runs, and odd places in odd runs
//   escaped     ..1...1..1.1..1.
SKIM_INLINE uint64_t find_escaped(uint64_t backslash, uint64_t& carry) {
  constexpr uint64_t kEven = 0x5555555555555555;
  backslash &= ~carry;
  const uint64_t run_starts = backslash & ~(backslash << 1);
  const uint64_t in_odd_run = backslash & (backslash + (run_starts & kEven));
  const uint64_t escaper = backslash & (in_odd_run ^ kEven);
  const uint64_t escaped = escaper << 1 | carry;
  carry = escaper >> 63;
  return escaped;
}

constexpr NibbleTable kSpaces({' ', 0, 0, 0, 0, 0, 0, 0, 0, '\t', '\n', 0, 0, '\r', 0, 0});
// Bytes are compared with bit 5 set, which turns brackets into braces. That also admits 0x0C and 0x1A, which become
// tokens that no rule accepts.
constexpr NibbleTable kOperators({0, 0, 0, 0, 0, 0, 0, 0, 0, 0, ':', '{', ',', '}', 0, 0});

SKIM_INLINE auto is_operator(Wide bytes) { return equal(look_up(kOperators, bytes), bytes | 0x20); }

}  // namespace
}  // namespace skim
