// Lists the tokens of a piece of a document, for the readers that go on from a bookmark.
#pragma once

#include "core/kernel.h"

namespace skim {

// The whole tokens that a piece begins with, all of them checked. They may go on past the end of the document.
class Tokens {
 public:
  Tokens() = default;
  SKIM_INLINE Tokens(const uint8_t* text, const uint8_t* index, size_t count)
      : text_(text), index_(reinterpret_cast<const uint32_t*>(index)), count_(count) {}

  SKIM_INLINE size_t count() const { return count_; }
  // The start of the token `count` is where the rest of the piece begins.
  SKIM_INLINE uint32_t start(size_t token) const { return index_[2 * token]; }
  SKIM_INLINE const uint8_t* text(size_t token) const { return text_ + start(token); }
  SKIM_INLINE uint8_t kind(size_t token) const { return *text(token); }

  // The token after the value that begins at this one, or 0 if that value does not end in the piece.
  SKIM_INLINE size_t after_value(size_t token) const {
    const size_t link = index_[2 * token + 1];
    return (link == 0 && is_opener(kind(token))) || token + link >= count_ ? 0 : token + link + 1;
  }

  // The offset after the last byte of a token.
  SKIM_INLINE uint32_t end(size_t token) const {
    uint32_t end = start(token + 1);
    while (end > start(token) && is_space(text_[end - 1])) end--;
    return end;
  }

 private:
  const uint8_t* text_ = nullptr;
  const uint32_t* index_ = nullptr;
  size_t count_ = 0;
};

// The tokens end before the first that is bad or may be cut off. A number or literal is whole only if a byte that ends
// it follows, or if it is the whole of a document in its last piece. The bookmark must stand between two tokens, and
// does not move.
[[nodiscard]] Status list_tokens(const Kernel& kernel, Workspace& workspace, const Request& request,
                                 const Bookmark& bookmark, Scope scope, Tokens& tokens);

// Passes the value that begins at a token, and returns the next token. If the value does not end in the piece, it only
// opens it, and the walk has to follow its brackets.
SKIM_INLINE size_t pass_value(const Tokens& tokens, Bookmark& bookmark, size_t token) {
  const size_t after = tokens.after_value(token);
  if (unlikely(after == 0)) return bookmark.open(tokens.kind(token)) ? token + 1 : token;
  bookmark.pass_value();
  return after;
}

// Whether a walk goes into the document that begins at this token.
SKIM_INLINE bool takes_document(const Tokens& tokens, size_t token, Span input, Scope scope) {
  if (scope <= Scope::Checked) return scope == Scope::Checked || token == 0;
  const size_t after = is_opener(tokens.kind(token)) ? tokens.after_value(token) : 0;
  if (after == 0 || scope == Scope::Containers) return after != 0;
  const uint8_t* const start = tokens.text(token);
  const void* const line_feed = std::memchr(start, '\n', input.size - tokens.start(token));
  return line_feed != nullptr && line_feed > tokens.text(after - 1) && line_feed < tokens.text(after);
}

// Calls `step` for the tokens of the documents in the scope, sets the place to resume at, and returns the token that it
// has stopped before. `step` moves the bookmark and returns the next token, or else the same one to stop the walk.
template <class Step>
SKIM_INLINE size_t walk_documents(const Tokens& tokens, Bookmark& bookmark, Span input, Scope scope, Step step) {
  size_t token = 0;
  while (token < tokens.count()) {
    if (bookmark.depth == 0) {
      if (!takes_document(tokens, token, input, scope)) break;
      bookmark.progress.next = Expected::Value;
    }
    const size_t next = step(token);
    if (next == token) break;
    token = next;
  }
  bookmark.progress.resume = token != 0 && bookmark.has_ended() ? tokens.end(token - 1) : tokens.start(token);
  return token;
}

// Runs `follow` from a bookmark, and moves that.
[[nodiscard]] Fault follow_from(const Request& request, Bookmark& bookmark, size_t floor, bool ends);

}  // namespace skim
