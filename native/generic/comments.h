// Turns JSON with comments into JSON of the same length, by overwriting comments and trailing commas with spaces.
// Every other byte keeps its offset, so the scanner serves unchanged and its positions are those of the original.
//
//   before   {"a": [1, 2,], /* "b" */ "c": "//",} // end
//   after    {"a": [1, 2 ],           "c": "//" }
//
// Nothing is reported here. What is not a proper comment or trailing comma stays, and the scanner rejects it.
#pragma once

#include "core/characters.h"
#include "core/kernel.h"
#include "generic/masks.h"
#include "generic/utf8.h"

namespace skim {
namespace {

class CommentBlanker {
 public:
  SKIM_INLINE CommentBlanker(uint8_t* text, size_t size, bool trusts_utf8)
      : text_(text), size_(size), trusts_utf8_(trusts_utf8) {}

  // A quote in a comment opens no string, so the masks of a block hold only up to its first comment. The next block
  // begins where that comment ends.
  SKIM_INLINE BlankingPlace run(BlankingPlace place, size_t stop) {
    size_t at = place.at;
    bool in_string = place.in_string;
    while (at < stop) {
      const Block block = block_at(at);
      uint64_t ends_with_escape = 0;
      const uint64_t quotes = block.is('"') & ~find_escaped(block.is('\\'), ends_with_escape);
      const uint64_t outside = prefix_xor(quotes) ^ (in_string ? 0 : ~uint64_t{0});
      const uint64_t slashes = block.is('/') & outside;
      const uint64_t before_slash = ~slashes & (slashes - 1);
      for (uint64_t closers = block.is_folded('}') & outside & before_slash; closers != 0; closers &= closers - 1) {
        blank_comma_before(at + lowest_bit(closers));
      }
      in_string = slashes == 0 && outside >> 63 == 0;
      at = slashes == 0 ? at + 64 + ends_with_escape : blank_comment(at + lowest_bit(slashes));
    }
    return {smaller(at, size_), in_string};
  }

 private:
  // Past the end of the text, the block holds line feeds.
  SKIM_INLINE Block block_at(size_t at) {
    if (likely(size_ - at >= 64)) return Block(text_ + at);
    std::memset(tail_, '\n', sizeof tail_);
    std::memcpy(tail_, text_ + at, size_ - at);
    return Block(tail_);
  }

  // The offset after the last byte before `at` that is not white space. Earlier comments are white space by now.
  SKIM_INLINE size_t skip_space_back(size_t at) const {
    while (at > 0 && is_space(text_[at - 1])) at--;
    return at;
  }

  // A trailing comma follows a value, so `[,]` and `[1,,]` keep their commas.
  SKIM_INLINE void blank_comma_before(size_t closer) {
    const size_t after_comma = skip_space_back(closer);
    if (after_comma == 0 || text_[after_comma - 1] != ',') return;
    const size_t after_value = skip_space_back(after_comma - 1);
    const uint8_t last = after_value == 0 ? ',' : text_[after_value - 1];
    if (last != ',' && last != ':' && !is_opener(last)) text_[after_comma - 1] = ' ';
  }

  SKIM_INLINE size_t end_of_line(size_t at) {
    for (;; at += 64) {
      const Block block = block_at(at);
      high_bytes_ |= block.is_between(0x80, 0xFF);
      const uint64_t breaks = block.is('\n') | block.is('\r');
      if (breaks != 0) return at + lowest_bit(breaks);
    }
  }

  // The offset after the next `*/`, or 0. Blocks overlap by a byte, so that the pair lies within one of them.
  SKIM_INLINE size_t end_of_block_comment(size_t at) {
    for (; at < size_; at += 63) {
      const Block block = block_at(at);
      high_bytes_ |= block.is_between(0x80, 0xFF);
      const uint64_t ends = block.is('*') << 1 & block.is('/');
      if (ends != 0) return at + lowest_bit(ends) + 1;
    }
    return 0;
  }

  // Returns where to go on. That is the end of the text if it has turned out to be wrong.
  SKIM_INLINE size_t blank_comment(size_t slash) {
    high_bytes_ = 0;
    const uint8_t kind = slash + 1 < size_ ? text_[slash + 1] : 0;
    const size_t end = kind == '/' ? end_of_line(slash + 2) : kind == '*' ? end_of_block_comment(slash + 2) : 0;
    if (end == 0) return size_;
    const bool is_text = high_bytes_ == 0 || trusts_utf8_ || is_utf8({text_ + slash, end - slash});
    std::memset(text_ + slash, ' ', (is_text ? end : first_bad_byte(slash, end)) - slash);
    return is_text ? end : size_;
  }

  size_t first_bad_byte(size_t at, size_t end) const {
    while (at < end) {
      const uint8_t lead = text_[at];
      const size_t length = smaller<size_t>(lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4, end - at);
      if (lead >= 0x80 && !is_utf8({text_ + at, length})) break;
      at += length;
    }
    return at;
  }

  uint8_t* const text_;
  const size_t size_;
  const bool trusts_utf8_;
  // It is 0 if the search for the end of the latest comment has seen only ASCII.
  uint64_t high_bytes_ = 0;
  uint8_t tail_[64];
};

BlankingPlace blank_comments(uint8_t* text, size_t size, bool trusts_utf8, BlankingPlace from, size_t stop) {
  return CommentBlanker(text, size, trusts_utf8).run(from, smaller(stop, size));
}

}  // namespace
}  // namespace skim
