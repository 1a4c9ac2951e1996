// Calls that decide whether a document is left to `JSON.parse`. lib/values/handover.ts states the rule.
#pragma once

#include <cstdlib>

#include "host/values.h"

namespace skim::host {

SKIM_INLINE bool includes(uint64_t asked, Handover part) { return (asked & static_cast<uint64_t>(part)) != 0; }

SKIM_INLINE Checked<bool> is_familiar(Engine& engine, Range range) {
  if (!range.is_valid()) return kWrongArguments;
  const Span text = range.span();
  return engine.kernel->is_familiar(engine.workspace.familiar, text, text.size, false);
}

// If all of these collide in a hash table, that costs a few milliseconds.
constexpr size_t kMostDigitStrings = 4096;

// A document, or one piece of it. Its last `ahead` bytes come again in the next piece.
struct Excerpt {
  Span text;
  size_t ahead;
  bool is_first;
  size_t document_size;
};

// It is `kForReader` if our reader is to have a document. Otherwise `JSON.parse` may have it, and this is the depth of
// its deepest key with an escape, or 0.
using Verdict = int32_t;
constexpr Verdict kForReader = -1;
constexpr Verdict kForEngine = 0;

// Judges a document, as far as this much of it shows. `asked` is a set of `Handover`.
SKIM_INLINE Verdict judge(Engine& engine, Excerpt excerpt, Settings settings, uint64_t asked) {
  const Kernel& kernel = *engine.kernel;
  const Span text = excerpt.text;
  const bool is_string = includes(asked, Handover::FromString);
  Inspection& found = engine.workspace.inspection;
  if (excerpt.is_first) {
    const bool samples = includes(asked, Handover::Sample);
    if (samples && kernel.is_familiar(engine.workspace.familiar, text, excerpt.document_size, is_string))
      return kForReader;
    found = {.max_depth = static_cast<int64_t>(settings.max_depth)};
  }
  constexpr auto kProtoFlags = static_cast<uint64_t>(Flag::RejectProto) | static_cast<uint64_t>(Flag::RemoveProto);
  if ((settings.flags & kProtoFlags) != 0 && kernel.may_name_prototype(text)) return kForReader;
  if (includes(asked, Handover::FewDigitStrings) && excerpt.document_size > 4 * kMostDigitStrings) {
    found.digit_strings += kernel.count_digit_strings(text);
    if (found.digit_strings > kMostDigitStrings) return kForReader;
  }
  kernel.inspect(text, excerpt.ahead, includes(asked, Handover::FindEscapedKeys), found);
  const bool is_sound = !found.is_too_deep && !found.has_bad_escape && (is_string || found.is_utf8);
  return is_sound ? static_cast<Verdict>(found.escaped_key_depth) : kForReader;
}

SKIM_INLINE Verdict judge(Engine& engine, Span document, Settings settings, uint64_t asked) {
  return judge(engine, {document, 0, true, document.size}, settings, asked);
}

SKIM_INLINE Span without_mark(Span bytes) {
  const bool has_mark = bytes.size >= 3 && std::memcmp(bytes.data, "\xEF\xBB\xBF", 3) == 0;
  return has_mark ? Span{bytes.data + 3, bytes.size - 3} : bytes;
}

// With a character beyond Latin-1 in fewer bytes than this, escapes cost `JSON.parse` more than narrow text saves.
constexpr size_t kBytesPerEscape = 512;
// V8 maps fresh memory for a longer string, and its first touch takes longer than the decoding.
constexpr size_t kLongText = size_t{128} << 10;

// Characters at the start of `size` bytes from `malloc`, which whoever gets them has to free.
struct OwnedCharacters {
  Characters characters;
  size_t size;
};

// Returns what `make` gives for the characters that `JSON.parse` is to read. In their place it may get the verdict, and
// then any decoding is left to the runtime. `most_kept` is how much memory a string can take over without a copy.
template <class Make>
SKIM_INLINE auto text_to_hand_over(Engine& engine, Span bytes, Settings settings, uint64_t asked, size_t most_kept,
                                   Make make) {
  const Span text = without_mark(bytes);
  const Verdict verdict = judge(engine, text, settings, asked);
  if (verdict != kForEngine) return make(verdict);
  const Inspection& found = engine.workspace.inspection;
  const bool is_wide = found.beyond_latin1 > text.size / kBytesPerEscape || found.has_wide_key;
  const size_t room = (is_wide ? 2 * text.size : text.size + 8 * found.beyond_latin1) + 256;
  const bool is_long = text.size > kLongText;
  // Memory of our own pays only if the string can keep it, or if it saves the engine from reading wide text.
  const bool is_kept = is_long && room <= most_kept;
  if (found.is_ascii && !is_kept) return make(Characters{text.data, text.size, false});
  if (is_wide && is_long && !is_kept) return make(kForEngine);

  Region& region = engine.workspace.narrow;
  region.clear();
  // A large region would take huge pages, and one of those can cost a virtual machine milliseconds.
  auto* const own = static_cast<uint8_t*>(is_long ? std::malloc(room) : nullptr);
  if (own != nullptr) {
    // Most characters beyond Latin-1 take three bytes.
    touch_pages(own, is_wide ? 2 * (text.size - smaller(2 * found.beyond_latin1, text.size)) : text.size);
    region.borrow(own, room);
  }
  const auto decode = is_wide ? engine.kernel->widen_text : engine.kernel->narrow_text;
  const bool is_made = region.reserve(room) && (found.is_ascii ? region.append(text) : decode(text, region));
  const Characters characters{region.begin, region.size() / (is_wide ? 2 : 1), is_wide};
  const bool is_given = is_made && is_kept && region.begin == own;
  const auto made = is_given ? make(OwnedCharacters{characters, room}) : is_made ? make(characters) : make(kForReader);
  region.trim();
  if (!is_given) std::free(own);
  return made;
}

// Judges a string of `length` units, as far as the `count` from `start` on show. Those past the
// first `Limit::StringPiece` are only looked ahead at. `copy_units` is as for `encode`.
template <class CopyUnits>
SKIM_INLINE Checked<Verdict> judge_string(Engine& engine, uint64_t count, CopyUnits copy_units, uint64_t start,
                                          uint64_t length, Settings settings, uint64_t asked) {
  constexpr auto kPiece = static_cast<size_t>(Limit::StringPiece);
  if (count > 2 * kPiece || count > length || length > UINT32_MAX || !settings.is_valid()) return kWrongArguments;
  Region& region = engine.workspace.narrow;
  region.clear();
  if (!region.reserve(2 * (count + 64))) return kForReader;
  copy_units(reinterpret_cast<char16_t*>(region.begin));
  engine.kernel->keep_ascii(region.begin, count);
  const auto size = static_cast<size_t>(count);
  const Excerpt excerpt{{region.begin, size}, size - smaller(size, kPiece), start == 0, static_cast<size_t>(length)};
  return judge(engine, excerpt, settings, asked);
}

}  // namespace skim::host
