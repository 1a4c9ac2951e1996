// Turns the cell of a short string that has come before into a `Tag::Shared` one.
#pragma once

#include "generic/strings.h"

namespace skim {
namespace {

// Hashes up to 32 bytes by their length and their two ends. Eight bytes must be readable.
SKIM_INLINE uint64_t hash_ends(const uint8_t* text, size_t size) {
  const uint64_t head = load<uint64_t>(text) & (size < 8 ? low_bits(8 * size) : ~uint64_t{0});
  const uint64_t tail = size > 8 ? load<uint64_t>(text + size - 8) : 0;
  return mix(head + kHashMultiplier, (tail ^ size) + 0x2545F4914F6CDD1D);
}

// `cell` is the string that was decoded last. From its third time on, its text is taken off the tape again.
SKIM_INLINE Cell share_text(Workspace& workspace, Cell cell) {
  constexpr size_t kLengthBits = static_cast<size_t>(Limit::SharedLengthBits);
  const size_t size = (cell ^ make_cell(Tag::Narrow, 0, 0)) >> 32;
  const size_t offset = static_cast<uint32_t>(cell);
  Region& narrow = workspace.narrow;
  const uint8_t* const text = narrow.begin + offset;
  if (size > 32 || offset >> (32 - kLengthBits) != 0 || unlikely(narrow.limit - text < 32)) return cell;

  RepeatTable& repeats = workspace.repeats;
  const uint64_t hash = hash_ends(text, size);
  RepeatTable::Slot& slot = repeats.slot(hash);
  const auto hash_bits = static_cast<uint16_t>(hash >> 48 | 1);
  const auto place = static_cast<uint32_t>(offset << kLengthBits | size);
  const size_t earlier = slot.place >> kLengthBits;
  // A reader may have taken back the text that a slot names, so nothing but the comparison is trusted.
  if (slot.hash_bits != hash_bits || (slot.place & low_bits(kLengthBits)) != size || earlier + size > offset ||
      lowest_bit(~Chunk(text).equals(Chunk(narrow.begin + earlier))) < size) {
    if (likely(repeats.has_numbers())) slot = {place, 0, hash_bits};
    return cell;
  }
  if (likely(slot.number != 0)) {
    narrow.cursor -= size;
  } else {
    if (!repeats.has_numbers()) return cell;
    slot = {place, repeats.new_number(), hash_bits};
  }
  return make_cell(Tag::Shared, slot.number, slot.place);
}

}  // namespace
}  // namespace skim
