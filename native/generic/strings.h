// Checks and unescapes strings: into Latin-1 if that has their characters, else into UTF-16. JavaScript copies either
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
  if (likely(simple != 0)) {
    p += 2;
    return simple;
  }
  const int32_t unit = letter == 'u' ? read_hex4(view + 2) : -1;
  if (unit >= 0) p += 6;
  return unit;
}

// Writes a unit for each of the `leads` among 32 bytes, which begin sequences of up to three bytes.
SKIM_INLINE uint8_t* transcode(const uint8_t* p, uint64_t leads, uint8_t* out) {
  constexpr size_t kUnits = sizeof(Units) / 2;
#pragma GCC unroll 4
  for (size_t i = 0; i < 32; i += kUnits) {
    const Units first = widen(p + i);
    const Units two = first << 6 | (widen(p + i + 1) & 63);
    const Units three = two << 6 | (widen(p + i + 2) & 63);
    const Units units = first < 0x80 ? first : first < 0xE0 ? two & 0x7FF : three;
    const uint64_t kept = leads >> i & low_bits(kUnits);
    store_compressed(units, static_cast<uint32_t>(kept), out);
    out += 2 * count_bits(kept);
    if (leads >> i >> kUnits == 0) break;
  }
  return out;
}

// The place to write to in a region, in a register. `kSlack` bytes are writable after `ensure_room`.
class Writer {
 public:
  SKIM_INLINE explicit Writer(Region& region) : at(region.cursor), region_(region) {}

  SKIM_INLINE bool ensure_room() {
    if (likely(static_cast<size_t>(region_.limit - at) >= kSlack)) return true;
    region_.cursor = at;
    const bool grown = region_.reserve(kSlack);
    at = region_.cursor;
    return grown;
  }

  uint8_t* at;

 private:
  Region& region_;
};

SKIM_INLINE void widen32(const uint8_t* p, uint8_t* out) {
#pragma GCC unroll 4
  for (size_t i = 0; i < 32; i += sizeof(Units) / 2) store(out + 2 * i, widen(p + i));
}

// Writes the units of the characters that begin in a chunk before the first of `stops`. None has four bytes.
SKIM_INLINE uint8_t* widen_before(const uint8_t* view, const Chunk& chunk, uint64_t stops, uint8_t* out) {
  const uint64_t before_stop = (stops - 1) & ~stops & UINT32_MAX;
  if ((chunk.where([](Narrow v) SKIM_LAMBDA { return is_negative(v); }) & before_stop) == 0) {
    widen32(view, out);
    return out + 2 * count_bits(before_stop);
  }
  const uint64_t tails = chunk.where([](Narrow v) SKIM_LAMBDA { return less_signed(v, splat<Narrow>(0xC0)); });
  return transcode(view, ~tails & before_stop, out);
}

// Goes on from `p`. The string's text begins at the offset `first` of the region.
[[gnu::noinline]] Text decode_wide(const Source& source, Region& wide, size_t first, const uint8_t* p) {
  for (Writer out(wide); out.ensure_room();) {
    const uint8_t* view = source.at(p);
    const Chunk chunk(view);
    // Control characters and the first bytes of four-byte sequences are neighbours, modulo 256.
    const uint64_t stops =
        chunk.where([](Narrow v) SKIM_LAMBDA { return equal(v, '"') | equal(v, '\\') | in_range(v + 16, 0, 0x2F); });
    out.at = widen_before(view, chunk, stops, out.at);
    if (stops == 0) {
      p += 32;
      continue;
    }
    p += lowest_bit(stops);
    view += lowest_bit(stops);
    if (*view == '"') {
      wide.cursor = out.at;
      return {finish_text<2>(Tag::Wide, wide, first), p + 1};
    }
    if (*view >= 0xF0 && source.end() - p >= 4) {
      store(out.at, read_surrogates(view));
      out.at += 4;
      p += 4;
      continue;
    }
    // Escapes come in runs when the writer keeps to ASCII.
    do {
      const int32_t unit = *view == '\\' ? read_escape(view, p) : -1;
      if (unit < 0 || !out.ensure_room()) return {};
      store(out.at, static_cast<uint16_t>(unit));
      out.at += 2;
      view = source.at(p);
    } while (*view == '\\');
  }
  return {};
}

// Like `decode_wide`, for text whose first character beyond ASCII is in Latin-1. Text that Latin-1 can hold is moved to
// the narrow region. The engine then keeps it in half the room, as `JSON.parse` would.
[[gnu::noinline]] Text decode_latin(const Source& source, Workspace& workspace, size_t first, const uint8_t* p) {
  Region& wide = workspace.wide;
  Region& narrow = workspace.narrow;
  const Text text = decode_wide(source, wide, first, p);
  if (text.cell == 0) return text;
  const uint8_t* const units = wide.begin + first;
  const size_t length = (wide.size() - first) / 2 - ((text.cell >> 32 & kMaxAux) == kMaxAux ? 2 : 0);
  if (!narrow.reserve(length + 4)) return {};
  uint8_t* const out = narrow.cursor;
  uint16_t all = 0;
  for (size_t i = 0; i < length; i++) {
    all |= load<uint16_t>(units + 2 * i);
    out[i] = static_cast<uint8_t>(load<uint16_t>(units + 2 * i));
  }
  if (all > 0xFF) return text;
  wide.cursor = wide.begin + first;
  narrow.cursor += length;
  return {finish_text<1>(Tag::Narrow, narrow, narrow.size() - length), text.end};
}

// Moves the narrow text from the offset `first` to `end` over to the wide region, and goes on there from `p`.
[[gnu::noinline]] Text turn_wide(const Source& source, Workspace& workspace, size_t first, const uint8_t* end,
                                 const uint8_t* p) {
  Region& wide = workspace.wide;
  const uint8_t* const text = workspace.narrow.cursor = workspace.narrow.begin + first;
  const auto length = static_cast<size_t>(end - text);
  if (!wide.reserve(2 * length + kSlack)) return {};
  const size_t wide_first = wide.size();
  for (size_t i = 0; i < length; i += 32) widen32(text + i, wide.cursor + 2 * i);
  wide.cursor += 2 * length;
  return (*source.at(p) | 1) == 0xC3 ? decode_latin(source, workspace, wide_first, p)
                                     : decode_wide(source, wide, wide_first, p);
}

// Quotes, backslashes, control characters and all that is not ASCII.
SKIM_INLINE uint64_t find_special(const Chunk& chunk) {
  return chunk.where([](Narrow v)
                         SKIM_LAMBDA { return equal(v, '"') | equal(v, '\\') | less_signed(v, splat<Narrow>(0x20)); });
}

[[gnu::noinline]] Text decode_narrow(const Source& source, Workspace& workspace, const uint8_t* p) {
  Region& narrow = workspace.narrow;
  const size_t first = narrow.size();
  for (Writer out(narrow); out.ensure_room();) {
    const uint8_t* view = source.at(p);
    const Chunk chunk(view);
    chunk.store_to(out.at);
    const uint64_t special = find_special(chunk);
    if (special == 0) {
      out.at += 32;
      p += 32;
      continue;
    }
    const size_t plain = lowest_bit(special);
    out.at += plain;
    p += plain;
    view += plain;
    if (*view == '"') {
      narrow.cursor = out.at;
      return {finish_text<1>(Tag::Narrow, narrow, first), p + 1};
    }
    const uint8_t* const character = p;
    const int32_t unit = *view == '\\' ? read_escape(view, p) : *view < 0x80 ? -1 : 0x100;
    if (unit < 0) break;
    if (unit > 0xFF) return turn_wide(source, workspace, first, out.at, character);
    *out.at++ = static_cast<uint8_t>(unit);
  }
  return {};
}

// How many bytes come before the first special one.
SKIM_INLINE size_t count_plain(const Chunk& chunk) { return lowest_bit(find_special(chunk) | uint64_t{1} << 32); }

// The region has room for the whole chunk.
SKIM_INLINE Cell keep_plain(Region& narrow, const Chunk& chunk, size_t length) {
  uint8_t* const out = narrow.cursor;
  const size_t offset = narrow.size();
  narrow.cursor = out + length;
  chunk.store_to(out);
  return make_cell(Tag::Narrow, length, offset);
}

// For a string that is not short and plain. `stop` is the byte after its plain ones, or after the first 32.
SKIM_INLINE Text decode_other(const Source& source, Workspace& workspace, const uint8_t* quote, uint8_t stop) {
  if (stop < 0x80) return decode_narrow(source, workspace, quote + 1);
  return stop < 0xC4 ? decode_latin(source, workspace, workspace.wide.size(), quote + 1)
                     : decode_wide(source, workspace.wide, workspace.wide.size(), quote + 1);
}

// `quote` is in the input. Most strings are short ASCII without escapes, and end here.
SKIM_INLINE Text decode_string(const Source& source, Workspace& workspace, const uint8_t* quote) {
  Region& narrow = workspace.narrow;
  const uint8_t* const view = source.at(quote) + 1;
  const Chunk chunk(view);
  const size_t length = count_plain(chunk);
  if (view[length] != '"' || unlikely(narrow.limit - narrow.cursor < 32))
    return decode_other(source, workspace, quote, view[length]);
  return {keep_plain(narrow, chunk, length), quote + length + 2};
}

Cell decode_first_string(Workspace& workspace, Span input) {
  return input.size == 0 ? 0 : decode_string(Source(input), workspace, input.data).cell;
}

}  // namespace
}  // namespace skim
