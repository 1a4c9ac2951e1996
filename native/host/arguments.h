// The arguments of a call, as the caller gave them, and their checks.
//
// host/ is the part of each call that is the same for every JavaScript engine: it checks the arguments, runs a kernel
// and hands the outputs over. Its callers vouch only that each `Buffer` is real memory. Every number may be anything.
// The functions are inline, because a call on a small document is short enough for one more level to show.
#pragma once

#include <optional>

#include "core/request.h"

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

// Memory that the caller owns. Nothing points into it once the call has returned.
struct Buffer {
  uint8_t* data;
  size_t size;

  SKIM_INLINE Span span() const { return {data, size}; }

  // An output that holds words must be aligned, and must not overlap the input.
  SKIM_INLINE bool can_take_output_of(Span input) const {
    const auto first = reinterpret_cast<uintptr_t>(data);
    const auto other = reinterpret_cast<uintptr_t>(input.data);
    return first % 8 == 0 && (size == 0 || first + size <= other || other + input.size <= first);
  }
};

// In each of the following, `is_valid` must be true before another method is called.

// The bytes of a buffer from `start` up to `end`.
struct Range {
  Buffer buffer;
  uint64_t start;
  uint64_t end;

  SKIM_INLINE bool is_valid() const { return start <= end && end <= buffer.size && end - start <= UINT32_MAX; }
  SKIM_INLINE Span span() const { return {buffer.data + start, static_cast<size_t>(end - start)}; }
};

// The bytes of a buffer from `start` on, for a call to write to.
struct Target {
  Buffer buffer;
  uint64_t start;

  SKIM_INLINE bool is_valid() const { return start <= buffer.size; }
  SKIM_INLINE Buffer room() const { return {buffer.data + start, static_cast<size_t>(buffer.size - start)}; }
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
