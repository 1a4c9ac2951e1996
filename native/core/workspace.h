#pragma once

#include "core/program.h"
#include "core/scanner.h"
#include "core/shapes.h"

namespace skim {

// The scratch memory and caches of one thread. It is too large for a stack. Nothing in it refers to an input
// after a call has returned.
struct Workspace {
  // The outputs that `Output` names. Kernels append to them, so callers lend or clear them first.
  Region main;
  Region narrow;
  Region wide;
  // The containers that are open while a tape is built or an input is diagnosed.
  Region stack;
  // The deepest nesting of plain values in the last tape.
  size_t depth = 0;
  Program program;
  Scanner scanner;
  ShapeTable shapes;

  // For the hashes of keys. It should be unknown to whoever writes the input.
  uint64_t seed = 0;

  // The status of a call that did not succeed.
  Status failure() const;
};

}  // namespace skim
