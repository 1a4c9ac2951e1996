#pragma once

#include "core/common.h"

namespace skim {

// Which guess of a shape is meant.
enum Place : uint8_t { kAfterKey = 0, kUnderKey = 1 };

// A sequence of keys: its parent's, and one more. Shape 0 has no keys. A key is kept as it is written, without the
// opening quote and with the closing one.
struct alignas(64) Shape {
  // The last key, and a bit for each of these bytes that is past its end. A key that is longer can never be guessed,
  // and has a higher bit.
  uint8_t key_start[32];
  uint64_t ignored;
  // What came next last time: after this key, and at the start of an object under this key.
  const Shape* guess[2];
  uint16_t id;
  // What came next the time before.
  uint16_t second_guess[2];
};

// Interns the key sequences of objects in a trie, so that a tape holds one number in place of the keys.
// It outlives documents, and TypeScript mirrors it by reading the log, where each shape from 1 up has
// its parent and its key's length as 16 bits each, and then the key.
class ShapeTable {
 public:
  // Beyond this, V8 stores an object as a dictionary anyway.
  static constexpr size_t kMaxKeys = 120;
  static constexpr size_t kMaxKeyBytes = 128;
  // Stands for the keys of objects that have no shape. Nothing is guessed after it.
  static constexpr uint32_t kInMap = 1;

  // Starts a new generation if the table has filled up. Call it between documents.
  SKIM_INLINE void renew_if_full(uint64_t seed) {
    if (unlikely(full_)) reset(seed);
  }

  // Finds or adds the shape that the guess at `place` of `guesser` should have been. Returns 0 if there is none.
  uint32_t intern(uint32_t guesser, Place place, Span key);

  // Makes `id` the guess at `place` of `guesser`, and the guess so far the second.
  SKIM_INLINE void learn(uint32_t guesser, Place place, uint32_t id) {
    Shape& from = shapes_[guesser];
    from.second_guess[place] = from.guess[place]->id;
    from.guess[place] = shapes_ + id;
  }

  SKIM_INLINE const Shape& operator[](size_t id) const { return shapes_[id]; }
  SKIM_INLINE Span log() const { return {log_, log_size_}; }
  SKIM_INLINE uint32_t generation() const { return generation_; }

 private:
  static constexpr size_t kMaxShapes = 8192;
  static constexpr size_t kSlots = 2 * kMaxShapes;
  static constexpr size_t kLogBytes = 24 * kMaxShapes;
  static constexpr uint8_t kMaxAdded = 48;

  // What only `intern` needs of a shape.
  struct Details {
    uint32_t key_offset;
    uint16_t parent;
    uint8_t key_length;
    uint8_t key_count;
    // How many shapes were added where each guess failed. Many mean that the keys there are data.
    uint8_t added[2];
  };

  void reset(uint64_t seed);
  uint16_t add(uint16_t parent, Span key);

  uint64_t seed_ = 0;
  uint32_t generation_ = 0;
  uint32_t count_ = 0;
  uint32_t log_size_ = 0;
  bool full_ = true;
  // Not cleared at first, so that their pages cost nothing until they are used.
  uint16_t slots_[kSlots];
  Shape shapes_[kMaxShapes];
  Details details_[kMaxShapes];
  uint8_t log_[kLogBytes];
};

}  // namespace skim
