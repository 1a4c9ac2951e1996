// What the builder of a tape does about keys that are not the ones that it has guessed.
//
// An object begins by following the entries of a guessed shape, at one comparison for each key. At a key that differs
// it takes a fork, to the shape of the last object that had that key there. If there is none, its entries are collected
// on a stack, and at its end they are looked up. If they are not a known shape, the keys are written after the values.
// An object with too many keys writes those so far, and the rest as pairs.
//
//   following --- another key ---> collecting --- too many keys ---> writing pairs
//       |                           |        |                            |
//       v                     known v        v new                        v
//    Shaped                      Shaped     Map                          Map
#pragma once

#include "core/text.h"
#include "generic/cursor.h"
#include "generic/repeats.h"

namespace skim {
namespace {

// A container whose closer has not come yet. Entries are named by their offsets in the table of shapes.
struct OpenContainer {
  uint32_t header;
  // For an array, its length so far. For an object that is not following a guess, the keys that it has collected.
  uint32_t length;
  // The first entry of the guess that an object is following, or 0, and the entry for its next key.
  uint32_t guess;
  uint32_t next;
  // Where the entries that an object has collected begin on the stack of keys.
  uint32_t collected;
  // The first entry of the shape of the last object directly inside. The values of a map tend to be alike.
  uint32_t last_child;
  ShapeTable::Departure departure;
  // The context of an object's latest key. An array has that of the key that it is under.
  uint16_t context;
  // An object is `Tag::Shaped` until it writes pairs.
  Tag tag;
};

// It is false for the end of a shape, and for a key of more than 32 bytes.
SKIM_INLINE bool is_short_key(KeyEntry entry, const Source& source, const uint8_t* quote) {
  return lowest_bit(~Chunk(source.at(quote) + 1).equals(Chunk(entry.text()))) > entry.last();
}

SKIM_INLINE bool is_long_key(KeyEntry entry, const Source& source, const uint8_t* quote) {
  const size_t size = entry.last() + 1;
  return size > 32 && entry.last() != KeyEntry::kEnd && size < static_cast<size_t>(source.end() - quote) &&
         std::memcmp(quote + 1, entry.text(), size) == 0;
}

// For an object that is following a guess and does not have the entry `expected`. Returns the entry at the same place
// of the shape that its fork leads to.
SKIM_INLINE KeyEntry find_fork(const ShapeTable& shapes, OpenContainer& object, KeyEntry expected, uint16_t found) {
  object.departure = shapes.depart(expected, found);
  const uint32_t first = shapes.fork(object.departure);
  return shapes.entry(first == 0 ? 0 : first + object.departure.entry - object.guess);
}

// Makes the shape that `find_fork` found the guess of this object, and of the next one under the same key.
SKIM_INLINE void take_fork(ShapeTable& shapes, OpenContainer* object) {
  object->guess = shapes.guess(object[-1].context) = shapes.fork(object->departure);
}

// Moves the entries that an object has matched, up to `next`, to the stack of keys.
[[nodiscard]] SKIM_INLINE bool stop_following(Workspace& workspace, OpenContainer& object, KeyEntry next) {
  const KeyEntry first = workspace.shapes.entry(object.guess);
  object.collected = static_cast<uint32_t>(workspace.keys.size());
  object.guess = object.length = 0;
  for (KeyEntry entry = first; entry.at != next.at; entry = entry.next()) object.length++;
  return first.at == next.at || workspace.keys.append({first.at, static_cast<size_t>(next.at - first.at)});
}

// Appends the cell of the key at `quote`.
[[nodiscard]] SKIM_INLINE bool push_key(const Source& source, Workspace& workspace, const uint8_t* quote) {
  const Cell cell = decode_string(source, workspace, quote).cell;
  return cell != 0 && workspace.main.push(cell);
}

// Appends a cell for each key that an object has collected, and takes them off the stack.
[[gnu::noinline]] bool write_collected(Workspace& workspace, const OpenContainer& object) {
  Region& keys = workspace.keys;
  const Source source({keys.begin + object.collected, keys.size() - object.collected});
  keys.cursor = keys.begin + object.collected;
  for (KeyEntry entry{source.begin()}; entry.at != source.end(); entry = entry.next()) {
    // The byte before the text stands in for the opening quote.
    if (!push_key(source, workspace, entry.text() - 1)) return false;
  }
  return true;
}

// Copies the key at `quote` to `text`, which has room for the longest entry, and returns its size there. That is 0 if
// the key is too long or not valid.
SKIM_INLINE size_t copy_key(const Source& source, const uint8_t* quote, uint8_t* text) {
  const Chunk chunk(source.at(quote) + 1);
  chunk.store_to(text);
  const size_t plain = lowest_bit(find_special(chunk));
  if (likely(plain < 32 && text[plain] == '"')) return plain + 1;
  const auto size = static_cast<size_t>(skip_string(quote, source.end()) - quote - 1);
  if (size == 0 || size > KeyEntry::kEnd) return 0;
  // The copy is what is checked, since another thread may be changing the input and later documents rely on it.
  std::memcpy(text, quote + 1, size);
  return is_whole_key({text, size}) ? size : 0;
}

// Takes a key that is not the short key `next`, and sets the object's context. Returns the entry to expect after it, or
// a null one if the build fails.
[[gnu::noinline]] KeyEntry take_other_key(Feed& feed, OpenContainer* object, KeyEntry next, const uint8_t* quote) {
  Workspace& workspace = feed.workspace;
  ShapeTable& shapes = workspace.shapes;
  const KeyEntry nothing = shapes.entry(0);
  if (object->tag == Tag::Map) return push_key(feed.source, workspace, quote) ? nothing : KeyEntry{};

  if (next.at == shapes.entry(object->guess).at && object->length == 0) {
    const KeyEntry sibling = shapes.entry(object[-1].last_child);
    if (is_short_key(sibling, feed.source, quote)) {
      object->guess = object[-1].last_child;
      object->context = sibling.context();
      return sibling.next();
    }
  }
  if (is_long_key(next, feed.source, quote)) {
    object->context = next.context();
    return next.next();
  }
  if (object->length == 0) {
    const uint8_t* const view = feed.source.at(quote) + 1;
    const auto found = static_cast<uint16_t>(hash_ends(view, count_plain(Chunk(view))));
    const KeyEntry other = find_fork(shapes, *object, next, found);
    if (is_short_key(other, feed.source, quote)) {
      take_fork(shapes, object);
      object->context = other.context();
      return other.next();
    }
    if (!stop_following(workspace, *object, next)) return {};
  }

  Region& keys = workspace.keys;
  if (keys.size() > INT32_MAX || !keys.reserve(KeyEntry::kHeaderBytes + KeyEntry::kEnd + 32)) return {};
  uint8_t* const text = keys.cursor + KeyEntry::kHeaderBytes;
  const bool has_room =
      object->length < ShapeTable::kMaxKeys && keys.size() - object->collected < ShapeTable::kMaxBytes;
  const size_t size = has_room ? copy_key(feed.source, quote, text) : 0;
  if (size == 0) {
    object->tag = Tag::Map;
    object->context = 0;
    return write_collected(workspace, *object) && push_key(feed.source, workspace, quote) ? nothing : KeyEntry{};
  }
  object->context = static_cast<uint16_t>(hash_ends(text, size) % ShapeTable::kContexts);
  object->length++;
  keys.cursor[0] = static_cast<uint8_t>(size - 1);
  store(keys.cursor + 1, object->context);
  keys.cursor = text + size;
  return nothing;
}

// For an object that has ended, but not where a guess does. Returns its shape; or 0 if its keys are in cells, and then
// `length` says how many follow the values; or a negative number if the build fails.
[[gnu::noinline]] int32_t find_shape(Workspace& workspace, OpenContainer* object, KeyEntry next) {
  if (object->tag == Tag::Map) return 0;
  ShapeTable& shapes = workspace.shapes;
  if (object->length == 0) {
    const KeyEntry other = find_fork(shapes, *object, next, 0);
    if (other.last() == KeyEntry::kEnd && other.context() != 0) {
      take_fork(shapes, object);
      return other.context();
    }
    if (!stop_following(workspace, *object, next)) return -1;
  }
  Region& keys = workspace.keys;
  const uint16_t shape = shapes.find({keys.begin + object->collected, keys.size() - object->collected});
  if (shape == 0) return write_collected(workspace, *object) ? 0 : -1;
  keys.cursor = keys.begin + object->collected;
  object->guess = shapes.guess(object[-1].context) = shapes.first_of(shape);
  shapes.note_fork(object->departure, object->guess);
  return shape;
}

}  // namespace
}  // namespace skim
