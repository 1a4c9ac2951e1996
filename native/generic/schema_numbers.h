// Numbers as the nodes of a schema take them.
#pragma once

#include "generic/scalars.h"

namespace skim {
namespace {

// Whether the decimal is a whole number that a double holds exactly, however it is written.
SKIM_INLINE bool to_safe_integer(const Decimal& decimal, double& value) {
  int64_t whole = 0;
  if (!to_int64(decimal, whole) || static_cast<uint64_t>(whole) + kMaxSafeInteger > 2 * kMaxSafeInteger) return false;
  value = whole == 0 && decimal.negative ? -0.0 : static_cast<double>(whole);
  return true;
}

// Makes an `Int` cell if the value has one, so that JavaScript need not box it.
SKIM_INLINE Cell make_smallest_cell(double value) {
  if (__builtin_fabs(value) <= INT32_MAX) {
    const auto small = static_cast<int32_t>(value);
    if (make_cell(static_cast<double>(small)) == make_cell(value)) {
      return make_cell(Tag::Int, 0, static_cast<size_t>(small));
    }
  }
  return make_number_cell(value);
}

}  // namespace
}  // namespace skim
