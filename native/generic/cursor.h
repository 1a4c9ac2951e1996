// Hands the scanner's tokens to the readers that make tapes, one window after another.
#pragma once

#include "generic/number_batch.h"
#include "generic/scan.h"
#include "generic/source.h"

namespace skim {
namespace {

// The numbers of the coming tokens, converted together.
struct NumberQueue {
  // These are the numbers' offsets in the input. An offset that no token has marks the end.
  uint32_t starts[kNumberBatch + 64];
  Cell cells[kNumberBatch + 8];
  size_t head = 0;
};

class Feed {
 public:
  using Scan = size_t (*)(Scanner&, Span, bool, Region*);

  // The workspace's scanner must have been reset. The scan must include `kStarts`.
  SKIM_INLINE Feed(Workspace& space, const Request& request, Scan scan)
      : source(request.input), workspace(space), scan_(scan), rest_(request.input) {
    numbers.starts[0] = UINT32_MAX;
  }

  // Scans on until `Scanner::kLookAhead` tokens follow, and returns the new place of the token at `at`. Those that
  // were left come just before the new window. After the last token, or a fault, all kinds are 0.
  [[gnu::noinline]] ptrdiff_t refill(ptrdiff_t at) {
    constexpr ptrdiff_t kAhead = Scanner::kLookAhead;
    Scanner& scanner = workspace.scanner;
    while (end - at < kAhead && has_more() && !scanner.state.failed) {
      if (unlikely(look_ == Look::InWindow)) keep_window();
      std::memmove(scanner.kinds() - kAhead, scanner.kinds() + end - kAhead, kAhead);
      std::memmove(scanner.starts() - kAhead, scanner.starts() + end - kAhead, kAhead * sizeof(uint32_t));
      at -= end;
      end = static_cast<ptrdiff_t>(next_window());
    }
    store<uint64_t>(scanner.kinds() + end, 0);
    last_whole = end - at < kAhead || !has_more() ? end : end - kAhead;
    return at;
  }

  // Lets a reader look ahead from the token at `at`, as far as it likes. `rewind` then gives that token's place again.
  SKIM_INLINE void mark(ptrdiff_t at) {
    look_ = Look::InWindow;
    mark_ = at;
  }

  SKIM_INLINE ptrdiff_t rewind() {
    const bool is_in_window = look_ == Look::InWindow;
    look_ = Look::No;
    if (is_in_window) return mark_;
    waiting_ = workspace.backlog.size() - static_cast<size_t>(mark_);
    end = 0;
    last_whole = -1;
    return 0;
  }

  // Whether the scanner has gone past the end of the window. The next two methods need it not to have.
  SKIM_INLINE bool has_backlog() const { return waiting_ != 0; }

  // Returns how many containers are open before the token at `at`.
  size_t depth_at(ptrdiff_t at) const {
    size_t depth = workspace.scanner.state.depth;
    for (; at < end; at += 32) {
      const Chunk kinds(workspace.scanner.kinds() + at);
      const uint64_t present = low_bits(smaller<size_t>(static_cast<size_t>(end - at), 32));
      depth += count_bits(kinds.is_folded('}') & present) - count_bits(kinds.is_folded('{') & present);
    }
    return depth;
  }

  // Goes from the token at `at` to a later value of the same container, which begins at `offset`, and returns its
  // place. The caller has checked all that lies between.
  ptrdiff_t skip_to(ptrdiff_t at, size_t offset, size_t depth) {
    Scanner& scanner = workspace.scanner;
    if (offset < scanner.state.offset) {
      while (at < end && scanner.starts()[at] != offset) at++;
      // The token is missing only if the input has changed.
      scanner.state.failed |= at >= end;
      if (!scanner.state.failed) return at;
    } else {
      restart_after_comma(scanner, offset, depth);
      rest_ = {source.begin() + offset, static_cast<size_t>(source.end() - source.begin()) - offset};
    }
    end = 0;
    last_whole = -1;
    return 0;
  }

  const Source source;
  Workspace& workspace;
  // The end of the window's tokens, and the last place from which a reader may look ahead without a refill.
  ptrdiff_t end = 0;
  ptrdiff_t last_whole = -1;
  NumberQueue numbers;

 private:
  // Whether a reader is looking ahead and, if so, whether `mark_` is a place in the window or in the backlog.
  enum class Look : uint8_t { No, InWindow, InBacklog };

  SKIM_INLINE bool has_more() const { return (rest_.size | waiting_) != 0; }

  // Returns the number of its tokens.
  SKIM_INLINE size_t next_window() {
    Scanner& scanner = workspace.scanner;
    Backlog& backlog = workspace.backlog;
    if (unlikely(waiting_ != 0)) {
      const size_t count = backlog.replay(scanner, backlog.size() - waiting_);
      waiting_ -= count;
      return count;
    }
    const size_t taken = scan_(scanner, rest_, true, nullptr);
    rest_ = {rest_.data + taken, rest_.size - taken};
    if (unlikely(look_ == Look::InBacklog) && !scanner.state.failed) {
      backlog.drop(static_cast<size_t>(mark_));
      mark_ = 0;
      scanner.state.failed = !backlog.add(scanner, 0, static_cast<ptrdiff_t>(scanner.count));
    }
    return scanner.state.failed ? 0 : scanner.count;
  }

  // Moves the mark to the backlog, before its window is lost. While tokens wait there, the window is a copy of those
  // before them.
  [[gnu::noinline]] void keep_window() {
    Backlog& backlog = workspace.backlog;
    look_ = Look::InBacklog;
    if (waiting_ != 0) {
      mark_ += static_cast<ptrdiff_t>(backlog.size() - waiting_) - end;
      return;
    }
    backlog.drop(backlog.size());
    workspace.scanner.state.failed |= !backlog.add(workspace.scanner, mark_, end);
    mark_ = 0;
  }

  const Scan scan_;
  Span rest_;
  // The tokens at the end of the backlog that have yet to be in the window.
  size_t waiting_ = 0;
  ptrdiff_t mark_ = 0;
  Look look_ = Look::No;
};

SKIM_INLINE uint64_t find_numbers(const Block& kinds) {
  return kinds.where([](Wide v) SKIM_LAMBDA { return in_range(v, '0', '9') | equal(v, '-'); });
}

// A token's kind is its first byte. This packs two kinds into one number, the first in the low byte.
consteval uint32_t pair_of(char first, char second) { return static_cast<uint32_t>(first | second << 8); }

// A reader's place among the tokens of a feed. Hot loops work on a copy, which stays in a register, and write it back.
struct Cursor {
  ptrdiff_t at = 0;

  // The kinds of the next four tokens, the first in the low byte. A reader may step over any of them but a 0.
  SKIM_INLINE uint32_t peek(Feed& feed, Scanner& scanner) {
    if (unlikely(at > feed.last_whole)) at = feed.refill(at);
    return load<uint32_t>(scanner.kinds() + at);
  }

  // Goes past the closer of the container whose opener was the last token, and returns that closer or null.
  SKIM_INLINE const uint8_t* skip_container(Feed& feed) {
    Scanner& scanner = feed.workspace.scanner;
    for (size_t depth = 1; (peek(feed, scanner), at != feed.end);) {
      const size_t count = smaller<size_t>(static_cast<size_t>(feed.end - at), 32);
      const Chunk kinds(scanner.kinds() + at);
      const uint64_t opener = kinds.is_folded('{') & low_bits(count);
      for (uint64_t closer = kinds.is_folded('}') & low_bits(count); closer != 0; closer &= closer - 1) {
        if (--depth + count_bits(opener & (closer ^ (closer - 1))) == 0) {
          at += static_cast<ptrdiff_t>(lowest_bit(closer)) + 1;
          return feed.source.begin() + scanner.starts()[at - 1];
        }
      }
      depth += count_bits(opener);
      at += static_cast<ptrdiff_t>(count);
    }
    return nullptr;
  }

  // Counts the pairs of a number and a comma that come next in this window, up to `kNumberBatch`.
  SKIM_INLINE size_t count_listed_numbers(Feed& feed) const {
    constexpr uint64_t kEven = 0x5555555555555555;
    const size_t most = smaller(static_cast<size_t>(feed.end - at), 2 * kNumberBatch);
    size_t tokens = 0;
    for (size_t found = 64; found == 64 && tokens < most; tokens += found) {
      const Block kinds(feed.workspace.scanner.kinds() + at + tokens);
      found = lowest_bit(~((find_numbers(kinds) & kEven) | (kinds.is(',') & ~kEven)));
    }
    return smaller(tokens, most) / 2;
  }

  // Whether the input ends here, with nothing wrong in it.
  SKIM_INLINE bool is_at_end(Feed& feed) {
    peek(feed, feed.workspace.scanner);
    return at == feed.end && feed.workspace.scanner.is_complete();
  }
};

}  // namespace
}  // namespace skim
