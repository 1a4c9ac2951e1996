#pragma once

#include "core/region.h"
#include "core/request.h"

namespace skim {

// Finds the first fault of an input, one byte at a time. It runs after a kernel has said no, and it is the
// reference that the kernels are tested against. With `Flag::BigInts` it also finds integers that are too long.
[[nodiscard]] Fault diagnose(const Request& request, Region& stack);

}  // namespace skim
