// Gives a short string that has come before a `Tag::Shared` cell.
#pragma once

#include "generic/strings.h"

namespace skim {
namespace {

// Hashes up to 32 bytes by their length and their two ends. Eight bytes must be readable.
SKIM_INLINE uint64_t hash_ends(const uint8_t* text, size_t size) {
  // Lengths are hard to predict, so a short text is read twice from its start, with a mask, in place of a branch.
  const size_t counted = smaller<size_t>(size, 8);
  const uint64_t mask = ~(~uint64_t{0} << 4 * counted << 4 * counted);
  const uint64_t head = load<uint64_t>(text) & mask;
  const uint64_t tail = load<uint64_t>(text + size - counted) & mask;
  return mix(head + kHashMultiplier, (tail ^ size) + 0x2545F4914F6CDD1D);
}

// Like `decode_string`. From its third time on, the text of a short, plain string is not written to the tape again.
SKIM_INLINE Cell decode_shared(const Source& source, Workspace& workspace, const uint8_t* quote) {
  constexpr size_t kLengthBits = static_cast<size_t>(Limit::SharedLengthBits);
  Region& narrow = workspace.narrow;
  const uint8_t* const view = source.at(quote) + 1;
  const Chunk chunk(view);
  const size_t size = count_plain(chunk);
  if (view[size] != '"' || unlikely(narrow.limit - narrow.cursor < 32))
    return decode_other(source, workspace, quote, view[size]).cell;

  RepeatTable& repeats = workspace.repeats;
  const uint64_t hash = hash_ends(view, size);
  RepeatTable::Slot& slot = repeats.slot(hash);
  const auto hash_bits = static_cast<uint16_t>(hash >> 48 | 1);
  const size_t offset = narrow.size();
  const size_t earlier = slot.place >> kLengthBits;
  // A reader may have taken back the text that a slot names, so nothing but the comparison is trusted.
  const bool is_repeat = slot.hash_bits == hash_bits && (slot.place & low_bits(kLengthBits)) == size &&
                         earlier + size <= offset && lowest_bit(~chunk.equals(Chunk(narrow.begin + earlier))) >= size;
  if (is_repeat && likely(slot.number != 0)) return make_cell(Tag::Shared, slot.number, slot.place);

  const Cell cell = keep_plain(narrow, chunk, size);
  if (unlikely(offset >> (32 - kLengthBits) != 0 || !repeats.has_numbers())) return cell;
  slot = {static_cast<uint32_t>(offset << kLengthBits | size), 0, hash_bits};
  if (!is_repeat) return cell;
  slot.number = repeats.new_number();
  return make_cell(Tag::Shared, slot.number, slot.place);
}

}  // namespace
}  // namespace skim
