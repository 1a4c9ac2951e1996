// Reads a sequence of values over one feed. What may lie between them is for core/records.cpp to judge.
#pragma once

#include "core/records.h"
#include "generic/schema.h"

namespace skim {
namespace {

// The byte after the string or atom at `p`, or the end of the input.
[[gnu::noinline]] const uint8_t* skip_scalar(const uint8_t* p, const uint8_t* end) {
  if (*p == '"') return skip_string(p, end);
  while (p < end && !ends_atom(*p)) p++;
  return p;
}

// Calls `read` with the first token of each value. It is `Ok` if it gets through all that the input has.
template <class Read>
SKIM_INLINE Status each_record(Feed& feed, Cursor& cursor, bool commas, Read read) {
  Workspace& workspace = feed.workspace;
  const uint8_t* const begin = feed.source.begin();
  while (cursor.ensure_token(feed)) {
    const uint8_t* const p = cursor.next(feed);
    const bool is_container = is_opener(*p);
    if (!read(p)) break;
    const uint8_t* const end = is_container ? begin + cursor.token[-1] + 1 : skip_scalar(p, feed.source.end());
    if (end <= p) return Status::Rejected;
    // More of a scalar may be on its way.
    if (!is_container && end == feed.source.end()) break;
    if (!workspace.spans.push(RecordSpan{static_cast<uint32_t>(p - begin), static_cast<uint32_t>(end - begin)})) break;
    if (commas && cursor.ensure_token(feed) && *cursor.next(feed) != ',') return Status::Rejected;
  }
  const Status failure = workspace.failure();
  if (failure == Status::OutOfMemory) return failure;
  return cursor.ensure_token(feed) || workspace.scanner.state.failed ? Status::Rejected : Status::Ok;
}

// Makes the scanner take the records for the elements of an array.
SKIM_INLINE void open_array(Scanner& scanner) {
  scanner.state.depth = 1;
  scanner.state.tokens.after_opener = 1;
  scanner.open_kinds.begin[1] = 0;
}

Status read_records(Workspace& workspace, const Request& request, Yield yield, bool commas) {
  const bool as_array = commas && yield != Yield::Tape;
  if (!TapeBuilder::prepare(workspace, {request.input, request.flags, request.max_depth + (as_array ? 1 : 0)})) {
    return Status::OutOfMemory;
  }
  if (as_array) open_array(workspace.scanner);
  if (yield == Yield::Tape) {
    Feed feed(workspace, request, scan_window<kStarts>);
    Cursor cursor;
    return each_record(feed, cursor, commas, [&](const uint8_t* p) SKIM_LAMBDA { return push_value(feed, cursor, p); });
  }

  Feed feed(workspace, request,
            request.has(Flag::Lenient) ? scan_window < kStarts | kBrackets > : scan_window < kStarts | kStrict >);
  SchemaRunner runner(feed);
  SchemaNode* node = yield == Yield::Program ? &workspace.program.root() : nullptr;
  if (node != nullptr && node->op == Op::Columns) node = node->fields->node;
  return each_record(feed, runner.cursor, commas, [&](const uint8_t* p) SKIM_LAMBDA {
    return node != nullptr ? runner.read(*node, p) : !is_opener(*p) || runner.cursor.skip_container(feed) != nullptr;
  });
}

}  // namespace
}  // namespace skim
