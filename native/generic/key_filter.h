// Rules out, at vector speed, that a key begins in some text, so that a search need not index that text.
#pragma once

#include "generic/strings.h"

namespace skim {
namespace {

// Whether the escape at `view` could stand for a character of the key.
SKIM_INLINE bool may_belong(const uint8_t* view, Span key) {
  const uint8_t* after = view;
  const int32_t unit = read_escape(view, after);
  for (size_t i = 0; unit >= 0 && i < key.size; i++) {
    if (unit < 0x80 ? key.data[i] == unit : key.data[i] >= 0x80) return true;
  }
  return false;
}

// The key is in UTF-8, and is not empty. In the text it is either spelt out after a quote, or has an escape within as
// many bytes as it has itself. So this looks for both. It gives up after a number of near misses that grows with the
// text, which keeps the time linear for any key.
bool may_have_key(Span text, Span key) {
  const Source source(text);
  const size_t reach = smaller<size_t>(key.size, 30);
  const Narrow firsts = splat<Narrow>(key.data[0]);
  const Narrow lasts = splat<Narrow>(key.data[reach - 1]);
  size_t tries = 8 + 8 * (text.size / key.size);
  for (size_t done = 0; done < text.size; done += 32) {
    const uint8_t* const view = source.at(text.data + done);
    uint64_t suspects = Chunk(view).where(
        [=](Narrow lead, Narrow first, Narrow last)
            SKIM_LAMBDA { return equal(lead, '\\') | (equal(lead, '"') & equal(first, firsts) & equal(last, lasts)); },
        Chunk(view + 1), Chunk(view + reach));
    for (; suspects != 0; suspects &= suspects - 1) {
      const size_t place = lowest_bit(suspects);
      if (tries-- == 0) return true;
      if (view[place] == '\\') {
        if (may_belong(view + place, key)) return true;
      } else if (text.size - done - place > key.size + 1) {
        const uint8_t* const first = text.data + done + place + 1;
        if (first[key.size] == '"' && std::memcmp(first, key.data, key.size) == 0) return true;
      }
    }
  }
  return false;
}

}  // namespace
}  // namespace skim
