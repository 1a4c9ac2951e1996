// What the kernels find in a document before `JSON.parse` gets it, and the text that they make of it.
#pragma once

#include <algorithm>

#include "case.h"
#include "core/text.h"
#include "key_checks.h"

namespace fuzz {

inline bool is_same(const Value& a, const Value& b) {
  const auto all_same = [](const std::vector<Value>& some, const std::vector<Value>& others) {
    return std::ranges::equal(some, others, is_same);
  };
  return a.kind == b.kind && a.string == b.string && (a.kind != '0' || a.text == b.text) && all_same(a.keys, b.keys) &&
         all_same(a.items, b.items);
}

inline size_t count_digit_strings(const Value& value) {
  const auto is_digit = [](char16_t unit) { return unit >= '0' && unit <= '9'; };
  size_t count = value.kind == '"' && !value.string.empty() && std::ranges::all_of(value.string, is_digit) ? 1 : 0;
  for (const Value& item : value.items) count += count_digit_strings(item);
  return count;
}

inline int64_t escaped_key_depth(const Value& value) {
  int64_t deepest = 0;
  for (size_t i = 0; i < value.items.size(); i++) {
    const int64_t inner = escaped_key_depth(value.items[i]);
    if (inner != 0 || (value.kind == '{' && is_escaped(value, i))) deepest = std::max(deepest, inner + 1);
  }
  return deepest;
}

// Characters of `Width` bytes, as UTF-8 again.
template <size_t Width>
std::string as_utf8(const skim::Region& characters) {
  std::u16string units;
  for (const uint8_t* p = characters.begin; p < characters.cursor; p += Width)
    units += Width == 1 ? char16_t{*p} : skim::load<char16_t>(p);
  skim::Region bytes;
  require(skim::encode_wtf8(units.data(), units.size(), bytes), "encoding the text");
  return std::string(view(bytes));
}

// In two pieces an inspection finds the same, except that it may take a string before much white space for a key.
inline void check_pieces(Case& test, const skim::Kernel& kernel, const skim::Inspection& whole) {
  const skim::Span input = test.request.input;
  const size_t cut = 64 + test.choose((input.size - 1) / 64) * 64;
  const size_t ahead = std::min<size_t>(64, input.size - cut);
  skim::Inspection found{.max_depth = test.request.max_depth};
  kernel.inspect({input.data, cut + ahead}, ahead, true, found);
  kernel.inspect({input.data + cut, input.size - cut}, 0, true, found);
  require(found.is_too_deep == whole.is_too_deep && found.escaped_key_depth >= whole.escaped_key_depth, "two pieces");
}

// The engine accepts what the reference does without a limit on depth. Whatever it is given must mean the same.
inline void check_handover(Case& test, const skim::Kernel& kernel) {
  constexpr Rules kEngine{false, false, 2000};
  const skim::Span input = test.request.input;
  (void)kernel.is_familiar(test.workspace.familiar, input, input.size, false);
  skim::Inspection found{.max_depth = test.request.max_depth};
  kernel.inspect(input, 0, true, found);
  skim::Region narrow;
  skim::Region wide;
  require(kernel.narrow_text(input, narrow) && kernel.widen_text(input, wide), "making the text");

  const Reading original = read(test.text(), kEngine);
  if (original.valid) {
    require(found.is_utf8 && !found.has_bad_escape, "a sound document was declined");
    require(found.escaped_key_depth == escaped_key_depth(original.root), "escaped_key_depth");
    require(kernel.count_digit_strings(input) >= count_digit_strings(original.root), "count_digit_strings");
    if (found.is_ascii && input.size > 64) check_pieces(test, kernel, found);
    if (test.request.max_depth <= kEngine.max_depth)
      require(found.is_too_deep != read(test.text(), {false, false, test.request.max_depth}).valid, "is_too_deep");
  }
  if (!found.is_utf8 || found.has_bad_escape) return;
  require(!found.is_ascii || std::ranges::all_of(test.text(), [](char byte) { return (byte & 0x80) == 0; }), "ASCII");
  for (const std::string& text : {as_utf8<1>(narrow), as_utf8<2>(wide)}) {
    const Reading made = read(text, kEngine);
    require(made.valid == original.valid && (!made.valid || is_same(made.root, original.root)), "the engine's text");
    require(!made.valid || found.escaped_key_depth != 0 || found.has_wide_key || !any_member(made.root, is_escaped),
            "has_wide_key");
  }
}

}  // namespace fuzz
