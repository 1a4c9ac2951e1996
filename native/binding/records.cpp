// Calls that streams are made of.
#include "binding/lane_link.h"
#include "core/diagnose.h"

namespace skim {
namespace {

constexpr size_t kLargestOffset = size_t{1} << 53;

Status read_batch(const Kernel& kernel, Workspace& workspace, const Request& request, const RecordRules& rules) {
  BatchReader batch(kernel, workspace, rules);
  const Status status = batch.read(request);
  return status == Status::Ok ? batch.finish() : status;
}

template <size_t Count>
RecordRules read_rules(Call<Count>& call) {
  const auto format = static_cast<Format>(call.number(static_cast<size_t>(Format::Comma)));
  const auto yield = static_cast<Yield>(call.number(static_cast<size_t>(Yield::Program)));
  const size_t max_bytes = call.number(UINT32_MAX);
  return {format, yield, max_bytes, call.number(1) != 0};
}

bool can_run(const Workspace& workspace, const RecordRules& rules) {
  return rules.yield != Yield::Program || workspace.program.is_loaded();
}

napi_value records(napi_env env, napi_callback_info info) {
  Call<10> call(env, info);
  const Request request = call.request();
  const RecordRules rules = read_rules(call);
  const Buffer program = call.buffer();
  if (!call.ok()) return nullptr;
  Workspace& workspace = call.instance->workspace;
  Status status = rules.yield == Yield::Program ? workspace.program.load({program.data, program.size}) : Status::Ok;
  call.require(status != Status::Rejected);
  if (!call.ok()) return nullptr;
  workspace.trim_outputs();
  if (status == Status::Ok) status = read_batch(*call.instance->kernel, workspace, request, rules);
  finish_report(workspace, status);
  return nullptr;
}

napi_value run_records(napi_env env, napi_callback_info info) {
  Call<9> call(env, info);
  const LaneLink* const link = read_idle_lane(call);
  if (!call.ok()) return nullptr;
  const Region& input = link->lane->input;
  const Request request = call.request({input.begin, input.size()});
  const RecordRules rules = read_rules(call);
  call.require(input.begin != nullptr && can_run(link->lane->workspace, rules));
  const auto work = [](Lane& lane, const Job& job) {
    return read_batch(lane.kernel, lane.workspace, job.request, job.rules);
  };
  if (call.ok()) link->start(env, {work, request, rules});
  return nullptr;
}

napi_value run_file_part(napi_env env, napi_callback_info info) {
  Call<12> call(env, info);
  const LaneLink* const link = read_idle_lane(call);
  if (!call.ok()) return nullptr;
  Job job{read_file_part, {}};
  job.request.flags = static_cast<uint32_t>(call.number(UINT16_MAX));
  job.request.max_depth = static_cast<uint32_t>(call.number(static_cast<size_t>(Limit::Depth)));
  job.rules = read_rules(call);
  FilePart& part = job.part;
  part.descriptor = static_cast<int>(call.number(INT32_MAX));
  call.require(napi_get_value_double(env, call.value(), &part.inode) == napi_ok);
  part.start = call.number(kLargestOffset);
  part.end = call.number(kLargestOffset);
  part.aligned = call.number(1) != 0;
  call.require((part.aligned || part.start != 0) && job.rules.format <= Format::Lines &&
               can_run(link->lane->workspace, job.rules));
  if (call.ok()) link->start(env, job);
  return nullptr;
}

napi_value follow_input(napi_env env, napi_callback_info info) {
  constexpr size_t kPauseBytes = 4 * static_cast<size_t>(Pause::Words);
  Call<8> call(env, info);
  const Request request = call.request();
  const Buffer state = call.buffer();
  const size_t floor = call.number(UINT32_MAX);
  const bool ends = call.number(1) != 0;
  call.require_output(state, request.input);
  call.require(state.size >= kPauseBytes + request.max_depth);
  if (!call.ok()) return nullptr;
  const auto get = [&](Pause word) { return load<uint32_t>(state.data + 4 * static_cast<size_t>(word)); };
  const auto put = [&](Pause word, auto value) {
    store(state.data + 4 * static_cast<size_t>(word), static_cast<uint32_t>(value));
  };

  Region stack;
  stack.borrow(state.data + kPauseBytes, request.max_depth);
  stack.cursor += smaller(get(Pause::Depth), request.max_depth);
  Progress progress{static_cast<Expected>(get(Pause::Next)), static_cast<Inside>(get(Pause::Inside))};
  const Fault fault = follow(request, stack, progress, floor, ends);
  put(Pause::Next, progress.next);
  put(Pause::Inside, progress.inside);
  put(Pause::Depth, stack.size());
  put(Pause::Resume, progress.resume);
  put(Pause::Problem, fault.problem);
  put(Pause::Expected, fault.expected);
  put(Pause::Offset, fault.offset);
  return nullptr;
}

napi_value count(napi_env env, napi_callback_info info) {
  Call<4> call(env, info);
  const Span text = call.range();
  const Buffer output = call.buffer();
  call.require(output.size >= 3 * sizeof(double));
  if (!call.ok()) return nullptr;
  const TextCount counted = call.instance->kernel->count(text, true);
  const double figures[] = {static_cast<double>(counted.line_feeds), static_cast<double>(counted.column),
                            static_cast<double>(counted.units)};
  std::memcpy(output.data, figures, sizeof figures);
  return nullptr;
}

}  // namespace

void export_records(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"records", records},
                    {"runRecords", run_records},
                    {"runFilePart", run_file_part},
                    {"follow", follow_input},
                    {"count", count}});
}

}  // namespace skim
