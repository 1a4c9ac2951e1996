// The state that lasts from one call to the next.
#pragma once

#include "host/arguments.h"
#include "kernels/dispatch.h"

namespace skim::host {

// Each JavaScript thread has its own. It is too large for a stack.
struct Engine {
  const Kernel* kernel = supported_kernels().kernels[0];
  Workspace workspace;
};

// Chooses the kernel, by its place in `supported_kernels`, and the seed for the hashes of keys.
inline Checked<Done> configure(Engine& engine, uint64_t kernel, uint64_t seed) {
  const KernelList supported = supported_kernels();
  if (kernel >= supported.count || seed > INT64_MAX) return kWrongArguments;
  engine.kernel = supported.kernels[kernel];
  engine.workspace.seed = seed;
  return Done{};
}

// The value of a `Counter` of this thread.
inline Checked<size_t> counted(Engine& engine, uint64_t counter) {
  if (counter >= static_cast<uint64_t>(Counter::Count)) return kWrongArguments;
  return static_cast<size_t>(engine.workspace.counters[counter]);
}

}  // namespace skim::host
