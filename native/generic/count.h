// Counts lines and characters, so that a stream knows where it is when an error comes.
#pragma once

#include "core/kernel.h"
#include "simd/block.h"

namespace skim {
namespace {

// Calls `visit` with each block, its offset, and where it was loaded from. The last block is filled up with zeros.
template <class Visit>
SKIM_INLINE void each_block(Span text, Visit visit) {
  size_t done = 0;
  for (; text.size - done >= 64; done += 64) visit(Block(text.data + done), done, text.data + done);
  if (done == text.size) return;
  uint8_t last[64] = {};
  std::memcpy(last, text.data + done, text.size - done);
  visit(Block(last), done, last);
}

// With `Units` it counts UTF-16 units, so a character beyond the basic plane counts twice.
template <bool Units>
SKIM_INLINE size_t count_characters(Span text) {
  size_t count = text.size;
  each_block(text, [&](const Block& block, size_t, const uint8_t*) SKIM_LAMBDA {
    count -= count_bits(block.is_between(0x80, 0xBF));
    if constexpr (Units) count += count_bits(block.is_between(0xF0, 0xFF));
  });
  return count;
}

SKIM_INLINE size_t count_line_feeds(Span text) {
  size_t count = 0;
  each_block(text,
             [&](const Block& block, size_t, const uint8_t*) SKIM_LAMBDA { count += count_bits(block.is('\n')); });
  return count;
}

// Returns the offset after the last line feed, or 0.
SKIM_INLINE size_t find_last_line(Span text) {
  size_t end = text.size;
  while (end >= 64 && Block(text.data + end - 64).is('\n') == 0) end -= 64;
  while (end != 0 && text.data[end - 1] != '\n') end--;
  return end;
}

TextCount count_text(Span text, bool with_units) {
  const size_t line_feeds = count_line_feeds(text);
  const size_t line = line_feeds == 0 ? 0 : find_last_line(text);
  return {line_feeds, count_characters<false>({text.data + line, text.size - line}),
          with_units ? count_characters<true>(text) : 0};
}

}  // namespace
}  // namespace skim
