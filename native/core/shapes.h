// A shape is the sequence of an object's keys. A tape names it by a number, so the keys are neither copied nor made
// into strings for each object.
#pragma once

#include "core/layout.h"
#include "core/region.h"

namespace skim {

// One key of a shape, as the table keeps it and as a tape lists it. Its text is as the input wrote it, without the
// opening quote and with the closing one.
//
//   | last: 8 bits | context: 16 bits | text: last + 1 bytes |
//
// The context is a hash of the text. It picks the guess for an object that stands under this key. After the keys of a
// shape comes an entry with no text, whose `last` is `kEnd` and whose context is the number of the shape.
struct KeyEntry {
  static constexpr size_t kHeaderBytes = 3;
  static constexpr uint8_t kEnd = 0xFF;

  const uint8_t* at;

  SKIM_INLINE size_t last() const { return at[0]; }
  SKIM_INLINE uint16_t context() const { return load<uint16_t>(at + 1); }
  SKIM_INLINE const uint8_t* text() const { return at + kHeaderBytes; }
  SKIM_INLINE KeyEntry next() const { return {text() + last() + 1}; }
};

// The shapes that one thread has met more than once. The table only saves time: each tape lists the shapes that it
// uses, so nothing refers to the table afterwards. It is emptied between tapes when it is nearly full.
class ShapeTable {
 public:
  // An object with more keys, or with more bytes of entries, has no shape.
  static constexpr size_t kMaxKeys = 1024;
  static constexpr size_t kMaxBytes = 16 << 10;
  static constexpr size_t kContexts = 4096;

  // Call it before the first value of a tape.
  SKIM_INLINE void begin_tape(uint64_t seed) {
    if (unlikely(is_crowded_)) reset(seed);
    while (used_count_ > 1) numbers_[used_[--used_count_]] = 0;
  }

  // Returns the shape with these entries, or 0 if it has not been met before or there is no room for it.
  uint16_t find(Span entries);

  // The number of a shape in the current tape, from 1 up.
  SKIM_INLINE size_t number_in_tape(uint16_t shape) {
    if (unlikely(numbers_[shape] == 0)) {
      used_[used_count_] = shape;
      numbers_[shape] = static_cast<uint16_t>(used_count_++);
    }
    return numbers_[shape];
  }

  // The entries of the shape that has a number in the current tape.
  Span entries_in_tape(size_t number) const;

  // Appends the list of the tape's shapes, as `ShapeList` describes it.
  [[nodiscard]] bool append_list(Region& narrow) const;

  // Entries are also named by their offsets. The one at 0 matches no key and ends no shape.
  SKIM_INLINE KeyEntry entry(size_t offset) const { return {entries_ + offset}; }
  SKIM_INLINE uint32_t offset_of(KeyEntry entry) const { return static_cast<uint32_t>(entry.at - entries_); }
  SKIM_INLINE uint32_t first_of(uint16_t shape) const { return starts_[shape]; }
  // The first entry of the shape that the last object under such a key had.
  SKIM_INLINE uint32_t& guess(size_t context) { return guesses_[context]; }

  // Where an object left the guess that it was following: the entry that it did not match, and a slot among the forks.
  struct Departure {
    uint32_t entry;
    uint32_t slot;
  };

  // `found` is a hash of the key that the object had there, or 0 if it ended.
  SKIM_INLINE Departure depart(KeyEntry expected, uint16_t found) const {
    const uint32_t entry = offset_of(expected);
    return {entry, static_cast<uint32_t>((entry * kHashMultiplier >> 40 ^ found) % kForks)};
  }

  // The first entry of the shape that the last object to depart in this way had, or 0. Up to there it has the same
  // keys.
  SKIM_INLINE uint32_t fork(Departure from) const {
    return forks_[from.slot].entry == from.entry ? forks_[from.slot].first : 0;
  }
  SKIM_INLINE void note_fork(Departure from, uint32_t first) { forks_[from.slot] = {from.entry, first}; }

  // It changes whenever the table is emptied.
  SKIM_INLINE uint32_t generation() const { return generation_; }
  // Makes a new table count on from the generation of one that it replaces.
  SKIM_INLINE void resume_after(uint32_t generation) { generation_ = generation; }

 private:
  static constexpr size_t kMaxShapes = static_cast<size_t>(Limit::Shapes);
  static constexpr size_t kEntryBytes = static_cast<size_t>(Limit::ShapeBytes);
  static constexpr size_t kSlots = 2 * kMaxShapes;
  static constexpr size_t kForks = 2048;

  struct Fork {
    uint32_t entry;
    uint32_t first;
  };

  void reset(uint64_t seed);
  Span entries_of(size_t shape) const;

  uint64_t seed_ = 0;
  uint32_t generation_ = 0;
  uint32_t count_ = 0;
  uint32_t used_count_ = 1;
  bool is_crowded_ = true;
  // These are not cleared at first, so that their pages cost nothing until they are used.
  uint16_t slots_[kSlots];
  // A few bits of the hash of each sequence that has been met once. Most keys that are data never come again.
  uint16_t sightings_[kSlots];
  uint32_t guesses_[kContexts];
  Fork forks_[kForks];
  // By shape: where its entries begin, and its number in the current tape.
  uint32_t starts_[kMaxShapes + 1];
  uint16_t numbers_[kMaxShapes];
  // The shapes of the current tape, by their numbers.
  uint16_t used_[kMaxShapes];
  // A vector may be read from the last entry.
  uint8_t entries_[kEntryBytes + 64];
};

// Whether the bytes are the rest of one string, up to and with its closing quote.
bool is_whole_key(Span text);

}  // namespace skim
