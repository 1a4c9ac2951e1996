// Builds the tape of one value. It checks the grammar as it goes, so the scanner need only find the tokens.
#pragma once

#include "generic/cursor.h"
#include "generic/scalars.h"

namespace skim {
namespace {

// Whether the input at `p` begins with `key`, of which 32 bytes are readable.
SKIM_INLINE bool begins_with(const Source& source, const uint8_t* p, const uint8_t* key, size_t length) {
  if (likely(length <= 32)) return lowest_bit(~Chunk(source.at(p)).equals(Chunk(key))) >= length;
  return static_cast<size_t>(source.end() - p) >= length && std::memcmp(p, key, length) == 0;
}

class TapeBuilder {
 public:
  SKIM_INLINE TapeBuilder(Feed& feed, Cursor cursor)
      : feed_(feed),
        source_(feed.source),
        workspace_(feed.workspace),
        cursor_(cursor),
        flags_(feed.workspace.scanner.flags),
        bottom_(reinterpret_cast<Container*>(feed.workspace.stack.begin)),
        ceiling_(bottom_ + feed.workspace.scanner.max_depth),
        top_(bottom_),
        highest_(bottom_ + workspace_.depth) {
    load_cells();
  }

  // Readies the workspace for a tape or a schema.
  [[nodiscard]] SKIM_INLINE static bool prepare(Workspace& workspace, const Request& request) {
    workspace.depth = 0;
    workspace.shapes.renew_if_full(workspace.seed);
    workspace.stack.trim();
    return workspace.scanner.reset(request.flags, request.depth_limit()) &&
           workspace.stack.reserve((request.depth_limit() + 1) * sizeof(Container));
  }

  // Appends the value whose first token is `p`.
  SKIM_INLINE bool build(const uint8_t* p) {
    // The root is read as an element, so that `value` is inlined once for arrays and once for objects.
    for (Step step = Step::Element;;) {
      if (step == Step::Element) step = elements(p);
      if (step == Step::Open) step = *p == '{' ? open_object(p) : open_array(p);
      if (step == Step::Done) step = open_.tag == Tag::Array ? after_element(p) : after_member(p);
      if (step == Step::Member) step = members(p);
      if (unlikely(step == Step::Failed)) return false;
      if (unlikely(step == Step::Finished)) break;
    }
    store_cells();
    return true;
  }

  SKIM_INLINE Cursor cursor() const { return cursor_; }

 private:
  // What comes next. `p` is the first token of an element, the key of a member, or an opener. After `Done`, a value
  // has ended inside a container.
  enum class Step : uint8_t { Element, Member, Open, Done, Finished, Failed };

  struct Container {
    uint32_t first_cell;
    // An array's length. For an object, the shape that it has so far.
    uint32_t aux;
    // The shape whose last key is the nearest around this place. Its guess predicts the keys of objects here.
    uint32_t context;
    Tag tag;
  };

  SKIM_INLINE void load_cells() {
    cell_ = reinterpret_cast<Cell*>(workspace_.main.cursor);
    cell_limit_ = reinterpret_cast<Cell*>(workspace_.main.limit);
  }

  SKIM_INLINE void store_cells() { workspace_.main.cursor = reinterpret_cast<uint8_t*>(cell_); }
  SKIM_INLINE Cell* first_cell() const { return reinterpret_cast<Cell*>(workspace_.main.begin); }

  SKIM_INLINE bool put(Cell cell) {
    if (unlikely(cell_ == cell_limit_)) {
      store_cells();
      if (!workspace_.main.reserve(sizeof cell)) return false;
      load_cells();
    }
    *cell_++ = cell;
    return true;
  }

  SKIM_INLINE Step put_valid(Cell cell) { return likely(cell != 0 && put(cell)) ? Step::Done : Step::Failed; }

  SKIM_INLINE bool plain_number(const uint8_t* p, Cell& cell) const {
    return likely((flags_ & static_cast<uint32_t>(Flag::NumberText)) == 0) &&
           read_plain_number(source_, p, flags_, cell);
  }

  SKIM_INLINE Step other_number(const uint8_t* p) {
    store_cells();
    const bool pushed = push_number(source_, workspace_, p);
    load_cells();
    return pushed ? Step::Done : Step::Failed;
  }

  SKIM_INLINE Step value(const uint8_t* p) {
    const uint8_t kind = *p;
    if (kind == '"') return put_valid(decode_string(source_, workspace_, p).cell);
    if (starts_number(kind)) {
      Cell cell = 0;
      if (unlikely(!plain_number(p, cell))) return other_number(p);
      return put(cell) ? Step::Done : Step::Failed;
    }
    if (is_opener(kind)) return Step::Open;
    if (likely(kind > 'a')) return put_valid(read_literal(source_.at(p)));
    return kind == 'N' || kind == 'I' ? other_number(p) : Step::Failed;
  }

  SKIM_INLINE bool enter(Tag tag) {
    if (unlikely(top_ == highest_)) {
      if (top_ == ceiling_) return false;
      workspace_.depth = static_cast<size_t>(++highest_ - bottom_);
    }
    const uint32_t context = open_.tag == Tag::Array ? open_.context : open_.aux;
    *top_++ = open_;
    open_ = {static_cast<uint32_t>(cell_ - first_cell()), 0, context, tag};
    return put(0);
  }

  SKIM_INLINE Step leave(Tag tag) {
    Cell* const header = first_cell() + open_.first_cell;
    *header = make_cell(tag, smaller<size_t>(open_.aux, kMaxAux), static_cast<size_t>(cell_ - header));
    open_ = *--top_;
    return Step::Done;
  }

  SKIM_INLINE Step open_array(const uint8_t*& p) {
    if (!enter(Tag::Array)) return Step::Failed;
    p = cursor_.next(feed_);
    if (*p == ']') return leave(Tag::Array);
    // While there are only numbers, the array may yet be one that JavaScript reads without boxing them.
    for (Cell cell = 0; starts_number(*p); p = cursor_.next(feed_)) {
      if (likely(plain_number(p, cell))) {
        if (!put(cell)) return Step::Failed;
      } else {
        const auto at = cell_ - first_cell();
        if (other_number(p) == Step::Failed) return Step::Failed;
        if (!is_double(first_cell()[at])) {
          open_.aux++;
          return Step::Done;
        }
      }
      open_.aux++;
      const uint8_t separator = *cursor_.next(feed_);
      if (separator != ',') return separator == ']' ? leave(Tag::Numbers) : Step::Failed;
    }
    return Step::Element;
  }

  // Reads elements from `p` on, until the array ends or one of them opens.
  SKIM_INLINE Step elements(const uint8_t*& p) {
    for (;;) {
      open_.aux++;
      Step step = value(p);
      if (step == Step::Done) step = after_element(p);
      if (step != Step::Element) return step;
    }
  }

  SKIM_INLINE Step after_element(const uint8_t*& p) {
    if (unlikely(top_ == bottom_)) return Step::Finished;
    const uint8_t separator = *cursor_.next(feed_);
    if (separator != ',') return separator == ']' ? leave(Tag::Array) : Step::Failed;
    p = cursor_.next(feed_);
    return Step::Element;
  }

  SKIM_INLINE Step open_object(const uint8_t*& p) {
    if (!enter(Tag::Shaped)) return Step::Failed;
    p = cursor_.next(feed_);
    return *p == '}' ? leave(Tag::Shaped) : Step::Member;
  }

  SKIM_INLINE Step members(const uint8_t*& p) {
    for (;;) {
      if (unlikely(*p != '"' || !key(p) || *cursor_.next(feed_) != ':')) return Step::Failed;
      p = cursor_.next(feed_);
      Step step = value(p);
      if (step == Step::Done) step = after_member(p);
      if (step != Step::Member) return step;
    }
  }

  SKIM_INLINE Step after_member(const uint8_t*& p) {
    const uint8_t separator = *cursor_.next(feed_);
    if (separator != ',') return separator == '}' ? leave(open_.tag) : Step::Failed;
    p = cursor_.next(feed_);
    return Step::Member;
  }

  // Adds the key to the object's shape, or else to the tape.
  SKIM_INLINE bool key(const uint8_t* quote) {
    ShapeTable& shapes = workspace_.shapes;
    const Place place = open_.aux == 0 ? kUnderKey : kAfterKey;
    const uint32_t guesser = open_.aux == 0 ? open_.context : open_.aux;
    if (likely(open_.tag == Tag::Shaped)) {
      const uint32_t guess = shapes[guesser].guess[place];
      if (likely(guess != 0 && begins_with(source_, quote + 1, shapes.key(shapes[guess]), shapes[guess].key_length))) {
        open_.aux = guess;
        return true;
      }
    }
    const size_t narrow_size = workspace_.narrow.size();
    const size_t wide_size = workspace_.wide.size();
    const Text text = decode_string(source_, workspace_, quote);
    if (unlikely(text.cell == 0)) return false;
    if (open_.tag == Tag::Shaped) {
      const uint32_t shape = shapes.intern(guesser, place, {quote + 1, static_cast<size_t>(text.end - quote - 1)});
      if (shape != 0) {
        open_.aux = shape;
        workspace_.narrow.cursor = workspace_.narrow.begin + narrow_size;
        workspace_.wide.cursor = workspace_.wide.begin + wide_size;
        return true;
      }
      open_.tag = Tag::Map;
    }
    return put(text.cell);
  }

  Feed& feed_;
  const Source& source_;
  Workspace& workspace_;
  Cursor cursor_;
  const uint32_t flags_;
  Cell* cell_ = nullptr;
  Cell* cell_limit_ = nullptr;
  Container open_{0, 0, 0, Tag::Array};
  Container* const bottom_;
  Container* const ceiling_;
  Container* top_;
  Container* highest_;
};

// Appends the value whose first token is `p`.
[[gnu::noinline]] bool push_value(Feed& feed, Cursor& cursor, const uint8_t* p) {
  TapeBuilder builder(feed, cursor);
  const bool built = builder.build(p);
  cursor = builder.cursor();
  return built;
}

Status build_tape(Workspace& workspace, const Request& request) {
  if (!TapeBuilder::prepare(workspace, request)) return Status::OutOfMemory;
  Feed feed(workspace, request, scan_window<kStarts>);
  Cursor cursor;
  const uint8_t* const first = cursor.next(feed);
  return push_value(feed, cursor, first) && cursor.is_at_end(feed) ? Status::Ok : workspace.failure();
}

}  // namespace
}  // namespace skim
