// The calls that open, fill, run and read lanes. All but the first begin with the number of a lane.
#include "binding/lane_link.h"

namespace skim {
namespace {

// The link of an open lane, or null.
const LaneLink* find_link(const Instance& instance, uint64_t number) {
  return number < std::size(instance.lanes) ? instance.lanes[number] : nullptr;
}

// A call that touches the memory of a lane, which must therefore be idle. `link` is valid if the call is `ok`.
template <class... Arguments>
struct IdleLaneCall : Call<(kWidth<Arguments> + ... + 1)> {
  IdleLaneCall(napi_env environment, napi_callback_info info) : IdleLaneCall::Call(environment, info) {
    link = find_link(*this->instance, this->template read<uint64_t>());
    this->require(link != nullptr && link->lane->is_idle());
  }

  napi_value start(const host::Checked<host::Job>& job) const {
    if (!job.has_value()) return this->refuse();
    link->start(this->env, *job);
    return nullptr;
  }

  const LaneLink* link;
};

napi_value open_lane(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  napi_value callback = call.value();
  napi_valuetype type = napi_undefined;
  call.require(napi_typeof(env, callback, &type) == napi_ok && type == napi_function);
  return call.ok() ? call.make(open_link(env, *call.instance, callback)) : nullptr;
}

napi_value cancel_lane(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  const LaneLink* const link = find_link(*call.instance, call.read<uint64_t>());
  call.require(link != nullptr);
  if (call.ok()) link->lane->cancel();
  return nullptr;
}

napi_value fill_lane(napi_env env, napi_callback_info info) {
  IdleLaneCall<uint64_t, uint64_t, host::Range> call(env, info);
  const auto kept = call.read<uint64_t>();
  const auto room = call.read<uint64_t>();
  const auto range = call.read<host::Range>();
  return call.ok() ? call.result(host::fill_lane(*call.link->lane, kept, room, range)) : nullptr;
}

napi_value load_lane(napi_env env, napi_callback_info info) {
  IdleLaneCall<Span> call(env, info);
  const auto program = call.read<Span>();
  return call.ok() ? call.result(host::load_program(*call.link->lane, program)) : nullptr;
}

napi_value run_lane(napi_env env, napi_callback_info info) {
  IdleLaneCall<uint64_t, host::LaneInput> call(env, info);
  const auto task = call.read<uint64_t>();
  const auto input = call.read<host::LaneInput>();
  return call.ok() ? call.start(host::task_job(*call.link->lane, task, input)) : nullptr;
}

napi_value run_records(napi_env env, napi_callback_info info) {
  IdleLaneCall<host::LaneInput, host::Rules> call(env, info);
  const auto input = call.read<host::LaneInput>();
  const auto rules = call.read<host::Rules>();
  return call.ok() ? call.start(host::records_job(*call.link->lane, input, rules)) : nullptr;
}

napi_value run_file_part(napi_env env, napi_callback_info info) {
  IdleLaneCall<host::Settings, host::Rules, host::FileRange> call(env, info);
  const auto settings = call.read<host::Settings>();
  const auto rules = call.read<host::Rules>();
  const auto range = call.read<host::FileRange>();
  return call.ok() ? call.start(host::file_part_job(*call.link->lane, settings, rules, range)) : nullptr;
}

// Reads the numbers of a lane and of one of its outputs. Lane 0 stands for the workspace of the JavaScript thread.
template <size_t Count>
Span read_output(Call<Count>& call) {
  const auto number = call.template read<uint64_t>();
  const auto output = call.template read<uint64_t>();
  const LaneLink* const link = find_link(*call.instance, number);
  host::Checked<Span> found;
  if (number == 0) found = host::find_output(call.instance->engine.workspace, output);
  if (link != nullptr && link->lane->is_idle()) found = host::find_output(*link->lane, output);
  call.require(found.has_value());
  return found.value_or(Span{});
}

napi_value output_size(napi_env env, napi_callback_info info) {
  Call<2> call(env, info);
  const Span output = read_output(call);
  return call.ok() ? call.make(output.size) : nullptr;
}

napi_value copy_output(napi_env env, napi_callback_info info) {
  Call<4 + kWidth<host::Target>> call(env, info);
  const Span output = read_output(call);
  const auto from = call.read<uint64_t>();
  const auto target = call.read<host::Target>();
  const auto size = call.read<uint64_t>();
  return call.ok() ? call.result(host::copy_output(output, from, target, size)) : nullptr;
}

}  // namespace

void export_lane_calls(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"openLane", open_lane},
                    {"cancelLane", cancel_lane},
                    {"fillLane", fill_lane},
                    {"loadLane", load_lane},
                    {"runLane", run_lane},
                    {"runRecords", run_records},
                    {"runFilePart", run_file_part},
                    {"outputSize", output_size},
                    {"copyOutput", copy_output}});
}

}  // namespace skim
