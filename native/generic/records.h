// Reads a sequence of values over one feed. What may lie between them is for core/records.cpp to judge.
#pragma once

#include "core/records.h"
#include "generic/schema.h"

namespace skim {
namespace {

// Calls `read` with the cursor at each value. It is `Ok` if the whole input has been scanned and found sound, even
// if `read` has refused a value. `skip` is called first, with the value's offset, and may read some values and their
// spans itself. It returns whether it has.
template <class Read, class Skip>
SKIM_INLINE Status each_record(Feed& feed, Cursor& cursor, bool commas, Read read, Skip skip) {
  Workspace& workspace = feed.workspace;
  Scanner& scanner = workspace.scanner;
  const uint8_t* const begin = feed.source.begin();
  const auto size = static_cast<size_t>(feed.source.end() - begin);
  // Templates that begin with the first record spare the scanner a window.
  size_t first = 0;
  while (first < size && is_space(begin[first])) first++;
  skip(first);
  for (uint32_t kinds = cursor.peek(feed, scanner); cursor.at != feed.end; kinds = cursor.peek(feed, scanner)) {
    const uint32_t start = scanner.starts()[cursor.at];
    if (skip(start)) continue;
    const bool is_container = is_opener(static_cast<uint8_t>(kinds));
    if (!read(is_container)) break;
    const auto end = is_container ? scanner.starts()[cursor.at - 1] + 1
                                  : static_cast<uint32_t>(skip_scalar(begin + start, begin + size) - begin);
    if (!is_container) {
      // A scalar at the very end of the input may go on in the next chunk. And a lenient scan may find a token inside a
      // bad scalar. Either stops the batch.
      cursor.peek(feed, scanner);
      if (end == size || (cursor.at != feed.end && scanner.starts()[cursor.at] < end)) break;
    }
    if (end <= start || !workspace.spans.push(RecordSpan{start, end})) break;
    if (commas && static_cast<uint8_t>(cursor.peek(feed, scanner)) != ',') break;
    cursor.at += commas ? 1 : 0;
  }
  const Status failure = workspace.failure();
  return failure == Status::Rejected && !scanner.state.failed && scanner.state.offset == size ? Status::Ok : failure;
}

// Makes the scanner take the records for the elements of an array.
SKIM_INLINE void open_array(Scanner& scanner) {
  scanner.state.depth = 1;
  scanner.state.tokens.opener = uint64_t{1} << 63;
  scanner.open_kinds.begin[1] = 0;
}

Status read_records(Workspace& workspace, const Request& request, Yield yield, bool commas) {
  const bool as_array = commas && yield != Yield::Tape;
  if (!prepare_tape(workspace, {request.input, request.flags, request.max_depth + (as_array ? 1 : 0)})) {
    return Status::OutOfMemory;
  }
  if (as_array) open_array(workspace.scanner);
  if (yield == Yield::Tape) {
    Feed feed(workspace, request, scan_window<kStarts>);
    Cursor cursor;
    const auto read = [&](bool) SKIM_LAMBDA { return push_value(feed, cursor); };
    return each_record(feed, cursor, commas, read, [](size_t) SKIM_LAMBDA { return false; });
  }

  Feed feed(workspace, request, scan_for_schema(request));
  SchemaRunner runner(feed, nullptr);
  SchemaNode* node = yield == Yield::Program ? &workspace.program.root() : nullptr;
  const auto by_template = [&](Cursor& cursor, size_t offset, const SchemaNode& row) SKIM_LAMBDA {
    if (likely(offset < runner.templates.due())) return false;
    Cursor moved = cursor;
    const size_t rows = runner.templates.read(moved, offset, {row, commas, &workspace.spans});
    cursor = moved;
    return rows != 0;
  };
  Status status = Status::Ok;
  if (node != nullptr && node->op == Op::Columns) {
    SchemaNode& row = *node->fields->node;
    Cursor cursor;
    const auto read = [&](bool) SKIM_LAMBDA { return runner.row(cursor, row); };
    const auto skip = [&](size_t offset) SKIM_LAMBDA { return by_template(cursor, offset, row); };
    status = each_record(feed, cursor, commas, read, skip);
  } else {
    const auto read = [&](bool is_container) SKIM_LAMBDA {
      if (node != nullptr) return runner.read(*node);
      runner.cursor.at++;
      return !is_container || runner.cursor.skip_container(feed) != nullptr;
    };
    const auto skip = [&](size_t offset)
                          SKIM_LAMBDA { return node != nullptr && by_template(runner.cursor, offset, *node); };
    status = each_record(feed, runner.cursor, commas, read, skip);
  }
  if (runner.finish()) return status;
  // A pending number was bad, and its record is not known, so the whole scan fails.
  workspace.scanner.state.failed = true;
  return workspace.failure();
}

}  // namespace
}  // namespace skim
