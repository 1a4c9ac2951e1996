// Checks and unescapes strings: into Latin-1 if they are ASCII, else into UTF-16. JavaScript copies either
// into a string without decoding it. UTF-8 is the scanner's to check; here any bytes are merely safe.
#pragma once

#include "core/cell.h"
#include "core/characters.h"
#include "core/workspace.h"
#include "generic/source.h"
#include "simd/portable.h"

namespace skim {
namespace {

constexpr size_t kSlack = static_cast<size_t>(Limit::Slack);

struct Text {
  // 0 if the string is not valid.
  Cell cell;
  // The byte after the closing quote.
  const uint8_t* end;
};

// Keeps the characters of `Width` bytes from `first` to the cursor. There is room for their length after them.
template <size_t Width>
SKIM_INLINE Cell finish_text(Tag tag, Region& region, size_t first) {
  const size_t length = (region.size() - first) / Width;
  if (likely(length < kMaxAux)) return make_cell(tag, length, first / Width);
  const size_t end = region.size() / Width;
  store(region.cursor, static_cast<uint32_t>(length));
  region.cursor += 4;
  return make_cell(tag, kMaxAux, end);
}

// Copies bytes as they are, and returns their cell or 0.
[[gnu::noinline]] Cell copy_text(Tag tag, Region& narrow, Span text) {
  const size_t first = narrow.size();
  return narrow.reserve(text.size + 4) && narrow.append(text) ? finish_text<1>(tag, narrow, first) : 0;
}

// Reads the escape at `view` and moves `p` past it. Returns its UTF-16 unit, or a negative number.
SKIM_INLINE int32_t read_escape(const uint8_t* view, const uint8_t*& p) {
  const uint8_t letter = view[1];
  const int32_t simple = kCharacters.unescaped[letter];
  const int32_t unit = simple != 0 ? simple : letter == 'u' ? read_hex4(view + 2) : -1;
  if (unit >= 0) p += simple != 0 ? 2 : 6;
  return unit;
}

// Writes a unit for each of the `leads` among 32 bytes, which begin sequences of up to three bytes.
SKIM_INLINE uint8_t* transcode(const uint8_t* p, uint64_t leads, uint8_t* out) {
  constexpr size_t kLanes = sizeof(Units) / 2;
#pragma GCC unroll 4
  for (size_t i = 0; i < 32; i += kLanes) {
    const Units first = widen(p + i);
    const Units two = first << 6 | (widen(p + i + 1) & 63);
    const Units three = two << 6 | (widen(p + i + 2) & 63);
    const Units units = first < 0x80 ? first : first < 0xE0 ? two & 0x7FF : three;
    const uint64_t kept = leads >> i & low_bits(kLanes);
    store_compressed(units, static_cast<uint32_t>(kept), out);
    out += 2 * count_bits(kept);
    if (leads >> i >> kLanes == 0) break;
  }
  return out;
}

[[gnu::noinline]] Text decode_wide(const Source& source, Region& wide, const uint8_t* p) {
  const size_t first = wide.size();
  while (wide.reserve(kSlack)) {
    const uint8_t* view = source.at(p);
    const Chunk chunk(view);
    // Control characters and the first bytes of four-byte sequences are neighbours, modulo 256.
    const size_t plain = lowest_bit(uint64_t{1} << 32 | chunk.where([](Narrow v) SKIM_LAMBDA {
      return equal(v, '"') | equal(v, '\\') | in_range(v + 16, 0, 0x2F);
    }));
    const uint64_t tails = chunk.where([](Narrow v) SKIM_LAMBDA { return less_signed(v, splat<Narrow>(0xC0)); });
    uint8_t* const out = wide.cursor = transcode(view, ~tails & low_bits(plain), wide.cursor);
    p += plain;
    if (plain == 32) continue;
    view += plain;
    if (*view == '"' && p < source.end()) return {finish_text<2>(Tag::Wide, wide, first), p + 1};
    if (*view >= 0xF0 && source.end() - p >= 4) {
      store(out, read_surrogates(view));
      wide.cursor = out + 4;
      p += 4;
      continue;
    }
    // Escapes come in runs when the writer keeps to ASCII.
    do {
      const int32_t unit = *view == '\\' ? read_escape(view, p) : -1;
      if (unit < 0 || !wide.push(static_cast<uint16_t>(unit))) return {};
      view = source.at(p);
    } while (*view == '\\');
  }
  return {};
}

// Quotes, backslashes, control characters and all that is not ASCII.
SKIM_INLINE uint64_t find_special(const Chunk& chunk) {
  return chunk.where([](Narrow v)
                         SKIM_LAMBDA { return equal(v, '"') | equal(v, '\\') | less_signed(v, splat<Narrow>(0x20)); });
}

[[gnu::noinline]] Text decode_narrow(const Source& source, Workspace& workspace, const uint8_t* const start) {
  Region& narrow = workspace.narrow;
  const size_t first = narrow.size();
  for (const uint8_t* p = start; narrow.reserve(kSlack);) {
    const uint8_t* const view = source.at(p);
    uint8_t* const out = narrow.cursor;
    const Chunk lower(view);
    const Chunk upper(view + 32);
    lower.store_to(out);
    upper.store_to(out + 32);
    const uint64_t special = find_special(lower) | find_special(upper) << 32;
    if (special == 0) {
      narrow.cursor = out + 64;
      p += 64;
      continue;
    }
    const size_t plain = lowest_bit(special);
    const uint8_t byte = view[plain];
    narrow.cursor = out + plain;
    p += plain;
    if (byte == '"') return {finish_text<1>(Tag::Narrow, narrow, first), p + 1};
    const int32_t unit = byte == '\\' ? read_escape(source.at(p), p) : byte < 0x80 ? -1 : 0x100;
    if (unit < 0) break;
    if (unit > 0xFF) {
      narrow.cursor = narrow.begin + first;
      return decode_wide(source, workspace.wide, start);
    }
    out[plain] = static_cast<uint8_t>(unit);
    narrow.cursor = out + plain + 1;
  }
  return {};
}

// `quote` is in the input. Most strings are short ASCII without escapes, and end here.
SKIM_INLINE Text decode_string(const Source& source, Workspace& workspace, const uint8_t* quote) {
  Region& narrow = workspace.narrow;
  const uint8_t* const view = source.at(quote) + 1;
  const Chunk chunk(view);
  const size_t length = lowest_bit(find_special(chunk) | uint64_t{1} << 32);
  uint8_t* const out = narrow.cursor;
  if (view[length] != '"' || unlikely(narrow.limit - out < 32)) return decode_narrow(source, workspace, quote + 1);
  const auto offset = static_cast<size_t>(out - narrow.begin);
  narrow.cursor = out + length;
  chunk.store_to(out);
  return {make_cell(Tag::Narrow, length, offset), quote + length + 2};
}

Cell decode_first_string(Workspace& workspace, Span input) {
  return input.size == 0 ? 0 : decode_string(Source(input), workspace, input.data).cell;
}

}  // namespace
}  // namespace skim
