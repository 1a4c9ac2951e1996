#include "core/piece.h"

namespace skim {
namespace {

constexpr size_t kEntryBytes = sizeof(IndexEntry);

// The last place up to `end` that lies inside no number, literal, escape or character.
size_t last_safe_end(Span input, size_t end) {
  while (end != 0 && !ends_atom(input.data[end - 1])) end--;
  return end;
}

bool begins_with_opener(Span input) {
  size_t at = 0;
  while (at < input.size && is_space(input.data[at])) at++;
  return at < input.size && is_opener(input.data[at]);
}

// Finds how much of a piece that the scanner has rejected lies before the first bad token, or before the end of the
// document. Returns false if memory runs out.
bool find_sound_end(Region& stack, Request request, const Bookmark& bookmark, bool ends, size_t& end) {
  const Span input = request.input;
  const size_t outer = bookmark.depth_beyond(input.size);
  stack.clear();
  if (!stack.append({bookmark.openers + outer, bookmark.depth - outer})) return false;
  request.max_depth -= static_cast<uint32_t>(outer);
  request.flags &= ~static_cast<uint32_t>(Flag::BigInts);
  Progress progress = bookmark.progress;
  const Fault fault = follow(request, stack, progress, 0, ends);
  end = progress.resume;
  const bool is_between_tokens =
      progress.inside == Inside::Nothing && (end == input.size ? ends : ends_atom(input.data[end]));
  if (!is_between_tokens) end = last_safe_end(input, end);
  return fault.problem != Problem::OutOfMemory;
}

}  // namespace

Status list_tokens(const Kernel& kernel, Workspace& workspace, const Request& request, const Bookmark& bookmark,
                   Scope scope, Tokens& tokens) {
  const Span input = request.input;
  Region& index = workspace.tokens;
  constexpr auto kLenient = static_cast<uint32_t>(Flag::Lenient);
  const uint32_t flags = (request.flags & ~kLenient) | (scope == Scope::Checked ? kLenient : 0);
  const auto scan = [&](size_t size) {
    index.trim();
    return kernel.index_piece(workspace, {{input.data, size}, flags, request.max_depth}, {bookmark, {}, 0}, index);
  };
  const bool ends_with_root = scope == Scope::LastPiece && bookmark.depth == 0 && !begins_with_opener(input);
  size_t end = ends_with_root || scope == Scope::Checked ? input.size : last_safe_end(input, input.size);
  Status status = scan(end);
  if (status == Status::Rejected && scope <= Scope::LastPiece) {
    if (!find_sound_end(workspace.stack, request, bookmark, ends_with_root, end)) return Status::OutOfMemory;
    status = scan(end);
  }
  // A piece is rejected a second time only if the input is changing.
  if (status == Status::Rejected) status = scan(end = 0);
  if (status != Status::Ok) return status;
  // The entry of a string that is cut off serves as the one after the last.
  const bool is_in_string = workspace.scanner.state.bytes.in_string != 0 && index.size() > kEntryBytes;
  if (!is_in_string && !index.push(uint64_t{end})) return Status::OutOfMemory;
  tokens = {input.data, index.begin + kEntryBytes, index.size() / kEntryBytes - 2};
  return Status::Ok;
}

Fault follow_from(const Request& request, Bookmark& bookmark, size_t floor, bool ends) {
  Region stack;
  stack.borrow(bookmark.openers, bookmark.room);
  stack.cursor += bookmark.depth;
  const Fault fault = follow(request, stack, bookmark.progress, floor, ends);
  bookmark.depth = stack.size();
  return fault;
}

}  // namespace skim
