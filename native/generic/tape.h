// Builds the tape of one value. It checks the grammar as it goes, so the scanner need only find the tokens.
//
// The states of `TapeBuilder::build` are its labels. A name in parentheses is a jump to that state, and a token that
// has no arrow fails the build.
//
//   start --- a scalar ---> done
//     |
//     | { or [
//     v
//   opener --- {} or [] ---> (closed)
//     |
//     |             +---------------- , ----------------+
//     |             v                                   |
//     +--- { ---> member --- "key": a scalar ---> after_member --- } ----------+
//     |             |                                                          |
//     |             +--- "key": then { or [ ---> (opener)                      |
//     |                                                                        |
//     +--- [ ---> array --- plain numbers and commas, then ] ------------------+
//                  | |                                                         |
//         anything | +--- a number that is not plain ---+                      |
//         else     v                                    v                      |
//                element ------- a scalar ------> after_element --- ] ---------+
//                  | ^                                  |                      |
//                  | +--------------- , ----------------+                      v
//                  +--- { or [ ---> (opener)                                 closer
//                                                                              |
//                                   (after_member) <--- in an object ---+      v
//                                  (after_element) <--- in an array ----+--- closed
//                                             done <--- at the root ----+
//
// A plain number is one whose cell is a double or an `Int`. `array` loops for as long as it meets those.
#pragma once

#include "generic/object_keys.h"
#include "generic/scalars.h"

namespace skim {
namespace {

// Readies the workspace for a tape or a schema. A tape that has cells already goes on with the same shapes.
[[nodiscard]] SKIM_INLINE bool prepare_tape(Workspace& workspace, const Request& request) {
  workspace.depth = 0;
  if (workspace.main.size() == 0) {
    workspace.shapes.begin_tape(workspace.seed);
    workspace.repeats.begin_tape(request.has(Flag::ShareText) ? request.input.size : 0);
  }
  workspace.keys.trim();
  workspace.stack.trim();
  workspace.backlog.trim();
  return workspace.scanner.reset(request.flags, request.depth_limit()) &&
         workspace.stack.reserve((request.depth_limit() + 2) * sizeof(OpenContainer));
}

// Moves the queue to the number at the token `at`, converting the next batch if it is not there.
[[gnu::noinline]] void seek_number(Feed& feed, ptrdiff_t at) {
  Scanner& scanner = feed.workspace.scanner;
  NumberQueue& queue = feed.numbers;
  const uint32_t start = scanner.starts()[at];
  while (queue.starts[queue.head] < start) queue.head++;
  if (queue.starts[queue.head] == start) return;
  size_t count = 0;
  for (; at < feed.end && count < kNumberBatch; at += 64) {
    const uint64_t present = ~uint64_t{0} >> (64 - smaller<ptrdiff_t>(feed.end - at, 64));
    const uint64_t numbers = find_numbers(Block(scanner.kinds() + at)) & present;
    copy_chosen_words(scanner.starts() + at, numbers, queue.starts + count);
    count += count_bits(numbers);
  }
  count = smaller(count, kNumberBatch);
  queue.starts[count] = UINT32_MAX;
  queue.head = 0;
  if (scanner.has(Flag::NumberText)) {
    std::memset(queue.cells, 0xFF, count * sizeof(Cell));
  } else {
    convert_numbers<true>(feed.source, queue.starts, count, scanner.flags, queue.cells);
  }
}

// A token makes at most one cell, so room is reserved once a window and cells are written unchecked.
class TapeBuilder {
 public:
  SKIM_INLINE TapeBuilder(Feed& feed, Cursor cursor)
      : feed_(feed), workspace_(feed.workspace), input_(feed.source.begin()), at_(cursor.at) {}

  SKIM_INLINE Cursor cursor() const { return {at_}; }

  // Appends the next value. Each label is a place in the grammar, and `kinds` holds the tokens from there on.
  SKIM_INLINE bool build() {
    auto* const bottom = reinterpret_cast<OpenContainer*>(workspace_.stack.begin);
    const OpenContainer* highest = bottom + workspace_.depth;
    OpenContainer* open = bottom;
    *open = {0, 0, 0, 0, 0, 0, {}, 0, Tag::Constant};
    ShapeTable& shapes = workspace_.shapes;
    // The key that is expected next, and the context of the last one.
    KeyEntry key{};
    uint16_t context = 0;
    uint32_t kinds = 0;
    if (!reserve_cells() || !peek(kinds)) return false;
    if (!is_opener(static_cast<uint8_t>(kinds))) return scalar(static_cast<uint8_t>(kinds), at_++) && finish();

  opener:
    if (unlikely(open == highest)) {
      if (workspace_.depth == workspace_.scanner.max_depth) return false;
      highest = bottom + ++workspace_.depth;
    }
    if (static_cast<uint8_t>(kinds >> 8) == static_cast<uint8_t>(kinds + 2)) {
      *cell_++ = make_cell(static_cast<uint8_t>(kinds) == '[' ? Tag::Array : Tag::Shaped, 0, 1);
      at_ += 2;
      goto closed;
    }
    open[1].header = static_cast<uint32_t>(cell_++ - first_cell());
    open[1].last_child = 0;
    at_++;
    if (static_cast<uint8_t>(kinds) == '[') goto array;
    open[1].length = 0;
    open[1].guess = shapes.guess(open->context);
    key = shapes.entry(open[1].guess);
    (++open)->tag = Tag::Shaped;

  member:
    if (unlikely(!peek(kinds) || static_cast<uint16_t>(kinds) != pair_of('"', ':'))) return false;
    if (likely(is_short_key(key, feed_.source, input_ + start(at_)))) {
      context = key.context();
      key = key.next();
    } else {
      store_cell();
      key = take_other_key(feed_, open, key, input_ + start(at_));
      if (key.at == nullptr || !reserve_cells()) return false;
      context = open->context;
    }
    kinds >>= 16;
    at_ += 2;
    if (is_opener(static_cast<uint8_t>(kinds))) {
      open->context = context;
      open->next = shapes.offset_of(key);
      goto opener;
    }
    if (unlikely(!scalar(static_cast<uint8_t>(kinds), at_++))) return false;
    kinds >>= 8;

  after_member:
    if (likely(static_cast<uint8_t>(kinds) == ',')) {
      at_++;
      goto member;
    }
    if (static_cast<uint8_t>(kinds) != '}' || !close_object(open, key)) return false;
    goto closer;

  array:
    open[1].context = open->context;
    (++open)->tag = Tag::Array;
    // While there are only numbers, the array may yet be one that JavaScript reads without boxing them.
    for (uint32_t length = 0;; at_ += 2) {
      if (unlikely(!peek(kinds))) return false;
      if (!starts_number(static_cast<uint8_t>(kinds))) {
        open->length = length;
        goto element;
      }
      const Cell cell = next_number(at_);
      length++;
      if (likely(cell != kDeclined)) {
        *cell_++ = cell;
      } else {
        const ptrdiff_t place = cell_ - first_cell();
        if (!other_number(at_)) return false;
        if (!is_plain_number(first_cell()[place])) {
          open->length = length;
          at_++;
          kinds >>= 8;
          goto after_element;
        }
      }
      if (static_cast<uint8_t>(kinds >> 8) == ',') continue;
      if (static_cast<uint8_t>(kinds >> 8) != ']') return false;
      at_++;
      close(*open, Tag::Numbers, length);
      goto closer;
    }

  element:
    open->length++;
    if (is_opener(static_cast<uint8_t>(kinds))) goto opener;
    if (unlikely(!scalar(static_cast<uint8_t>(kinds), at_++))) return false;
    kinds >>= 8;

  after_element:
    if (static_cast<uint8_t>(kinds) == ',') {
      at_++;
      if (unlikely(!peek(kinds))) return false;
      goto element;
    }
    if (static_cast<uint8_t>(kinds) != ']') return false;
    close(*open, Tag::Array, open->length);

  closer:
    at_++;
    open--;

  closed:
    if (unlikely(open == bottom)) return finish();
    if (unlikely(!peek(kinds))) return false;
    if (open->tag == Tag::Array) goto after_element;
    key = shapes.entry(open->next);
    goto after_member;
  }

 private:
  SKIM_INLINE Cell* first_cell() const { return reinterpret_cast<Cell*>(workspace_.main.begin); }
  SKIM_INLINE void load_cell() { cell_ = reinterpret_cast<Cell*>(workspace_.main.cursor); }
  SKIM_INLINE void store_cell() { workspace_.main.cursor = reinterpret_cast<uint8_t*>(cell_); }
  SKIM_INLINE uint32_t start(ptrdiff_t token) const { return workspace_.scanner.starts()[token]; }

  SKIM_INLINE bool finish() {
    store_cell();
    return true;
  }

  // The spare cells are for a 64-bit integer, which takes the cell of the token after it too.
  SKIM_INLINE bool reserve_cells() {
    const bool reserved = workspace_.main.reserve(static_cast<size_t>(feed_.end - at_ + 2) * sizeof(Cell));
    load_cell();
    return reserved;
  }

  // Returns false if memory has run out.
  SKIM_INLINE bool peek(uint32_t& kinds) {
    if (unlikely(at_ > feed_.last_whole)) {
      at_ = feed_.refill(at_);
      store_cell();
      if (!reserve_cells()) return false;
    }
    kinds = load<uint32_t>(workspace_.scanner.kinds() + at_);
    return true;
  }

  SKIM_INLINE void close(const OpenContainer& container, Tag tag, size_t aux) const {
    Cell* const header = first_cell() + container.header;
    *header = make_cell(tag, smaller(aux, kMaxAux), static_cast<size_t>(cell_ - header));
  }

  SKIM_INLINE bool close_object(OpenContainer* object, KeyEntry next) {
    int32_t shape = next.last() == KeyEntry::kEnd ? next.context() : 0;
    if (unlikely(shape == 0)) {
      store_cell();
      shape = find_shape(workspace_, object, next);
      if (shape < 0 || !reserve_cells()) return false;
    }
    object[-1].last_child = object->guess;
    if (shape == 0) {
      close(*object, Tag::Map, object->length);
    } else {
      close(*object, Tag::Shaped, workspace_.shapes.number_in_tape(static_cast<uint16_t>(shape)));
    }
    return true;
  }

  SKIM_INLINE Cell next_number(ptrdiff_t token) const {
    NumberQueue& queue = feed_.numbers;
    if (unlikely(queue.starts[queue.head] != start(token))) seek_number(feed_, token);
    return queue.cells[queue.head++];
  }

  SKIM_INLINE bool other_number(ptrdiff_t token) {
    store_cell();
    const bool pushed = push_number(feed_.source, workspace_, input_ + start(token));
    load_cell();
    return pushed;
  }

  SKIM_INLINE bool scalar(uint8_t kind, ptrdiff_t token) {
    Cell cell = 0;
    if (kind == '"') {
      const uint8_t* const quote = input_ + start(token);
      cell = workspace_.repeats.is_on() ? decode_shared(feed_.source, workspace_, quote)
                                        : decode_string(feed_.source, workspace_, quote).cell;
    } else if (kind > 'a') {
      cell = read_literal(feed_.source.at(input_ + start(token)));
    } else if (likely(starts_number(kind))) {
      cell = next_number(token);
      if (unlikely(cell == kDeclined)) return other_number(token);
      *cell_++ = cell;
      return true;
    } else {
      return (kind == 'N' || kind == 'I') && other_number(token);
    }
    *cell_++ = cell;
    return cell != 0;
  }

  Feed& feed_;
  Workspace& workspace_;
  const uint8_t* const input_;
  ptrdiff_t at_;
  Cell* cell_ = nullptr;
};

// Appends the next value.
[[gnu::noinline]] bool push_value(Feed& feed, Cursor& cursor) {
  TapeBuilder builder(feed, cursor);
  if (!builder.build()) return false;
  cursor = builder.cursor();
  return true;
}

Status build_tape(Workspace& workspace, const Request& request) {
  if (!prepare_tape(workspace, request)) return Status::OutOfMemory;
  Feed feed(workspace, request, scan_window<kStarts>);
  Cursor cursor;
  return push_value(feed, cursor) && cursor.is_at_end(feed) ? Status::Ok : workspace.failure();
}

}  // namespace
}  // namespace skim
