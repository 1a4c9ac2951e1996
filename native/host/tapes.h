// Calls that build a tape in a buffer that the caller lends.
#pragma once

#include "host/engine.h"
#include "host/threads/call_crew.h"

namespace skim::host {

constexpr size_t kHeaderBytes = 4 * static_cast<size_t>(Header::Words);

// A buffer that begins with a `Header`. The rooms are read once, because another thread could change them meanwhile.
class TapeBuffer {
 public:
  explicit TapeBuffer(Outlet buffer) : buffer_(buffer) {
    if (buffer.size < kHeaderBytes) return;
    uint32_t rooms[3];
    buffer.get(0, rooms, sizeof rooms);
    for (size_t i = 0; i < 3; i++) rooms_[i] = uint64_t{rooms[i]} * 8;
  }

  bool can_take_tape_of(Span input) const {
    return buffer_.can_take_output_of(input) && kHeaderBytes + rooms_[0] + rooms_[1] + rooms_[2] <= buffer_.size;
  }

  // Lends the three parts of the buffer to the workspace while `build` runs.
  template <class Build>
  SKIM_INLINE Status fill(Workspace& workspace, const Request& request, Build build) {
    Region* const regions[] = {&workspace.main, &workspace.narrow, &workspace.wide};
    for (size_t i = 0, at = kHeaderBytes; i < 3; at += rooms_[i++]) buffer_.lend(*regions[i], at, rooms_[i]);
    Status status = build(workspace, request);
    if (status == Status::Ok) status = settle(workspace, regions);
    if (status == Status::Spilled) return status;
    for (Region* region : regions) region->trim();
    return status;
  }

 private:
  // Copies in the parts that were made elsewhere, if they all fit.
  bool put_parts(Region* const (&regions)[3]) const {
    for (size_t i = 0; i < 3; i++) {
      if (regions[i]->size() > rooms_[i]) return false;
    }
    for (size_t i = 0, at = kHeaderBytes; i < 3; at += rooms_[i++])
      buffer_.put(at, regions[i]->begin, regions[i]->size());
    return true;
  }

  // Writes the sizes to the header. If one output has left the buffer, all do, so that no pointer into it outlives the
  // call.
  Status settle(Workspace& workspace, Region* const (&regions)[3]) const {
    Region& main = workspace.main;
    if (!workspace.finish_tape()) return Status::OutOfMemory;
    // These are the words of `Header` from `CellSize` to `Depth`.
    const uint32_t sizes[] = {
        static_cast<uint32_t>(main.size() / 8), static_cast<uint32_t>((workspace.narrow.size() + 7) / 8),
        static_cast<uint32_t>((workspace.wide.size() + 7) / 8), static_cast<uint32_t>(workspace.depth)};
    buffer_.put(4 * static_cast<size_t>(Header::CellSize), sizes, sizeof sizes);
    if constexpr (!Outlet::kLends) return put_parts(regions) ? Status::Ok : Status::Spilled;
    if (!main.spilled() && !workspace.narrow.spilled() && !workspace.wide.spilled()) return Status::Ok;
    return main.spill() && workspace.narrow.spill() && workspace.wide.spill() ? Status::Spilled : Status::OutOfMemory;
  }

  Outlet buffer_;
  uint64_t rooms_[3] = {};
};

SKIM_INLINE Checked<Outcome> tape(Engine& engine, Input input, Outlet output) {
  TapeBuffer buffer(output);
  if (!input.is_valid() || !buffer.can_take_tape_of(input.range.span())) return kWrongArguments;
  return outcome_of(buffer.fill(engine.workspace, input.request(), engine.kernel->tape));
}

// Builds a tape of only what a schema program names.
SKIM_INLINE Checked<Outcome> project(Engine& engine, Input input, Outlet output, Span program, uint64_t threads) {
  TapeBuffer buffer(output);
  if (!input.is_valid() || !is_thread_count(threads) || !buffer.can_take_tape_of(input.range.span()))
    return kWrongArguments;
  Workspace& workspace = engine.workspace;
  const Status loaded = workspace.program.load(program);
  if (loaded == Status::Rejected) return kWrongArguments;
  if (loaded != Status::Ok) return outcome_of(loaded);
  const auto read = [&](const Request& request) { return buffer.fill(workspace, request, engine.kernel->project); };
  const Status status = with_threads(threads, input.request(), read);
  if (status != Status::Ok && status != Status::Spilled) workspace.program.trim_columns();
  return outcome_of(status);
}

}  // namespace skim::host
