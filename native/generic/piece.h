// Starts the scanner in the middle of a document.
#pragma once

#include "core/bookmark.h"
#include "generic/scan.h"

namespace skim {
namespace {

// The carries that the token before the bookmark would have left.
SKIM_INLINE TokenCarries carries_at(const Bookmark& bookmark) {
  const Expected next = bookmark.progress.next;
  const auto carry = [](bool is_set) SKIM_LAMBDA { return is_set ? uint64_t{1} << 63 : 0; };
  return {.opener = carry(next == Expected::ValueOrBracket || next == Expected::KeyOrBrace),
          .key_lead = carry(bookmark.wants_key()),
          .key = carry(next == Expected::Colon),
          .value_end = carry(next == Expected::CommaOrBracket || next == Expected::CommaOrBrace)};
}

Status index_piece(Workspace& workspace, const Request& request, const PieceStart& start, Region& index) {
  Scanner& scanner = workspace.scanner;
  const Bookmark& bookmark = start.bookmark;
  const size_t outer = bookmark.depth_beyond(request.input.size);
  const size_t depth = bookmark.depth - outer;
  // The next piece is likely to have as many tokens as the last, and the first window is listed accordingly.
  const size_t last_count = scanner.count;
  if (!scanner.reset(request.flags, smaller(request.max_depth - outer, depth + request.input.size)) ||
      !index.push(IndexEntry{})) {
    return Status::OutOfMemory;
  }
  scanner.count = last_count;
  scanner.state.bytes = start.bytes;
  scanner.state.offset = start.offset;
  scanner.state.depth = depth;
  scanner.state.tokens = carries_at(bookmark);
  scanner.state.token_count = 1;
  for (size_t level = 1; level <= depth; level++) {
    scanner.open_kinds.begin[level] = bookmark.openers[outer + level - 1] == '{' ? 1 : 0;
    store<uint32_t>(scanner.open_tokens.begin + 4 * level, 0);
  }
  const auto scan = request.has(Flag::Lenient) ? scan_window<kLinks> : scan_window < kLinks | kStrict > ;
  for (Span rest = request.input; rest.size != 0 && !scanner.state.failed;) {
    const size_t taken = scan(scanner, rest, true, &index);
    rest = {rest.data + taken, rest.size - taken};
  }
  if (!scanner.state.failed) return Status::Ok;
  return index.exhausted() ? Status::OutOfMemory : Status::Rejected;
}

}  // namespace
}  // namespace skim
