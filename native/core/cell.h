// Makes the cells of a tape. `Tag` describes them.
#pragma once

#include "core/common.h"
#include "core/layout.h"

namespace skim {

using Cell = uint64_t;

constexpr size_t kMaxAux = static_cast<size_t>(Limit::Aux);

SKIM_INLINE constexpr Cell make_cell(Tag tag, size_t aux, size_t low) {
  return static_cast<Cell>(tag) << 48 | static_cast<Cell>(aux) << 32 | static_cast<uint32_t>(low);
}

SKIM_INLINE constexpr Cell make_cell(Constant constant) {
  return make_cell(Tag::Constant, 0, static_cast<size_t>(constant));
}

// The value must not be a NaN.
SKIM_INLINE Cell make_cell(double value) { return load<Cell>(&value); }

// Whether it is a double or an `Int`.
SKIM_INLINE bool is_plain_number(Cell cell) {
  return static_cast<int64_t>(cell) >> 48 <= static_cast<int64_t>(Tag::Int);
}

}  // namespace skim
