// Writes the tokens of a piece as a flat tape of events. `Event` describes its cells.
#pragma once

#include "core/piece.h"
#include "generic/tape.h"

namespace skim {
namespace {

class EventWriter {
 public:
  EventWriter(Workspace& workspace, const Request& request, const EventRules& rules, Bookmark& bookmark)
      : workspace_(workspace), request_(request), rules_(rules), bookmark_(bookmark), source_(request.input) {}

  // Returns false if memory runs out.
  bool write(const Kernel& kernel) {
    if (bookmark_.progress.inside == Inside::String && !string_part()) return false;
    if (bookmark_.progress.inside == Inside::Nothing && !is_done(bookmark_)) {
      Tokens tokens;
      const Scope scope = rules_.ends ? Scope::LastPiece : Scope::Piece;
      if (list_tokens(kernel, workspace_, rest(), bookmark_, scope, tokens) != Status::Ok) return false;
      if (!whole_tokens(tokens) || !look_at_rest()) return false;
    }
    bookmark_.progress.resume = taken_;
    return true;
  }

  // `Truncated` if what is left is known to be a short token that is cut off, and `NumberTooLong` at such an integer.
  Problem problem() const { return problem_; }

 private:
  // A token that is cut off is checked here up to this size. The caller follows a longer one.
  static constexpr size_t kShortRest = 64;

  Request rest() const {
    return {{request_.input.data + taken_, request_.input.size - taken_}, request_.flags, request_.max_depth};
  }

  SKIM_INLINE bool is_done(const Bookmark& bookmark) const {
    const Expected next = bookmark.progress.next;
    if (likely(!rules_.wants(Wanted::Skip))) return bookmark.has_ended();
    return next >= Expected::CommaOrBracket && bookmark.depth <= rules_.floor;
  }

  SKIM_INLINE bool event(Event kind, size_t offset) {
    return rules_.wants(Wanted::Skip) ||
           workspace_.main.push(make_cell(Tag::Custom, static_cast<size_t>(kind), offset));
  }

  SKIM_INLINE bool push_string(const uint8_t* quote) {
    const Cell cell = workspace_.repeats.is_on() ? decode_shared(source_, workspace_, quote)
                                                 : decode_string(source_, workspace_, quote).cell;
    return cell != 0 && workspace_.main.push(cell);
  }

  SKIM_INLINE bool is_too_long(const Tokens& tokens, size_t token) const {
    const uint32_t start = tokens.start(token);
    return unlikely(tokens.start(token + 1) - start > rules_.max_bytes) && tokens.end(token) - start > rules_.max_bytes;
  }

  // These two return false to stop before the token.
  SKIM_INLINE bool scalar(const Tokens& tokens, size_t token, uint8_t kind) {
    const uint8_t* const text = tokens.text(token);
    if (kind == '"' && rules_.wants(Wanted::Parts)) return push_string(text);
    if (!rules_.wants(Wanted::Values)) return event(Event::Unread, 0);
    if (is_too_long(tokens, token)) return false;
    if (kind == '"') return push_string(text);
    if (kind > 'a') return workspace_.main.push(read_literal(source_.at(text)));
    if (push_number(source_, workspace_, text)) return true;
    problem_ = Problem::NumberTooLong;
    return false;
  }

  SKIM_INLINE bool key(const Tokens& tokens, size_t token) {
    if (!rules_.wants(Wanted::Keys)) return true;
    return !is_too_long(tokens, token) && event(Event::Key, taken_ + tokens.start(token)) &&
           push_string(tokens.text(token));
  }

  // Returns the next token, or the same one to stop. The colon after a key and the comma after a scalar go with them,
  // which spares the processor a guess for each.
  SKIM_INLINE size_t step(const Tokens& tokens, size_t token, Bookmark& bookmark) {
    const uint8_t kind = tokens.kind(token);
    const bool is_last = token + 1 == tokens.count();
    if (kind == '"' && bookmark.wants_key()) {
      if (!key(tokens, token)) return token;
      bookmark.pass_key();
      if (is_last) return token + 1;
      bookmark.pass_colon();
      return token + 2;
    }
    if (is_opener(kind)) {
      if (!bookmark.open(kind) || !event(kind == '{' ? Event::StartObject : Event::StartArray, 0)) return token;
    } else if (is_closer(kind)) {
      if (!event(kind == '}' ? Event::EndObject : Event::EndArray, 0)) return token;
      bookmark.close();
    } else if (kind == ',') {
      bookmark.pass_comma();
    } else if (kind == ':') {
      bookmark.pass_colon();
    } else {
      if (!scalar(tokens, token, kind)) return token;
      if (!is_last && tokens.kind(token + 1) == ',' && !rules_.wants(Wanted::Skip)) {
        bookmark.pass_comma();
        return token + 2;
      }
      bookmark.pass_value();
    }
    return token + 1;
  }

  // It works on copies, which stay in registers.
  bool whole_tokens(const Tokens tokens) {
    Bookmark bookmark = bookmark_;
    size_t token = 0;
    while (token < tokens.count() && !is_done(bookmark)) {
      const size_t next = step(tokens, token, bookmark);
      if (next == token) break;
      token = next;
    }
    bookmark_ = bookmark;
    is_stopped_ = token < tokens.count() || is_done(bookmark);
    taken_ += tokens.start(token);
    return workspace_.failure() != Status::OutOfMemory;
  }

  // After the last whole token.
  bool look_at_rest() {
    const Request left = rest();
    if (is_stopped_ || left.input.size == 0) return true;
    if (rules_.wants(Wanted::OpenString) && bookmark_.wants_value() && *left.input.data == '"') {
      taken_++;
      bookmark_.progress.inside = Inside::String;
      return string_part();
    }
    if (left.input.size > smaller(kShortRest, rules_.max_bytes) || is_opener(*left.input.data)) return true;
    Bookmark trial = bookmark_;
    if (follow_from(left, trial, SIZE_MAX, false).problem == Problem::Truncated) problem_ = Problem::Truncated;
    return true;
  }

  // Goes on inside a string value, up to its end, its fault, or its last whole character in the piece.
  bool string_part() {
    const Request left = rest();
    const Problem problem = follow_from(left, bookmark_, SIZE_MAX, false).problem;
    const bool is_last = problem == Problem::None;
    Span text{left.input.data, bookmark_.progress.resume - (is_last ? 1 : 0)};
    if (problem == Problem::Truncated) problem_ = problem;
    taken_ += bookmark_.progress.resume;
    if (rules_.wants(Wanted::Skip)) return true;
    if (!is_last && ends_with_high_surrogate(text)) {
      text.size -= kEscapeBytes;
      taken_ -= kEscapeBytes;
    }
    // The decoder reads from one quote to the next.
    Region& copy = workspace_.keys;
    copy.clear();
    if (!copy.push(uint8_t{'"'}) || !copy.append(text) || !copy.push(uint8_t{'"'})) return false;
    const Cell cell = decode_string(Source({copy.begin, copy.size()}), workspace_, copy.begin).cell;
    return cell != 0 && event(is_last ? Event::LastPart : Event::Part, 0) && workspace_.main.push(cell);
  }

  static constexpr size_t kEscapeBytes = 6;

  // The escape of the other half of the pair may follow. The text begins at the start of a character.
  static bool ends_with_high_surrogate(Span text) {
    if (text.size < kEscapeBytes) return false;
    const uint8_t* const escape = text.data + text.size - kEscapeBytes;
    if (escape[0] != '\\' || escape[1] != 'u' || (read_hex4(escape + 2) & ~0x3FF) != 0xD800) return false;
    const uint8_t* run = escape;
    while (run != text.data && run[-1] == '\\') run--;
    return (escape - run) % 2 == 0;
  }

  Workspace& workspace_;
  const Request request_;
  const EventRules rules_;
  Bookmark& bookmark_;
  const Source source_;
  size_t taken_ = 0;
  bool is_stopped_ = false;
  Problem problem_ = Problem::None;
};

Status write_events(const Kernel& kernel, Workspace& workspace, const Request& request, const EventRules& rules,
                    Bookmark& bookmark, Problem& problem) {
  if (!prepare_tape(workspace, {request.input, request.flags, 0})) return Status::OutOfMemory;
  EventWriter writer(workspace, request, rules, bookmark);
  const bool is_written = writer.write(kernel);
  problem = writer.problem();
  return is_written ? Status::Ok : Status::OutOfMemory;
}

}  // namespace
}  // namespace skim
