// UTF-8 validation by three nibble look-ups, from John Keiser and Daniel Lemire,
// "Validating UTF-8 In Less Than One Instruction Per Byte" (2021).
#pragma once

#include "simd/block.h"

namespace skim {
namespace {

// The ways in which a pair of bytes can be wrong. Each table has a bit where its nibble allows that fault.
enum PairFault : uint8_t {
  kShort = 1,        // 11______ then anything but a continuation
  kStray = 2,        // 0_______ 10______
  kOverlong2 = 4,    // 1100000_ 10______
  kOverlong3 = 8,    // 11100000 100_____
  kSurrogate = 16,   // 11101101 101_____
  kAbove = 32,       // 11110100 and up, then 1001____ or 101_____
  kFourByte80 = 64,  // 11110000, or 11110101 and up, then 1000____
  kTwoTails = 128,   // 10______ 10______, which is right only inside a longer sequence
};

constexpr uint8_t kAnyLow = kShort | kStray | kTwoTails;
constexpr uint8_t kHighLow = kAnyLow | kAbove | kFourByte80;
constexpr uint8_t kTail = kStray | kOverlong2 | kTwoTails;

constexpr NibbleTable kFirstHigh({kStray, kStray, kStray, kStray, kStray, kStray, kStray, kStray, kTwoTails, kTwoTails,
                                  kTwoTails, kTwoTails, kShort | kOverlong2, kShort, kShort | kOverlong3 | kSurrogate,
                                  kShort | kAbove | kFourByte80});
constexpr NibbleTable kFirstLow({kAnyLow | kOverlong2 | kOverlong3 | kFourByte80, kAnyLow | kOverlong2, kAnyLow,
                                 kAnyLow, kAnyLow | kAbove, kHighLow, kHighLow, kHighLow, kHighLow, kHighLow, kHighLow,
                                 kHighLow, kHighLow, kHighLow | kSurrogate, kHighLow, kHighLow});
constexpr NibbleTable kSecondHigh({kShort, kShort, kShort, kShort, kShort, kShort, kShort, kShort,
                                   kTail | kOverlong3 | kFourByte80, kTail | kOverlong3 | kAbove,
                                   kTail | kSurrogate | kAbove, kTail | kSurrogate | kAbove, kShort, kShort, kShort,
                                   kShort});

// A sequence that is cut off shows in the block after it, so the input must be followed by an ASCII byte.
class Utf8Checker {
 public:
  SKIM_INLINE explicit Utf8Checker(uint32_t last_bytes) : unfinished_(last_bytes >> 31 != 0) {
    Words32 words{};
    words[kLastWord] = last_bytes;
    before_ = Wide(words);
  }

  // `p` is where the block was loaded from.
  SKIM_INLINE void check(const Block& block, const uint8_t* p) {
    // Skipping a block leaves `before_` out of date. That does no harm, since both it and the skipped block end in
    // ASCII.
    if (likely(!unfinished_ && is_ascii(block.merged()))) return;
#pragma GCC unroll 4
    for (const Wide bytes : block.parts) {
      const Wide first = shift_in<1>(bytes, before_);
      const Wide pair_faults =
          look_up(kFirstHigh, first >> 4) & look_up(kFirstLow, first & 15) & look_up(kSecondHigh, bytes >> 4);
      const Wide third_or_fourth = subtract_saturated(shift_in<2>(bytes, before_), splat<Wide>(0xE0 - 0x80)) |
                                   subtract_saturated(shift_in<3>(bytes, before_), splat<Wide>(0xF0 - 0x80));
      faults_ |= pair_faults ^ (third_or_fourth & 0x80);
      before_ = bytes;
    }
    unfinished_ = p[63] >= 0x80;
  }

  SKIM_INLINE bool is_between_characters() const { return !unfinished_; }
  SKIM_INLINE bool failed() const { return any(faults_); }
  SKIM_INLINE uint32_t last_bytes() const { return Words32(before_)[kLastWord]; }

 private:
  using Words32 = uint32_t __attribute__((vector_size(sizeof(Wide))));
  static constexpr size_t kLastWord = sizeof(Wide) / 4 - 1;

  Wide before_;
  Wide faults_{};
  bool unfinished_;
};

bool is_utf8(Span input) {
  Utf8Checker checker(0);
  const uint8_t* p = input.data;
  size_t left = input.size;
  uint8_t edge[64] = {};
  // Aligned loads are up to twice as fast, so the bytes before the first boundary are checked as a block's end.
  const size_t head = (0 - reinterpret_cast<uintptr_t>(p)) % 64;
  if (left >= 1024 && head != 0) {
    std::memcpy(edge + 64 - head, p, head);
    checker.check(Block(edge), edge);
    std::memset(edge, 0, sizeof edge);
    p += head;
    left -= head;
  }
  for (; left >= 128; p += 128, left -= 128) {
    const Block first(p);
    const Block second(p + 64);
    if (is_ascii(first.merged() | second.merged()) && checker.is_between_characters()) continue;
    checker.check(first, p);
    checker.check(second, p + 64);
  }
  if (left >= 64) {
    checker.check(Block(p), p);
    p += 64;
    left -= 64;
  }
  if (left != 0) std::memcpy(edge, p, left);
  checker.check(Block(edge), edge);
  return !checker.failed();
}

}  // namespace
}  // namespace skim
