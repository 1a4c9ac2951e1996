// Calls that open, fill, run and read lanes.
#include "binding/lane_link.h"

namespace skim {
namespace {

void end_thread(LaneLink& link) {
  delete link.lane;
  link.lane = nullptr;
  *link.place = nullptr;
}

// The thread ends first, so that it never calls a function that has been released.
void close_link(void* data) {
  LaneLink& link = *static_cast<LaneLink*>(data);
  end_thread(link);
  napi_release_threadsafe_function(link.on_done, napi_tsfn_abort);
}

// Node runs the cleanup hook before this. A runtime that does not finds the lane still open.
void finalize_link(napi_env env, void* data, void*) {
  auto* const link = static_cast<LaneLink*>(data);
  if (link->lane != nullptr) {
    napi_remove_env_cleanup_hook(env, close_link, link);
    end_thread(*link);
  }
  delete link;
}

void notify(void* link) {
  napi_call_threadsafe_function(static_cast<LaneLink*>(link)->on_done, nullptr, napi_tsfn_nonblocking);
}

void deliver(napi_env env, napi_value callback, void* context, void*) {
  if (env == nullptr) return;
  const LaneLink& link = *static_cast<LaneLink*>(context);
  napi_value receiver = nullptr;
  if (link.lane == nullptr || napi_get_undefined(env, &receiver) != napi_ok) return;
  if (link.lane->is_idle()) napi_unref_threadsafe_function(env, link.on_done);
  napi_call_function(env, receiver, callback, 0, nullptr, nullptr);
}

napi_value open_lane(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  napi_value callback = call.value();
  napi_valuetype type = napi_undefined;
  call.require(napi_typeof(env, callback, &type) == napi_ok && type == napi_function);
  if (!call.ok()) return nullptr;
  Instance& instance = *call.instance;
  size_t number = 1;
  while (number < std::size(instance.lanes) && instance.lanes[number] != nullptr) number++;
  if (number == std::size(instance.lanes)) return call.result(0);

  auto* const link = new (std::nothrow) LaneLink{nullptr, instance.lanes + number, nullptr};
  if (link == nullptr) return call.result(0);
  link->lane = new (std::nothrow) Lane(*instance.kernel, instance.workspace.seed, notify, link);
  napi_value name = nullptr;
  if (link->lane == nullptr || !link->lane->open() ||
      napi_create_string_latin1(env, "skimjson", NAPI_AUTO_LENGTH, &name) != napi_ok ||
      napi_create_threadsafe_function(env, callback, nullptr, name, 0, 1, link, finalize_link, link, deliver,
                                      &link->on_done) != napi_ok) {
    delete link->lane;
    delete link;
    return call.result(0);
  }
  napi_unref_threadsafe_function(env, link->on_done);
  // Hooks run in reverse order, so this one comes before those of the function and of the instance.
  napi_add_env_cleanup_hook(env, close_link, link);
  *link->place = link;
  return call.result(number);
}

napi_value cancel_lane(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  const LaneLink* const link = read_lane(call);
  if (call.ok()) link->lane->cancel();
  return nullptr;
}

napi_value fill_lane(napi_env env, napi_callback_info info) {
  Call<6> call(env, info);
  const LaneLink* const link = read_idle_lane(call);
  const size_t kept = call.number(link == nullptr ? 0 : link->lane->input.size());
  const size_t room = call.number(UINT32_MAX);
  const Span bytes = call.range();
  if (!call.ok()) return nullptr;
  Region& input = link->lane->input;
  input.cursor = input.begin + kept;
  // Even an empty input has an address.
  return call.result(input.reserve(larger<size_t>(room, 1)) && input.append(bytes) ? Status::Ok : Status::OutOfMemory);
}

napi_value load_lane(napi_env env, napi_callback_info info) {
  Call<2> call(env, info);
  const LaneLink* const link = read_idle_lane(call);
  const Buffer program = call.buffer();
  if (!call.ok()) return nullptr;
  const Status status = link->lane->workspace.program.load({program.data, program.size});
  call.require(status != Status::Rejected);
  return call.ok() ? call.result(status) : nullptr;
}

napi_value run_lane(napi_env env, napi_callback_info info) {
  Call<6> call(env, info);
  const LaneLink* const link = read_idle_lane(call);
  if (!call.ok()) return nullptr;
  const Region& input = link->lane->input;
  const auto task = static_cast<Task>(call.number(static_cast<size_t>(Task::Clear)));
  const Request request = call.request({input.begin, input.size()});
  call.require(input.begin != nullptr || task == Task::Clear);
  call.require(task != Task::Project || link->lane->workspace.program.is_loaded());
  if (call.ok()) link->start(env, make_job(task, request));
  return nullptr;
}

template <size_t Count>
Span read_output(Call<Count>& call) {
  const size_t number = call.number(static_cast<size_t>(Limit::Lanes));
  const size_t output = call.number(static_cast<size_t>(Extra::Report));
  Lane* const lane = call.instance->lanes[number] == nullptr ? nullptr : call.instance->lanes[number]->lane;
  if (number == 0 || (lane != nullptr && lane->is_idle())) {
    Workspace& workspace = lane == nullptr ? call.instance->workspace : lane->workspace;
    if (output < workspace.output_count()) return {workspace.output(output).begin, workspace.output(output).size()};
    const auto extra = static_cast<Extra>(output);
    if (extra == Extra::ShapeLog) return workspace.shapes.log();
    if (extra == Extra::Report) return {reinterpret_cast<const uint8_t*>(workspace.report), sizeof workspace.report};
    if (extra == Extra::Input && lane != nullptr) return {lane->input.begin, lane->input.size()};
  }
  call.require(false);
  return {};
}

napi_value output_size(napi_env env, napi_callback_info info) {
  Call<2> call(env, info);
  const Span output = read_output(call);
  return call.ok() ? call.result(output.size) : nullptr;
}

napi_value copy_output(napi_env env, napi_callback_info info) {
  Call<6> call(env, info);
  const Span output = read_output(call);
  const size_t from = call.number(output.size);
  const Buffer target = call.rest();
  const size_t size = call.number(smaller(target.size, output.size - from));
  if (call.ok() && size != 0) std::memcpy(target.data, output.data + from, size);
  return nullptr;
}

}  // namespace

void export_lanes(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"openLane", open_lane},
                    {"cancelLane", cancel_lane},
                    {"fillLane", fill_lane},
                    {"loadLane", load_lane},
                    {"runLane", run_lane},
                    {"outputSize", output_size},
                    {"copyOutput", copy_output}});
}

}  // namespace skim
