#pragma once

#include "generic/scan.h"
#include "generic/source.h"

namespace skim {
namespace {

// Scans one window after another for a reader that pulls tokens.
class Feed {
 public:
  using Scan = size_t (*)(Scanner&, Span, bool, Region*);

  // The workspace's scanner must have been reset.
  SKIM_INLINE Feed(Workspace& space, const Request& request, Scan scan)
      : source(request.input), workspace(space), scan_(scan), rest_(request.input) {}

  // Returns the end of the new window's tokens. It has none if the input has ended or has a fault.
  [[gnu::noinline]] const uint32_t* refill() {
    Scanner& scanner = workspace.scanner;
    while (rest_.size != 0 && !scanner.state.failed) {
      const size_t taken = scan_(scanner, rest_, true, nullptr);
      rest_ = {rest_.data + taken, rest_.size - taken};
      if (scanner.count != 0 && !scanner.state.failed) return scanner.starts + scanner.count;
    }
    return scanner.starts;
  }

  const Source source;
  Workspace& workspace;

 private:
  const Scan scan_;
  Span rest_;
};

// The place in a feed. Hot loops work on a copy, which stays in registers, and write it back.
struct Cursor {
  // What `next` returns when the feed is exhausted. No reader accepts it.
  static constexpr uint8_t kNoToken = 0;

  const uint32_t* token = nullptr;
  const uint32_t* window_end = nullptr;

  // Returns false when the feed is exhausted.
  SKIM_INLINE bool ensure_token(Feed& feed) {
    if (likely(token != window_end)) return true;
    window_end = feed.refill();
    token = feed.workspace.scanner.starts;
    return token != window_end;
  }

  // The first byte of the next token, where it stands in the input.
  SKIM_INLINE const uint8_t* next(Feed& feed) {
    return ensure_token(feed) ? feed.source.begin() + *token++ : &kNoToken;
  }

  // Goes past the closer of the container whose opener was the last token, and returns that closer or null.
  // The scan must fill `Scanner::kinds`.
  SKIM_INLINE const uint8_t* skip_container(Feed& feed) {
    const Scanner& scanner = feed.workspace.scanner;
    for (size_t depth = 1; ensure_token(feed);) {
      const size_t count = smaller<size_t>(static_cast<size_t>(window_end - token), 32);
      const Chunk kinds(scanner.kinds + (token - scanner.starts));
      const uint64_t opener = kinds.is_folded('{') & low_bits(count);
      uint64_t closer = kinds.is_folded('}') & low_bits(count);
      for (; closer != 0; closer &= closer - 1) {
        if (--depth + count_bits(opener & (closer ^ (closer - 1))) == 0) {
          token += lowest_bit(closer) + 1;
          return feed.source.begin() + token[-1];
        }
      }
      depth += count_bits(opener);
      token += count;
    }
    return nullptr;
  }

  // Whether the input ends here, with nothing wrong in it.
  SKIM_INLINE bool is_at_end(Feed& feed) { return !ensure_token(feed) && feed.workspace.scanner.is_complete(); }
};

}  // namespace
}  // namespace skim
