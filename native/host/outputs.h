// Calls that hand over what waits in a workspace. An output is named by its number in `Output` or `Extra`.
#pragma once

#include "host/engine.h"

namespace skim::host {

// Completes the report of a workspace whose outputs are to be copied out.
inline void finish_report(Workspace& workspace, Status status) {
  workspace.put(Report::Status, status);
  workspace.put(Report::Depth, workspace.depth);
}

// The number of bytes that wait in an output.
inline Checked<size_t> waiting(Engine& engine, uint64_t output) {
  if (output >= engine.workspace.output_count()) return kWrongArguments;
  return engine.workspace.output(output).size();
}

// Moves all of an output to the target.
inline Checked<Done> take(Engine& engine, uint64_t output, Target target) {
  if (output >= engine.workspace.output_count() || !target.is_valid()) return kWrongArguments;
  Region& region = engine.workspace.output(output);
  if (region.size() > target.room().size) return kWrongArguments;
  target.room().take(region);
  return Done{};
}

inline Checked<Done> discard(Engine& engine) {
  engine.workspace.trim_outputs();
  return Done{};
}

// The bytes of an output or of the report.
inline Checked<Span> find_output(Workspace& workspace, uint64_t output) {
  if (output < workspace.output_count()) return Span{workspace.output(output).begin, workspace.output(output).size()};
  if (output != static_cast<uint64_t>(Extra::Report)) return kWrongArguments;
  return Span{reinterpret_cast<const uint8_t*>(workspace.report), sizeof workspace.report};
}

// Copies `size` bytes of what `find_output` gave, from the offset `from` on. The output stays as it is.
inline Checked<Done> copy_output(Span output, uint64_t from, Target target, uint64_t size) {
  if (from > output.size || size > output.size - from) return kWrongArguments;
  if (!target.is_valid() || size > target.room().size) return kWrongArguments;
  target.room().put(0, output.data + from, static_cast<size_t>(size));
  return Done{};
}

}  // namespace skim::host
