// The exports of the WebAssembly module. An instance serves either as the engine of a thread or as one lane.
#include "wasm/call.h"

namespace skim {

// Copies the UTF-16 units of the string that is the call's first argument. lib/wasm/instance.ts has it.
[[clang::import_module("host"), clang::import_name("units")]] void read_units(char16_t* units);

namespace {

using host::Checked;
using host::Done;
using host::Engine;
using host::Lane;

// The pages of the half that an instance does not use are never touched.
Exchange exchange;
Engine engine;
Lane lane(kWasmKernel, 0);

template <auto Function>
SKIM_INLINE Reply forward(auto& owner) {
  static_assert(Forward<Function>::kCount <= Exchange::kSlots);
  Call call(exchange);
  return Forward<Function>::run(call, owner);
}

Checked<host::Outcome> encode(Engine& owner, uint64_t length, host::Target target) {
  return host::encode(owner, length, read_units, target);
}

// The runtime's own decoder makes the text, since copying characters out of the module is slower.
Checked<host::Verdict> judge_bytes(Engine& owner, Span text, host::Settings settings, uint64_t asked) {
  if (!settings.is_valid()) return host::kWrongArguments;
  return host::judge(owner, text, settings, asked);
}

Checked<host::Verdict> judge_string(Engine& owner, uint64_t count, uint64_t start, uint64_t length,
                                    host::Settings settings, uint64_t asked) {
  return host::judge_string(owner, count, read_units, start, length, settings, asked);
}

Checked<Span> find_output(Engine& owner, uint64_t output) { return host::find_output(owner.workspace, output); }

template <class Owner>
Checked<size_t> output_size(Owner& owner, uint64_t output) {
  const Checked<Span> found = find_output(owner, output);
  return found.has_value() ? Checked<size_t>(found->size) : host::kWrongArguments;
}

template <class Owner>
Checked<Done> copy_output(Owner& owner, uint64_t output, uint64_t from, host::Target target, uint64_t size) {
  const Checked<Span> found = find_output(owner, output);
  return found.has_value() ? host::copy_output(*found, from, target, size) : host::kWrongArguments;
}

// With no thread to give it to, the task is done before the call returns.
Checked<Done> run_lane(Lane& owner, uint64_t task, host::LaneInput input) {
  const Checked<host::Job> job = host::task_job(owner, task, input);
  if (!job.has_value()) return host::kWrongArguments;
  owner.perform(*job);
  return Done{};
}

}  // namespace

#define SKIM_EXPORT_OF(owner, name, function) \
  [[clang::export_name(#name)]] Reply export_##name() { return forward<function>(owner); }
#define SKIM_EXPORT(name, function) SKIM_EXPORT_OF(engine, name, function)

SKIM_CALLS(SKIM_EXPORT)
SKIM_EXPORT(encode, encode)
SKIM_EXPORT(textToHandOver, judge_bytes)
SKIM_EXPORT(judgeString, judge_string)
SKIM_EXPORT(outputSize, output_size<Engine>)
SKIM_EXPORT(copyOutput, copy_output<Engine>)

SKIM_EXPORT_OF(lane, fillLane, host::fill_lane)
SKIM_EXPORT_OF(lane, loadLane, host::load_program)
SKIM_EXPORT_OF(lane, runLane, run_lane)
SKIM_EXPORT_OF(lane, laneOutputSize, output_size<Lane>)
SKIM_EXPORT_OF(lane, copyLaneOutput, copy_output<Lane>)

[[clang::export_name("string")]] Reply export_string() {
  const Reply reply = forward<host::decode_string>(engine);
  host::release_string(engine);
  return reply;
}

// The exports whose names begin with `_` are not calls: they take and return plain numbers.

// Readies a new instance, and returns the address of the slots. JavaScript remembers shapes by the generation of their
// table, so an instance that takes another's place goes on from that one's.
[[clang::export_name("_begin")]] double* begin(double seed, uint32_t generation) {
  for (Workspace* const workspace : {&engine.workspace, &lane.workspace}) {
    workspace->seed = static_cast<uint64_t>(seed);
    workspace->shapes.resume_after(generation);
  }
  return exchange.slots;
}

[[clang::export_name("_generation")]] uint32_t generation() {
  return larger(engine.workspace.shapes.generation(), lane.workspace.shapes.generation());
}

// Tells a module of this version of the library from any other.
[[clang::export_name("_sources")]] double sources() { return SKIMJSON_SOURCES; }

}  // namespace skim
