#pragma once

#include "core/region.h"
#include "core/request.h"

namespace skim {

// Finds the first fault of an input, one byte at a time. It runs after a kernel has said no, and it is the
// reference that the kernels are tested against. With `Flag::BigInts` it also finds integers that are too long.
[[nodiscard]] Fault diagnose(const Request& request, Region& stack);

// How far `follow` has come, apart from the stack of open brackets.
struct Progress {
  Expected next = Expected::Value;
  Inside inside = Inside::Nothing;
  // Where in the last input the next one must begin. It lies at most a few bytes before the place where that stopped.
  size_t resume = 0;
};

// Makes the check of `diagnose` on an input that comes in pieces. It stops at a fault, or after a token that leaves no
// more than `floor` containers open. `Problem::Truncated` asks for more input; unless `ends`, so does an atom at the
// very end.
[[nodiscard]] Fault follow(const Request& request, Region& stack, Progress& progress, size_t floor, bool ends);

}  // namespace skim
