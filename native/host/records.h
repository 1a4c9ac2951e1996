// Calls that streams are made of.
#pragma once

#include "core/characters.h"
#include "core/records.h"
#include "host/outputs.h"

namespace skim::host {

// A `RecordRules` that has not been checked.
struct Rules {
  uint64_t separation;
  uint64_t yield;
  uint64_t max_bytes;
  uint64_t count_units;

  bool is(Separation kind) const { return separation == static_cast<uint64_t>(kind); }

  bool is_valid() const {
    const bool is_control = separation < ' ' && !is_space(static_cast<uint8_t>(separation));
    return (is_control || is(Separation::Lines) || is(Separation::Commas)) && is_up_to(yield, Yield::Program) &&
           max_bytes <= UINT32_MAX && count_units <= 1;
  }

  bool needs_program() const { return yield == static_cast<uint64_t>(Yield::Program); }

  RecordRules checked() const {
    return {static_cast<Separation>(separation), static_cast<Yield>(yield), static_cast<size_t>(max_bytes),
            count_units != 0};
  }
};

inline Status read_batch(const Kernel& kernel, Workspace& workspace, const Request& request, const RecordRules& rules) {
  BatchReader batch(kernel, workspace, rules);
  const Status status = batch.read(request);
  return status == Status::Ok ? batch.finish() : status;
}

// Leaves a batch of records, and its report, in the workspace.
inline Checked<Done> records(Engine& engine, Input input, Rules rules, Span program) {
  if (!input.is_valid() || !rules.is_valid()) return kWrongArguments;
  Workspace& workspace = engine.workspace;
  Status status = rules.needs_program() ? workspace.program.load(program) : Status::Ok;
  if (status == Status::Rejected) return kWrongArguments;
  workspace.trim_outputs();
  if (status == Status::Ok) status = read_batch(*engine.kernel, workspace, input.request(), rules.checked());
  finish_report(workspace, status);
  return Done{};
}

// Writes three doubles: the `LineFeeds`, `Column` and `Units` of `Report`.
inline Checked<Done> count(Engine& engine, Range range, Outlet output) {
  if (!range.is_valid() || output.size < 3 * sizeof(double)) return kWrongArguments;
  const TextCount counted = engine.kernel->count(range.span(), true);
  const double figures[] = {static_cast<double>(counted.line_feeds), static_cast<double>(counted.column),
                            static_cast<double>(counted.units)};
  output.put(0, figures, sizeof figures);
  return Done{};
}

}  // namespace skim::host
