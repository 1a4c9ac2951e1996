// Calls that decode one string or number, for an on-demand document.
#pragma once

#include "host/engine.h"

namespace skim::host {

// `length` Latin-1 characters or, if it is wide, UTF-16 units.
struct Characters {
  const uint8_t* data;
  size_t length;
  bool is_wide;
};

struct DecodedString {
  Status status;
  // They lie in the workspace until `release_string`.
  Characters characters;
};

// Decodes the string whose opening quote starts the range. Call `release_string` afterwards, whatever the status.
SKIM_INLINE Checked<DecodedString> decode_string(Engine& engine, Range range) {
  if (!range.is_valid()) return kWrongArguments;
  Workspace& workspace = engine.workspace;
  workspace.narrow.clear();
  workspace.wide.clear();
  const Cell cell = engine.kernel->string(workspace, range.span());
  if (cell == 0) return DecodedString{workspace.failure(), {}};
  const bool is_wide = cell >> 48 == static_cast<Cell>(Tag::Wide);
  // The text begins at offset 0, so where a long one's cell has the offset of its end, that is its length.
  const size_t aux = cell >> 32 & kMaxAux;
  const size_t length = aux < kMaxAux ? aux : static_cast<uint32_t>(cell);
  return DecodedString{Status::Ok, {(is_wide ? workspace.wide : workspace.narrow).begin, length, is_wide}};
}

SKIM_INLINE void release_string(Engine& engine) {
  engine.workspace.narrow.trim();
  engine.workspace.wide.trim();
}

struct DecodedNumber {
  bool is_number;
  double value;
};

// Converts the number that starts the range.
SKIM_INLINE Checked<DecodedNumber> decode_number(Engine& engine, Range range, uint64_t flags) {
  if (!range.is_valid() || flags > UINT16_MAX) return kWrongArguments;
  const bool non_finite = (flags & static_cast<uint64_t>(Flag::NonFinite)) != 0;
  double value = 0;
  const bool is_number = engine.kernel->number(range.span(), non_finite, value);
  return DecodedNumber{is_number, value};
}

// The characters in a range of a tape's narrow or wide text.
template <bool IsWide>
SKIM_INLINE Checked<Characters> slice_text(Engine&, Range range) {
  if (!range.is_valid()) return kWrongArguments;
  const Span text = range.span();
  if (IsWide && reinterpret_cast<uintptr_t>(text.data) % 2 != 0) return kWrongArguments;
  return Characters{text.data, text.size / (IsWide ? 2 : 1), IsWide};
}

}  // namespace skim::host
