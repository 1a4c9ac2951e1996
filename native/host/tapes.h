// Calls that build a tape in a buffer that the caller lends.
#pragma once

#include "host/engine.h"
#include "host/threads/call_crew.h"

namespace skim::host {

constexpr size_t kHeaderBytes = 4 * static_cast<size_t>(Header::Words);

// A buffer that begins with a `Header`. The rooms are read once, because another thread could change them meanwhile.
class TapeBuffer {
 public:
  explicit TapeBuffer(Buffer buffer) : buffer_(buffer) {
    if (buffer.size < kHeaderBytes) return;
    for (size_t i = 0; i < 3; i++) rooms_[i] = uint64_t{load<uint32_t>(buffer.data + 4 * i)} * 8;
  }

  bool can_take_tape_of(Span input) const {
    return buffer_.can_take_output_of(input) && kHeaderBytes + rooms_[0] + rooms_[1] + rooms_[2] <= buffer_.size;
  }

  // Lends the three parts of the buffer to the workspace while `build` runs.
  SKIM_INLINE Status fill(Workspace& workspace, const Request& request, Status (*build)(Workspace&, const Request&)) {
    Region* const regions[] = {&workspace.main, &workspace.narrow, &workspace.wide};
    uint8_t* at = buffer_.data + kHeaderBytes;
    for (size_t i = 0; i < 3; at += rooms_[i++]) regions[i]->borrow(at, rooms_[i]);
    Status status = build(workspace, request);
    if (status == Status::Ok) status = settle(workspace);
    if (status == Status::Spilled) return status;
    for (Region* region : regions) region->trim();
    return status;
  }

 private:
  void put(Header word, size_t value) const {
    store(buffer_.data + 4 * static_cast<size_t>(word), static_cast<uint32_t>(value));
  }

  // Writes the sizes to the header. If one output has left the buffer, all do, so that no pointer into it outlives the
  // call.
  Status settle(Workspace& workspace) const {
    Region& main = workspace.main;
    if (!workspace.finish_tape()) return Status::OutOfMemory;
    put(Header::CellSize, main.size() / 8);
    put(Header::NarrowSize, (workspace.narrow.size() + 7) / 8);
    put(Header::WideSize, (workspace.wide.size() + 7) / 8);
    put(Header::Depth, workspace.depth);
    if (!main.spilled() && !workspace.narrow.spilled() && !workspace.wide.spilled()) return Status::Ok;
    return main.spill() && workspace.narrow.spill() && workspace.wide.spill() ? Status::Spilled : Status::OutOfMemory;
  }

  Buffer buffer_;
  uint64_t rooms_[3] = {};
};

SKIM_INLINE Checked<Outcome> tape(Engine& engine, Input input, Buffer output) {
  TapeBuffer buffer(output);
  if (!input.is_valid() || !buffer.can_take_tape_of(input.range.span())) return kWrongArguments;
  return outcome_of(buffer.fill(engine.workspace, input.request(), engine.kernel->tape));
}

// Builds a tape of only what a schema program names.
SKIM_INLINE Checked<Outcome> project(Engine& engine, Input input, Buffer output, Buffer program, uint64_t threads) {
  TapeBuffer buffer(output);
  if (!input.is_valid() || !is_thread_count(threads) || !buffer.can_take_tape_of(input.range.span()))
    return kWrongArguments;
  Workspace& workspace = engine.workspace;
  const Status loaded = workspace.program.load(program.span());
  if (loaded == Status::Rejected) return kWrongArguments;
  if (loaded != Status::Ok) return outcome_of(loaded);
  const auto read = [&](const Request& request) { return buffer.fill(workspace, request, engine.kernel->project); };
  const Status status = with_threads(threads, input.request(), read);
  if (status != Status::Ok && status != Status::Spilled) workspace.program.trim_columns();
  return outcome_of(status);
}

}  // namespace skim::host
