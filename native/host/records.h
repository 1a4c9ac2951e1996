// Calls that streams are made of.
#pragma once

#include "core/diagnose.h"
#include "core/records.h"
#include "host/outputs.h"

namespace skim::host {

// A `RecordRules` that has not been checked.
struct Rules {
  uint64_t format;
  uint64_t yield;
  uint64_t max_bytes;
  uint64_t count_units;

  bool is_valid() const {
    return is_up_to(format, Format::Comma) && is_up_to(yield, Yield::Program) && max_bytes <= UINT32_MAX &&
           count_units <= 1;
  }

  bool needs_program() const { return yield == static_cast<uint64_t>(Yield::Program); }

  RecordRules checked() const {
    return {static_cast<Format>(format), static_cast<Yield>(yield), static_cast<size_t>(max_bytes), count_units != 0};
  }
};

inline Status read_batch(const Kernel& kernel, Workspace& workspace, const Request& request, const RecordRules& rules) {
  BatchReader batch(kernel, workspace, rules);
  const Status status = batch.read(request);
  return status == Status::Ok ? batch.finish() : status;
}

// Leaves a batch of records, and its report, in the workspace.
inline Checked<Done> records(Engine& engine, Input input, Rules rules, Buffer program) {
  if (!input.is_valid() || !rules.is_valid()) return kWrongArguments;
  Workspace& workspace = engine.workspace;
  Status status = rules.needs_program() ? workspace.program.load(program.span()) : Status::Ok;
  if (status == Status::Rejected) return kWrongArguments;
  workspace.trim_outputs();
  if (status == Status::Ok) status = read_batch(*engine.kernel, workspace, input.request(), rules.checked());
  finish_report(workspace, status);
  return Done{};
}

// Goes on with a check of input that comes in pieces, as `follow` describes. `state` holds the words of `Pause`, and
// then a byte for each container that may be open.
inline Checked<Done> follow_input(Engine&, Input input, Buffer state, uint64_t floor, uint64_t ends) {
  constexpr size_t kPauseBytes = 4 * static_cast<size_t>(Pause::Words);
  if (!input.is_valid() || floor > UINT32_MAX || ends > 1) return kWrongArguments;
  const Request request = input.request();
  if (!state.can_take_output_of(request.input) || state.size < kPauseBytes + request.max_depth) return kWrongArguments;
  const auto get = [&](Pause word) { return load<uint32_t>(state.data + 4 * static_cast<size_t>(word)); };
  const auto put = [&](Pause word, auto value) {
    store(state.data + 4 * static_cast<size_t>(word), static_cast<uint32_t>(value));
  };

  Region stack;
  stack.borrow(state.data + kPauseBytes, request.max_depth);
  stack.cursor += smaller(get(Pause::Depth), request.max_depth);
  Progress progress{static_cast<Expected>(get(Pause::Next)), static_cast<Inside>(get(Pause::Inside))};
  const Fault fault = follow(request, stack, progress, floor, ends != 0);
  put(Pause::Next, progress.next);
  put(Pause::Inside, progress.inside);
  put(Pause::Depth, stack.size());
  put(Pause::Resume, progress.resume);
  put(Pause::Problem, fault.problem);
  put(Pause::Expected, fault.expected);
  put(Pause::Offset, fault.offset);
  return Done{};
}

// Writes three doubles: the `LineFeeds`, `Column` and `Units` of `Report`.
inline Checked<Done> count(Engine& engine, Range range, Buffer output) {
  if (!range.is_valid() || output.size < 3 * sizeof(double)) return kWrongArguments;
  const TextCount counted = engine.kernel->count(range.span(), true);
  const double figures[] = {static_cast<double>(counted.line_feeds), static_cast<double>(counted.column),
                            static_cast<double>(counted.units)};
  std::memcpy(output.data, figures, sizeof figures);
  return Done{};
}

}  // namespace skim::host
