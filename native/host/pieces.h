// Calls that read a document in pieces. Each goes on from where the last one, of any of them, has paused.
#pragma once

#include "core/census.h"
#include "core/selector.h"
#include "host/tapes.h"

namespace skim::host {

// A buffer that holds the words of `Pause`, and then a byte for each container that may be open.
class PauseBuffer {
 public:
  explicit PauseBuffer(Buffer buffer) : buffer_(buffer) {}

  bool can_serve(const Request& request) const {
    return buffer_.can_take_output_of(request.input) && buffer_.size >= kWordBytes + request.max_depth;
  }

  Bookmark bookmark(const Request& request) const {
    const Progress progress{static_cast<Expected>(get(Pause::Next)), static_cast<Inside>(get(Pause::Inside))};
    return {buffer_.data + kWordBytes, smaller(get(Pause::Depth), request.max_depth), request.max_depth, progress};
  }

  void keep(const Bookmark& bookmark) const {
    put(Pause::Next, bookmark.progress.next);
    put(Pause::Inside, bookmark.progress.inside);
    put(Pause::Depth, bookmark.depth);
    put(Pause::Resume, bookmark.progress.resume);
  }

  uint32_t get(Pause word) const { return load<uint32_t>(buffer_.data + 4 * static_cast<size_t>(word)); }

  template <class Number>
  void put(Pause word, Number value) const {
    store(buffer_.data + 4 * static_cast<size_t>(word), static_cast<uint32_t>(value));
  }

 private:
  static constexpr size_t kWordBytes = 4 * static_cast<size_t>(Pause::Words);

  Buffer buffer_;
};

// Goes on with a check, as `follow` describes.
inline Checked<Done> follow_input(Engine&, Input input, Buffer state, uint64_t floor, uint64_t ends) {
  const PauseBuffer pause(state);
  if (!input.is_valid() || floor > UINT32_MAX || ends > 1 || !pause.can_serve(input.request())) return kWrongArguments;
  Bookmark bookmark = pause.bookmark(input.request());
  const Fault fault = follow_from(input.request(), bookmark, static_cast<size_t>(floor), ends != 0);
  pause.keep(bookmark);
  pause.put(Pause::Problem, fault.problem);
  pause.put(Pause::Expected, fault.expected);
  pause.put(Pause::Offset, fault.offset);
  return Done{};
}

// Walks a piece with a `Selector`, whose outputs then wait in the workspace. `frames` has `Limit::FrameBytes` for each
// step of the longest path, and for two more. Returns a `Halt`.
inline Checked<Outcome> select(Engine& engine, Input input, Buffer state, Span route, Buffer frames, uint64_t marks_way,
                               uint64_t scope) {
  static_assert(sizeof(Frame) == static_cast<size_t>(Limit::FrameBytes));
  const PauseBuffer pause(state);
  if (!input.is_valid() || marks_way > 1 || !is_up_to(scope, Scope::Lines) || !pause.can_serve(input.request()))
    return kWrongArguments;
  const Request request = input.request();
  Trace trace{reinterpret_cast<Frame*>(frames.data), frames.size / sizeof(Frame), pause.get(Pause::Levels)};
  if (!frames.can_take_output_of(request.input) || trace.levels >= trace.room) return kWrongArguments;
  Bookmark bookmark = pause.bookmark(request);
  engine.workspace.trim_outputs();
  Selector selector(engine.workspace, RouteTree(route), bookmark, trace, marks_way != 0);
  const Status status = selector.walk(*engine.kernel, request, static_cast<Scope>(scope));
  engine.workspace.tokens.trim();
  pause.keep(bookmark);
  pause.put(Pause::Levels, trace.levels);
  return status == Status::Ok ? static_cast<Outcome>(selector.halt()) : outcome_of(status);
}

// Walks a piece with a `Census`, whose new table and text then wait in the workspace.
inline Checked<Outcome> census(Engine& engine, Input input, Buffer state, Span table, Span text, uint64_t scope) {
  const PauseBuffer pause(state);
  if (!input.is_valid() || !is_up_to(scope, Scope::Lines) || !pause.can_serve(input.request())) return kWrongArguments;
  Bookmark bookmark = pause.bookmark(input.request());
  engine.workspace.trim_outputs();
  Census counter(*engine.kernel, engine.workspace, bookmark);
  Status status = counter.load(table, text);
  if (status == Status::Rejected) return kWrongArguments;
  if (status == Status::Ok) status = counter.walk(input.request(), static_cast<Scope>(scope));
  engine.workspace.tokens.trim();
  pause.keep(bookmark);
  return outcome_of(status);
}

// Builds a tape of the events in a piece, by the `EventRules` that the numbers give. The state's `Problem` then says
// what is known of the rest.
inline Checked<Outcome> events(Engine& engine, Input input, Buffer state, Outlet output, uint64_t wanted,
                               uint64_t max_bytes, uint64_t floor, uint64_t ends) {
  const PauseBuffer pause(state);
  TapeBuffer buffer(output);
  if (!input.is_valid() || wanted > UINT8_MAX || max_bytes > UINT32_MAX || floor > UINT32_MAX || ends > 1)
    return kWrongArguments;
  const Request request = input.request();
  if (!pause.can_serve(request) || !buffer.can_take_tape_of(request.input) || !output.can_take_output_of(state.span()))
    return kWrongArguments;
  const EventRules rules{static_cast<uint32_t>(wanted), static_cast<size_t>(max_bytes), static_cast<size_t>(floor),
                         ends != 0};
  Bookmark bookmark = pause.bookmark(request);
  Problem problem = Problem::None;
  const Status status = buffer.fill(engine.workspace, request, [&](Workspace& workspace, const Request&) {
    return engine.kernel->events(*engine.kernel, workspace, request, rules, bookmark, problem);
  });
  pause.keep(bookmark);
  pause.put(Pause::Problem, problem);
  return outcome_of(status);
}

}  // namespace skim::host
