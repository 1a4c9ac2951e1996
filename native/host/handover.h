// Calls that decide whether a document is left to `JSON.parse`. lib/values/handover.ts states the rule.
#pragma once

#include "host/values.h"

namespace skim::host {

SKIM_INLINE bool includes(uint64_t asked, Handover part) { return (asked & static_cast<uint64_t>(part)) != 0; }

SKIM_INLINE Checked<bool> is_familiar(Engine& engine, Range range) {
  if (!range.is_valid()) return kWrongArguments;
  return engine.kernel->is_familiar(engine.workspace.familiar, range.span(), false);
}

// If all of these collide in a hash table, that costs a few milliseconds.
constexpr size_t kMostDigitStrings = 4096;

// Whether `JSON.parse` is to have a text, whose findings are then set. `asked` is a set of `Handover`.
SKIM_INLINE bool hands_over(Engine& engine, Span text, Settings settings, uint64_t asked, Findings& found) {
  const bool is_string = includes(asked, Handover::FromString);
  const Kernel& kernel = *engine.kernel;
  if (includes(asked, Handover::Sample) && kernel.is_familiar(engine.workspace.familiar, text, is_string)) return false;
  constexpr auto kProtoFlags = static_cast<uint64_t>(Flag::RejectProto) | static_cast<uint64_t>(Flag::RemoveProto);
  if ((settings.flags & kProtoFlags) != 0 && kernel.may_name_prototype(text)) return false;
  const bool may_have_many = includes(asked, Handover::FewDigitStrings) && text.size > 4 * kMostDigitStrings;
  if (may_have_many && kernel.count_digit_strings(text) > kMostDigitStrings) return false;
  found = kernel.inspect(text, static_cast<size_t>(settings.max_depth), includes(asked, Handover::NoEscapedKeys));
  return !found.is_too_deep && !found.has_bad_escape && !found.has_escaped_key && (is_string || found.is_utf8);
}

SKIM_INLINE Span without_mark(Span bytes) {
  const bool has_mark = bytes.size >= 3 && std::memcmp(bytes.data, "\xEF\xBB\xBF", 3) == 0;
  return has_mark ? Span{bytes.data + 3, bytes.size - 3} : bytes;
}

// With a character beyond Latin-1 in fewer bytes than this, escapes cost `JSON.parse` more than narrow text saves.
constexpr size_t kBytesPerEscape = 512;

// The characters that `JSON.parse` is to read, which have no data if the reader is to have the document. They lie in
// the input, or in the workspace until `release_string`.
SKIM_INLINE Checked<Characters> text_to_hand_over(Engine& engine, Span bytes, Settings settings, uint64_t asked) {
  if (!settings.is_valid()) return kWrongArguments;
  const Span text = without_mark(bytes);
  Findings found;
  if (!hands_over(engine, text, settings, asked, found)) return Characters{};
  if (found.is_ascii) return Characters{text.data, text.size, false};
  const bool is_wide = found.beyond_latin1 > text.size / kBytesPerEscape || found.has_wide_key;
  Region& region = engine.workspace.narrow;
  region.clear();
  // Growing a region takes longer than filling it.
  const size_t room = is_wide ? 2 * text.size : text.size + 8 * found.beyond_latin1;
  if (!region.reserve(room + 256) || !(is_wide ? engine.kernel->widen_text : engine.kernel->narrow_text)(text, region))
    return Characters{};
  return Characters{region.begin, region.size() / (is_wide ? 2 : 1), is_wide};
}

// Whether `JSON.parse` is to read a string. `copy_units` is as for `encode`.
template <class CopyUnits>
SKIM_INLINE Checked<bool> hands_over_string(Engine& engine, uint64_t length, CopyUnits copy_units, Settings settings,
                                            uint64_t asked) {
  if (length >= SIZE_MAX / 4 || !settings.is_valid()) return kWrongArguments;
  Region& region = engine.workspace.narrow;
  region.clear();
  bool suits = region.reserve(2 * (length + 64));
  if (suits) {
    copy_units(reinterpret_cast<char16_t*>(region.begin));
    engine.kernel->keep_ascii(region.begin, length);
    Findings found;
    suits = hands_over(engine, {region.begin, static_cast<size_t>(length)}, settings, asked, found);
  }
  region.trim();
  return suits;
}

}  // namespace skim::host
