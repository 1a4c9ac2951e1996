#pragma once

#include "core/common.h"

namespace skim {
namespace {

// An input that can be read a vector at a time up to its very end, without padding.
class Source {
 public:
  // Bytes readable from `at`.
  static constexpr size_t kReach = 64;

  SKIM_INLINE explicit Source(Span input) : begin_(input.data), end_(input.data + input.size) {
    const size_t copied = smaller(input.size, kReach);
    last_part_ = end_ - copied;
    std::memset(tail_, '\n', sizeof tail_);
    if (copied == kReach) {
      std::memcpy(tail_, last_part_, kReach);
    } else if (copied != 0) {
      std::memcpy(tail_, last_part_, copied);
    }
  }

  SKIM_INLINE const uint8_t* begin() const { return begin_; }
  SKIM_INLINE const uint8_t* end() const { return end_; }

  // Whether `kReach` bytes of the input itself follow this offset.
  SKIM_INLINE bool is_in_place(uint32_t offset) const { return begin_ + offset < last_part_; }

  // The bytes from `p`, which is in the input or at its end. Past the end they are line feeds, which end an atom
  // and are a fault in a string, so no reader steps over one.
  SKIM_INLINE const uint8_t* at(const uint8_t* p) const {
    if (likely(p < last_part_)) return p;
    __asm__ volatile("");  // Keeps this a branch, which costs less than a conditional move before every load.
    return tail_ + (p - last_part_);
  }

 private:
  const uint8_t* const begin_;
  const uint8_t* const end_;
  const uint8_t* last_part_;
  uint8_t tail_[2 * kReach];
};

}  // namespace
}  // namespace skim
