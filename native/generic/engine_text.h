// Prepares a document for `JSON.parse`. The engine checks the grammar itself, so one light pass finds only what it does
// not check or may get wrong. For input that is not JSON the findings mean nothing, since the engine will refuse it.
#pragma once

#include "generic/count.h"
#include "generic/scan_bytes.h"
#include "generic/strings.h"

namespace skim {
namespace {

// Finds the keys that hold some marked byte, a block at a time.
class MarkedKeys {
 public:
  SKIM_INLINE explicit MarkedKeys(bool is_open) : strings_(is_open ? ~uint64_t{0} : 0) {}

  // Returns where such keys may end in the block at the offset `at`. `has_more` says that more follows the input.
  SKIM_INLINE uint64_t ends_in(Span input, bool has_more, size_t at, uint64_t marked, uint64_t in_string) {
    uint64_t keys = 0;
    uint64_t ends = strings_.add_through(marked & in_string, in_string) & ~in_string;
    for (; ends != 0; ends &= ends - 1) {
      size_t next = at + lowest_bit(ends) + 1;
      while (next < input.size && input.data[next] <= ' ') next++;
      if (next < input.size ? input.data[next] == ':' : has_more) keys |= uint64_t{1} << lowest_bit(ends);
    }
    return keys;
  }

  // Whether the last block ended in a string that has such a byte.
  SKIM_INLINE bool is_open() const { return strings_.end(64) >> 63 != 0; }

 private:
  Trail<uint64_t> strings_;
};

// The most levels that a block has added to the depth at any of some places in it, of which there is at least one.
[[gnu::noinline]] int64_t most_levels_at(uint64_t places, uint64_t openers, uint64_t closers) {
  int64_t most = -64;
  for (; places != 0; places &= places - 1) {
    const uint64_t so_far = places ^ (places - 1);
    most = larger(
        most, static_cast<int64_t>(count_bits(openers & so_far)) - static_cast<int64_t>(count_bits(closers & so_far)));
  }
  return most;
}

[[gnu::noinline]] void follow_strings(Span input, size_t ahead, bool minds_keys, Inspection& inspection) {
  // In a copy, the compiler knows that no write changes the input.
  Inspection found = inspection;
  Utf8Checker utf8(0);
  MarkedKeys escaped_keys(found.ends_in_escaped_string);
  MarkedKeys wide_keys(false);
  uint64_t escape_carry = found.ends_in_escape ? 1 : 0;
  uint64_t string_carry = found.ends_in_string ? ~uint64_t{0} : 0;
  // Whether the last block may have left a character, or a string that has an escape or such a character, unfinished.
  bool is_unfinished = true;
  each_block({input.data, input.size - ahead}, [&](const Block& block, size_t at, const uint8_t* p) SKIM_LAMBDA {
    prefetch<2048>(p);
    uint64_t quotes = block.is('"');
    const bool is_special = unlikely(has_backslash_or_non_ascii(block) || is_unfinished);
    const uint64_t backslashes = is_special ? block.is('\\') : 0;
    const uint64_t escaped = is_special ? find_escaped(backslashes, escape_carry) : 0;
    quotes &= ~escaped;
    const uint64_t in_string = prefix_xor(quotes) ^ string_carry;
    string_carry = 0 - (in_string >> 63);
    const uint64_t openers = block.is_folded('{') & ~in_string;
    const uint64_t closers = block.is_folded('}') & ~in_string;
    if (is_special) {
      utf8.check(block, p);
      const uint64_t high = block.is_between(0x80, 0xFF);
      const uint64_t wide = block.is_between(0xC4, 0xFF);
      found.is_ascii &= high == 0;
      found.beyond_latin1 += count_bits(wide);
      found.has_bad_escape |= (high & escaped) != 0;
      if (minds_keys) {
        const uint64_t keys = escaped_keys.ends_in(input, ahead != 0, at, backslashes, in_string);
        if (keys != 0)
          found.escaped_key_depth =
              larger(found.escaped_key_depth, found.depth + most_levels_at(keys, openers, closers));
        found.has_wide_key |= wide_keys.ends_in(input, ahead != 0, at, wide, in_string) != 0;
      }
      is_unfinished =
          escaped_keys.is_open() || wide_keys.is_open() || escape_carry != 0 || !utf8.is_between_characters();
    }
    const auto opened = static_cast<int64_t>(count_bits(openers));
    if (unlikely(found.depth + opened > found.max_depth) && opened != 0)
      found.is_too_deep |= found.depth + most_levels_at(openers, openers, closers) > found.max_depth;
    found.depth += opened - static_cast<int64_t>(count_bits(closers));
  });
  // No document ends in a character beyond ASCII, so the checker need not see what follows the last block.
  found.is_utf8 = !utf8.failed() && utf8.is_between_characters();
  found.ends_in_string = string_carry != 0;
  found.ends_in_escaped_string = escaped_keys.is_open();
  found.ends_in_escape = escape_carry != 0;
  inspection = found;
}

// False if no key has an escape. The last escape of a key is followed by plain bytes, a quote, and a colon or white
// space. The input has at least 64 bytes.
SKIM_INLINE bool may_escape_key(Span input) {
  Trail<uint64_t> letters(0), escapes(0), runs(0), ends(0);
  uint64_t found = 0;
  for (size_t at = 0; at < input.size; at += 64) {
    const size_t first = smaller(at, input.size - 64);
    const Block block(input.data + first);
    const uint64_t backslashes = block.is('\\') >> (at - first);
    const uint64_t quotes = block.is('"') >> (at - first);
    const uint64_t plain = ~(backslashes | quotes);
    const uint64_t starts = escapes.after(letters.after(backslashes));
    const uint64_t followers = block.where([](Wide v) SKIM_LAMBDA { return equal(v, ':') | in_range(v, 0, ' '); });
    found |= ends.after((runs.add_through(starts & plain, plain) | starts) & quotes) & followers >> (at - first);
  }
  return found != 0;
}

// Most small documents are ASCII and have too few brackets to be too deep, which shows without a look at their strings.
SKIM_INLINE bool is_plain(Span input, int64_t levels_left, bool minds_keys) {
  if (input.size < 64 || input.size > (16 << 10)) return false;
  const bool counts = static_cast<int64_t>(input.size) > 2 * levels_left;
  Wide all{};
  auto backslashes = equal(all, '\\');
  size_t openers = 0;
  for (size_t at = 0; at < input.size; at += 64) {
    const Block block(input.data + smaller(at, input.size - 64));
    all |= block.merged();
    for (const Wide part : block.parts) backslashes |= equal(part, '\\');
    if (counts) openers += count_bits(block.is_folded('{'));
  }
  return is_ascii(all) && static_cast<int64_t>(openers) <= levels_left &&
         !(minds_keys && any_match(backslashes) && may_escape_key(input));
}

void inspect(Span input, size_t ahead, bool minds_keys, Inspection& found) {
  const bool stands_alone = ahead == 0 && !found.ends_in_escaped_string && !found.ends_in_escape;
  if (stands_alone && is_plain(input, found.max_depth - found.depth, minds_keys)) return;
  follow_strings(input, ahead, minds_keys, found);
}

// A digit may also be written as `\u0030`, so a backslash and a `u` count as digits.
size_t count_digit_strings(Span input) {
  Trail<uint64_t> starts(0);
  Trail<uint64_t> runs(0);
  Trail<uint64_t> ends(0);
  size_t count = 1;
  each_block(input, [&](const Block& block, size_t, const uint8_t*) SKIM_LAMBDA {
    const uint64_t quotes = block.is('"');
    const uint64_t digits =
        block.where([](Wide v) SKIM_LAMBDA { return in_range(v, '0', '9') | equal(v, '\\') | equal(v, 'u'); });
    const uint64_t closing = runs.add_through(starts.after(quotes) & digits, digits) & quotes;
    count += count_bits(ends.after(closing) & ~block.is(':'));
  });
  return count;
}

void keep_ascii(uint8_t* units, size_t count) {
  using Halves = uint8_t __attribute__((vector_size(sizeof(Units) / 2)));
  for (size_t done = 0; done < count; done += sizeof(Halves)) {
    const auto wide = load<Units>(units + 2 * done);
    store(units + done, __builtin_convertvector(wide < 0x7F ? wide : 0x7F, Halves));
  }
}

SKIM_INLINE uint8_t* write_escape(uint32_t unit, uint8_t* out) {
  *out++ = '\\';
  *out++ = 'u';
  for (int shift = 12; shift >= 0; shift -= 4) *out++ = static_cast<uint8_t>("0123456789abcdef"[unit >> shift & 15]);
  return out;
}

// Appends UTF-8 as Latin-1, with an escape for each character that Latin-1 lacks. The text is then half as large as in
// UTF-16, and the engine reads it faster.
bool narrow_text(Span input, Region& narrow) {
  const Source source(input);
  Writer out(narrow);
  const uint8_t* p = source.begin();
  while (p < source.end()) {
    if (!out.ensure_room()) return false;
    const uint8_t* view = source.at(p);
    const Chunk chunk(view);
    chunk.store_to(out.at);
    const uint64_t high = chunk.where([](Narrow v) SKIM_LAMBDA { return is_negative(v); });
    if (likely(high == 0)) {
      p += 32;
      out.at += 32;
      continue;
    }
    view += lowest_bit(high);
    out.at += lowest_bit(high);
    const uint32_t lead = *view;
    const uint32_t two = (lead & 31) << 6 | (view[1] & 63U);
    p += lowest_bit(high) + (lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4);
    if (lead < 0xC4) {
      *out.at++ = static_cast<uint8_t>(two);
    } else if (lead < 0xF0) {
      out.at = write_escape(lead < 0xE0 ? two : two << 6 | (view[2] & 63U), out.at);
    } else {
      const uint32_t pair = read_surrogates(view);
      out.at = write_escape(pair >> 16, write_escape(pair, out.at));
    }
  }
  // Past the end of the input the source has line feeds, which do JSON no harm.
  narrow.cursor = out.at;
  return true;
}

// Appends UTF-8 as UTF-16.
bool widen_text(Span input, Region& wide) {
  const Source source(input);
  Writer out(wide);
  for (const uint8_t* p = source.begin(); p < source.end();) {
    if (!out.ensure_room()) return false;
    const uint8_t* const view = source.at(p);
    const Chunk chunk(view);
    const uint64_t stops = chunk.is_between(0xF0, 0xFF);
    out.at = widen_before(view, chunk, stops, out.at);
    if (likely(stops == 0)) {
      p += 32;
      continue;
    }
    store(out.at, read_surrogates(view + lowest_bit(stops)));
    out.at += 4;
    p += lowest_bit(stops) + 4;
  }
  wide.cursor = out.at;
  return true;
}

}  // namespace
}  // namespace skim
