// The place that a reader has reached in a document that comes in pieces.
#pragma once

#include "core/characters.h"
#include "core/diagnose.h"

namespace skim {

// It is the state of `follow`, so the two can take turns. The methods move it past tokens that have been checked.
// They stay within its memory whatever they are given.
struct Bookmark {
  // The opener of each container that is open, in memory that has `room` for them.
  uint8_t* openers;
  size_t depth;
  size_t room;
  Progress progress;

  SKIM_INLINE bool is_in_object() const { return depth != 0 && openers[depth - 1] == '{'; }
  SKIM_INLINE bool wants_key() const { return progress.next == Expected::Key || progress.next == Expected::KeyOrBrace; }
  SKIM_INLINE bool wants_value() const { return progress.next <= Expected::ValueOrBracket; }
  SKIM_INLINE bool has_ended() const { return progress.next == Expected::End; }

  [[nodiscard]] SKIM_INLINE bool open(uint8_t opener) {
    if (unlikely(depth == room)) return false;
    openers[depth++] = opener;
    progress.next = opener == '{' ? Expected::KeyOrBrace : Expected::ValueOrBracket;
    return true;
  }

  SKIM_INLINE void close() {
    depth -= depth != 0 ? 1 : 0;
    pass_value();
  }

  SKIM_INLINE void pass_value() {
    progress.next = depth == 0 ? Expected::End : is_in_object() ? Expected::CommaOrBrace : Expected::CommaOrBracket;
  }

  SKIM_INLINE void pass_key() { progress.next = Expected::Colon; }
  SKIM_INLINE void pass_colon() { progress.next = Expected::Value; }
  SKIM_INLINE void pass_comma() { progress.next = is_in_object() ? Expected::Key : Expected::Value; }

  // How many of the open containers lie too far out for this many bytes to close them all. Leaving those out keeps the
  // cost of a small piece from growing with the depth.
  SKIM_INLINE size_t depth_beyond(size_t size) const { return depth - smaller(depth, size + 1); }
};

}  // namespace skim
