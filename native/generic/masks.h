// Arithmetic on masks that run from one block into the next.
#pragma once

#include "core/scanner.h"
#include "simd/portable.h"

namespace skim {
namespace {

// Arithmetic on masks is written over `Lanes`. That is `Masks`, or `uint64_t` where there is just one block: then all
// stays in registers, which the 200-byte request needs.
template <class Lanes>
constexpr size_t kLaneCount = sizeof(Lanes) / 8;

template <class Lanes>
SKIM_INLINE size_t count_blocks(size_t places) {
  return kLaneCount<Lanes> == 1 ? 1 : (places + 63) / 64;
}

SKIM_INLINE uint64_t shift_in_lane(uint64_t, uint64_t before) { return before; }
SKIM_INLINE uint64_t lane_of(uint64_t mask, size_t) { return mask; }
SKIM_INLINE uint64_t lane_of(Masks masks, size_t lane) { return masks[lane]; }
SKIM_INLINE bool any_lane(uint64_t mask) { return mask != 0; }
SKIM_INLINE bool any_lane(Masks masks) { return any(Wide(masks)); }

// A mask for each block of a window. Short loops hand rows on, so that the arithmetic is done on a vector of masks at a
// time, and no block's stores wait on a long chain of it.
struct alignas(64) MaskRow {
  // The spare words let the last vector run past the last block, and make the row whole cache lines.
  uint64_t words[Scanner::kRoom / 64 + 11];

  SKIM_INLINE uint64_t& operator[](size_t block) { return words[block]; }

  template <class Lanes>
  SKIM_INLINE Lanes from(size_t block) const {
    return load<Lanes>(words + block);
  }

  template <class Lanes>
  SKIM_INLINE void set(size_t block, Lanes masks) {
    store(words + block, masks);
  }
};

// Defines the lanes past the last block. Call it before the rows are filled.
template <class Lanes, class... Rows>
SKIM_INLINE void clear_last_lanes(size_t blocks, Rows&... rows) {
  constexpr size_t kCount = kLaneCount<Lanes>;
  if constexpr (kCount > 1) (rows.set((blocks - 1) / kCount * kCount, Lanes{}), ...);
}

// One kind of mask, as it runs from each block into the next.
template <class Lanes>
class Trail {
 public:
  // `before` is the mask of the block before the first.
  SKIM_INLINE explicit Trail(uint64_t before) : last_(Lanes{} + before) {}

  // For each lane, the mask of the block before it.
  SKIM_INLINE Lanes pass(Lanes masks) {
    const Lanes earlier = shift_in_lane(masks, last_);
    last_ = masks;
    return earlier;
  }

  // The places that follow the set bits.
  SKIM_INLINE Lanes after(Lanes masks) { return masks << 1 | pass(masks) >> 63; }

  // Adding a marker to a run of ones clears the run from there on, and sets the first place past it.
  // The idea is from Cameron et al., "Parallel Scanning with Bitstream Addition" (2011).
  SKIM_INLINE Lanes add_through(Lanes markers, Lanes run) {
    const auto carries = [run](Lanes added) SKIM_LAMBDA { return (added & run) | ((added | run) & ~(added + run)); };
    // A carry goes on to a second block only through a run that fills the first.
    for (Lanes out = carries(markers);;) {
      const Lanes added = markers | shift_in_lane(out, last_) >> 63;
      const Lanes settled = carries(added);
      if (kLaneCount<Lanes> == 1 || likely(!any_lane((settled ^ out) >> 63))) {
        last_ = settled;
        return added + run;
      }
      out = settled;
    }
  }

  // What the next trail begins from, after this many places.
  SKIM_INLINE uint64_t end(size_t places) const {
    return lane_of(last_, (places - 1) / 64 % kLaneCount<Lanes>) << ((0 - places) % 64);
  }

 private:
  Lanes last_;
};

// The bytes that a backslash escapes: in each run of backslashes, every other one escapes the next byte.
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
// Compared with the byte OR 0x20. That also admits 0x0C and 0x1A, which become tokens that no rule accepts.
constexpr NibbleTable kOperators({0, 0, 0, 0, 0, 0, 0, 0, 0, 0, ':', '{', ',', '}', 0, 0});

SKIM_INLINE auto is_operator(Wide bytes) { return equal(look_up(kOperators, bytes), bytes | 0x20); }

}  // namespace
}  // namespace skim
