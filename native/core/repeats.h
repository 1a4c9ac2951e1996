// Remembers the short strings of one tape, so that JavaScript makes each repeated one only once.
#pragma once

#include "core/common.h"

namespace skim {

// Each hash has one slot, and a new string takes it over. So a look-up costs the same whatever the input.
class RepeatTable {
 public:
  struct Slot {
    // The `low` of a `Tag::Shared` cell for the string.
    uint32_t place;
    // Its number, from 1 up, or 0 until it has come a second time.
    uint16_t number;
    uint16_t hash_bits;
  };

  // Turns sharing on for a tape of about this much input, or off for none.
  SKIM_INLINE void begin_tape(size_t input_size) {
    count_ = 0;
    mask_ = 0;
    if (input_size < 2 * kInputPerSlot) return;
    mask_ = low_bits(highest_bit(smaller(input_size / kInputPerSlot, kMostSlots)));
    std::memset(slots_, 0, (mask_ + 1) * sizeof(Slot));
  }

  SKIM_INLINE bool is_on() const { return mask_ != 0; }
  SKIM_INLINE Slot& slot(uint64_t hash) { return slots_[hash & mask_]; }
  SKIM_INLINE bool has_numbers() const { return count_ != UINT16_MAX; }
  SKIM_INLINE uint16_t new_number() { return ++count_; }

 private:
  static constexpr size_t kInputPerSlot = 32;
  static constexpr size_t kMostSlots = 8192;

  size_t mask_ = 0;
  uint16_t count_ = 0;
  Slot slots_[kMostSlots];
};

}  // namespace skim
