#pragma once

#include "core/common.h"
#include "core/layout.h"

namespace skim {

class Crew;

// One input and its options. The input is at most 2^32 - 1 bytes, and needs no padding.
struct Request {
  Span input;
  uint32_t flags;
  uint32_t max_depth;
  // The threads that `validate` and `project` may use, or null.
  Crew* crew = nullptr;

  SKIM_INLINE bool has(Flag flag) const { return (flags & static_cast<uint32_t>(flag)) != 0; }
  SKIM_INLINE const uint8_t* end() const { return input.data + input.size; }
  // No input nests deeper than it is long, so small inputs need small stacks.
  SKIM_INLINE size_t depth_limit() const { return smaller<size_t>(max_depth, input.size); }
};

// What is wrong with an input, and where. Without a problem, `offset` is where the reading stopped.
struct Fault {
  Problem problem;
  Expected expected;
  size_t offset;
};

}  // namespace skim
