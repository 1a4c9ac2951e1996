// Calls that build a tape, and that fetch what waits in the workspace.
#include "binding/call.h"

namespace skim {
namespace {

constexpr size_t kHeaderBytes = 4 * static_cast<size_t>(Header::Words);

// The header of a tape buffer. It is read once, because JavaScript could change it meanwhile.
class TapeBuffer {
 public:
  explicit TapeBuffer(Buffer buffer) : buffer_(buffer) {
    if (buffer.size < kHeaderBytes) return;
    for (size_t i = 0; i < 3; i++) rooms_[i] = size_t{load<uint32_t>(buffer.data + 4 * i)} * 8;
  }

  bool is_valid() const { return kHeaderBytes + rooms_[0] + rooms_[1] + rooms_[2] <= buffer_.size; }

  template <class Build>
  Status fill(Workspace& workspace, Build build) {
    Region* const regions[] = {&workspace.main, &workspace.narrow, &workspace.wide};
    uint8_t* at = buffer_.data + kHeaderBytes;
    for (size_t i = 0; i < 3; at += rooms_[i++]) regions[i]->borrow(at, rooms_[i]);
    Status status = build();
    if (status == Status::Ok) status = settle(workspace);
    if (status == Status::Spilled) return status;
    for (Region* region : regions) region->trim();
    return status;
  }

 private:
  void put(Header word, size_t value) const {
    store(buffer_.data + 4 * static_cast<size_t>(word), static_cast<uint32_t>(value));
  }

  // If one output has left the buffer, all do, so that no pointer into it outlives the call.
  Status settle(Workspace& workspace) const {
    Region& main = workspace.main;
    if (!workspace.is_tape_addressable()) return Status::OutOfMemory;
    put(Header::CellSize, main.size() / 8);
    put(Header::NarrowSize, (workspace.narrow.size() + 7) / 8);
    put(Header::WideSize, (workspace.wide.size() + 7) / 8);
    put(Header::Depth, workspace.depth);
    put(Header::ShapeGeneration, workspace.shapes.generation());
    put(Header::ShapeLogSize, workspace.shapes.log().size);
    if (!main.spilled() && !workspace.narrow.spilled() && !workspace.wide.spilled()) return Status::Ok;
    return main.spill() && workspace.narrow.spill() && workspace.wide.spill() ? Status::Spilled : Status::OutOfMemory;
  }

  Buffer buffer_;
  size_t rooms_[3] = {};
};

template <bool Projects>
napi_value build_tape(napi_env env, napi_callback_info info) {
  Call<Projects ? 7 : 6> call(env, info);
  const Request request = call.request();
  const Buffer output = call.buffer();
  TapeBuffer tape(output);
  call.require_output(output, request.input);
  call.require(tape.is_valid());
  Workspace& workspace = call.instance->workspace;
  Status loaded = Status::Ok;
  if constexpr (Projects) {
    const Buffer program = call.buffer();
    loaded = workspace.program.load({program.data, program.size});
    call.require(loaded != Status::Rejected);
  }
  if (!call.ok()) return nullptr;
  if (loaded != Status::Ok) return call.result(loaded);
  const Kernel& kernel = *call.instance->kernel;
  const Status status =
      tape.fill(workspace, [&] { return (Projects ? kernel.project : kernel.tape)(workspace, request); });
  if (Projects && status != Status::Ok && status != Status::Spilled) workspace.program.trim_columns();
  return call.result(status);
}

template <size_t Count>
Region& read_output(Call<Count>& call) {
  Workspace& workspace = call.instance->workspace;
  return workspace.output(call.number(workspace.output_count() - 1));
}

napi_value waiting(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  const Region& region = read_output(call);
  return call.ok() ? call.result(region.size()) : nullptr;
}

napi_value take(napi_env env, napi_callback_info info) {
  Call<3> call(env, info);
  Region& region = read_output(call);
  const Buffer target = call.rest();
  call.require(region.size() <= target.size);
  if (!call.ok()) return nullptr;
  region.move_to(target.data);
  return nullptr;
}

napi_value discard(napi_env env, napi_callback_info info) {
  const Call<1> call(env, info);
  call.instance->workspace.trim_outputs();
  return nullptr;
}

napi_value copy_shapes(napi_env env, napi_callback_info info) {
  Call<2> call(env, info);
  const Span log = call.instance->workspace.shapes.log();
  const Buffer mirror = call.buffer();
  const size_t known = call.number(log.size);
  call.require(log.size <= mirror.size);
  if (call.ok()) std::memcpy(mirror.data + known, log.data + known, log.size - known);
  return nullptr;
}

napi_value advise(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  const Buffer buffer = call.buffer();
  if (call.ok()) advise_huge_pages(buffer.data, buffer.size);
  return nullptr;
}

}  // namespace

void export_tapes(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"tape", build_tape<false>},
                    {"project", build_tape<true>},
                    {"waiting", waiting},
                    {"take", take},
                    {"discard", discard},
                    {"copyShapes", copy_shapes},
                    {"advise", advise}});
}

}  // namespace skim
