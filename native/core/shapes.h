#pragma once

#include "core/common.h"

namespace skim {

// A sequence of keys: its parent's, and one more. Shape 0 has no keys.
struct Shape {
  // The last key as it is written, without the opening quote and with the closing one, in the table's log.
  uint32_t key_offset;
  uint16_t key_length;
  uint16_t parent;
  // What came next last time: after this key, and at the start of an object under this key.
  uint16_t guess[2];
  // How many shapes were added where each guess failed. Many mean that the keys there are data.
  uint8_t added[2];
  uint8_t key_count;
  uint8_t unused;
};

// Which guess of a shape is meant.
enum Place : uint8_t { kAfterKey = 0, kUnderKey = 1 };

// Interns the key sequences of objects in a trie, so that a tape holds one number in place of the keys.
// It outlives documents, and TypeScript mirrors it by reading the log, where each shape from 1 up has
// its parent and its key's length as 16 bits each, and then the key.
class ShapeTable {
 public:
  // Beyond this, V8 stores an object as a dictionary anyway.
  static constexpr size_t kMaxKeys = 120;
  static constexpr size_t kMaxKeyBytes = 128;

  // Starts a new generation if the table has filled up. Call it between documents.
  SKIM_INLINE void renew_if_full(uint64_t seed) {
    if (unlikely(full_)) reset(seed);
  }

  // Finds or adds the shape that the guess at `place` of `guesser` should have been. Returns 0 if there is none.
  uint32_t intern(uint32_t guesser, Place place, Span key);

  SKIM_INLINE const Shape& operator[](size_t id) const { return shapes_[id]; }
  // 32 bytes are readable from the start of any key.
  SKIM_INLINE const uint8_t* key(const Shape& shape) const { return log_ + shape.key_offset; }
  SKIM_INLINE Span log() const { return {log_, log_size_}; }
  SKIM_INLINE uint32_t generation() const { return generation_; }

 private:
  static constexpr size_t kMaxShapes = 8192;
  static constexpr size_t kSlots = 2 * kMaxShapes;
  static constexpr size_t kLogBytes = 24 * kMaxShapes;
  static constexpr uint8_t kMaxAdded = 48;

  void reset(uint64_t seed);

  uint64_t seed_ = 0;
  uint32_t generation_ = 0;
  uint32_t count_ = 0;
  uint32_t log_size_ = 0;
  bool full_ = true;
  // Not cleared at first, so that their pages cost nothing until they are used.
  Shape shapes_[kMaxShapes];
  uint16_t slots_[kSlots];
  uint8_t log_[kLogBytes + 32];
};

}  // namespace skim
