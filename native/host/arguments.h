// The arguments of a call, as the caller gave them, and their checks.
//
// host/ is the part of each call that is the same for every JavaScript engine: it checks the arguments, runs a kernel
// and hands the outputs over. Its callers vouch only that each buffer is real memory. Every number may be anything.
// The functions are inline, because a call on a small document is short enough for one more level to show.
#pragma once

#include <optional>

#include "core/request.h"
#include "host/buffers.h"

namespace skim::host {

// The result of a call. It is empty if an argument was wrong, and then the call has read no input.
template <class Result>
using Checked = std::optional<Result>;
constexpr std::nullopt_t kWrongArguments = std::nullopt;

// The result of a call that has nothing to return.
struct Done {};

// A size, or the negative of a `Status`.
using Outcome = int64_t;

SKIM_INLINE Outcome outcome_of(Status status) { return -static_cast<Outcome>(status); }

// Whether a number is at most `last`, which is a limit or the last value of an enum.
template <class Enum>
SKIM_INLINE bool is_up_to(uint64_t number, Enum last) {
  return number <= static_cast<uint64_t>(last);
}

// In each of the following, `is_valid` must be true before another method is called.

// The bytes of a buffer from `start` up to `end`, for a call to read. Use only `span`: in WebAssembly the buffer is a
// copy of just those bytes.
struct Range {
  Span buffer;
  uint64_t start;
  uint64_t end;

  SKIM_INLINE bool is_valid() const { return start <= end && end <= buffer.size && end - start <= UINT32_MAX; }
  SKIM_INLINE Span span() const { return {buffer.data + start, static_cast<size_t>(end - start)}; }
};

// The bytes of a buffer from `start` on, for a call to write to.
struct Target {
  Outlet buffer;
  uint64_t start;

  SKIM_INLINE bool is_valid() const { return start <= buffer.size; }
  SKIM_INLINE Outlet room() const { return buffer.from(static_cast<size_t>(start)); }
};

// How to read JSON text: a set of `Flag`, and the deepest nesting to accept.
struct Settings {
  uint64_t flags;
  uint64_t max_depth;

  SKIM_INLINE bool is_valid() const { return flags <= UINT16_MAX && is_up_to(max_depth, Limit::Depth); }

  SKIM_INLINE Request request(Span text) const {
    return {text, static_cast<uint32_t>(flags), static_cast<uint32_t>(max_depth)};
  }
};

// JSON text, and how to read it.
struct Input {
  Range range;
  Settings settings;

  SKIM_INLINE bool is_valid() const { return range.is_valid() && settings.is_valid(); }
  SKIM_INLINE Request request() const { return settings.request(range.span()); }
};

}  // namespace skim::host
