// The scanner's third pass: matches brackets and checks what follows what, 64 tokens at a time.
//
//   kinds      {":[1,"],":t}
//   in_object  .111....11111    the container that is open before the token
//   key        .1.......1...
//   value_end  ....1.11...1.    what a comma or a closer must follow
#pragma once

#include "generic/scan_bytes.h"

namespace skim {
namespace {

struct IndexEntry {
  uint32_t start;
  uint32_t link;
};

struct Nesting {
  uint64_t in_object;
  // Tokens with no container open before them, and closers that leave none open.
  uint64_t at_root;
  uint64_t closes_root;
  bool failed;
};

// What a bracket leaves holds from the token after it up to the next bracket.
SKIM_INLINE uint64_t spread(uint64_t from, uint64_t brackets) { return (~brackets + from) ^ ~brackets; }

// The openers of short containers that hold no others. Their closers need no stack to be found.
SKIM_INLINE uint64_t find_leaves(uint64_t opener, uint64_t closer) {
  uint64_t reached = closer;
  uint64_t passable = ~(opener | closer);
#pragma GCC unroll 4
  for (int step = 1; step <= 8; step *= 2) {
    reached |= reached >> step & passable;
    passable &= passable >> step;
  }
  return reached >> 1 & opener;
}

// The one loop that visits tokens singly, and only the brackets. `first` is the number of the token at `kinds`.
template <bool Links>
SKIM_INLINE Nesting match_brackets(Scanner& scanner, const uint8_t* kinds, uint64_t brackets, size_t& depth,
                                   IndexEntry* index, uint32_t first) {
  uint8_t* const open_kinds = scanner.open_kinds.begin;
  auto* const open_tokens = reinterpret_cast<uint32_t*>(scanner.open_tokens.begin);
  const size_t max_depth = scanner.max_depth;
  const uint64_t began_in_object = open_kinds[depth];
  const uint64_t began_at_root = depth == 0 ? 1 : 0;
  uint64_t leaves_in_object = 0;
  uint64_t closes_root = 0;
  for (uint64_t rest = brackets; rest != 0; rest &= rest - 1) {
    const auto place = static_cast<size_t>(__builtin_ctzll(rest));
    const uint32_t token = first + static_cast<uint32_t>(place);
    // Bit 1 tells an opener from a closer, and bit 5 a brace from a bracket.
    const uint8_t kind = kinds[place];
    if ((kind & 2) != 0) {
      if (unlikely(depth == max_depth)) return {0, 0, 0, true};
      open_kinds[++depth] = kind >> 5 & 1;
      if constexpr (Links) open_tokens[depth] = token;
    } else {
      if (unlikely(depth <= 1)) {
        if (depth == 0) return {0, 0, 0, true};
        closes_root |= uint64_t{1} << place;
      }
      if constexpr (Links) {
        const uint32_t partner = open_tokens[depth];
        index[token].link = index[partner].link = token - partner;
      }
      depth--;
    }
    leaves_in_object |= uint64_t{open_kinds[depth]} << place;
  }
  return {spread(leaves_in_object << 1 | began_in_object, brackets), spread(closes_root << 1 | began_at_root, brackets),
          closes_root, false};
}

// Takes the leaves out, matches the other brackets, and puts the leaves back.
template <bool Links>
SKIM_INLINE Nesting find_nesting(Scanner& scanner, const uint8_t* kinds, uint64_t opener, uint64_t closer,
                                 uint64_t brace, size_t& depth, IndexEntry* index, uint32_t first) {
  const uint64_t brackets = opener | closer;
  // Leaves do not count toward the depth, so near the limit there are none.
  const uint64_t leaf_opener = depth + count_bits(opener) <= scanner.max_depth ? find_leaves(opener, closer) : 0;
  const uint64_t in_leaf = spread(leaf_opener << 1, brackets);
  const uint64_t leaf_closer = in_leaf & closer;
  if constexpr (Links) {
    for (uint64_t from = leaf_opener, to = leaf_closer; from != 0; from &= from - 1, to &= to - 1) {
      const auto start = static_cast<size_t>(__builtin_ctzll(from));
      const auto end = static_cast<size_t>(__builtin_ctzll(to));
      (index + first)[start].link = (index + first)[end].link = static_cast<uint32_t>(end - start);
    }
  }
  const Nesting outer =
      match_brackets<Links>(scanner, kinds, brackets ^ leaf_opener ^ leaf_closer, depth, index, first);
  return {(outer.in_object & ~in_leaf) | spread((leaf_opener & brace) << 1, brackets), outer.at_root & ~in_leaf,
          outer.closes_root | (outer.at_root & leaf_closer), outer.failed};
}

// The tokens that may not follow the one before them.
SKIM_INLINE uint64_t check_order(const Block& kinds, uint64_t opener, uint64_t closer, const Nesting& nesting,
                                 TokenCarries& carry, size_t last) {
  const uint64_t comma = kinds.is(',');
  const uint64_t colon = kinds.is(':');
  const uint64_t string = kinds.is('"');
  const uint64_t needs_key = after(kinds.is('{') | (comma & nesting.in_object), carry.needs_key, last);
  const uint64_t key = needs_key & string;
  const uint64_t value_end = ~(opener | comma | colon | key | nesting.at_root | nesting.closes_root);
  const uint64_t needs_value_before = comma | (closer & ~after(opener, carry.after_opener, last));
  return (needs_key & ~(string | closer)) | (colon ^ after(key, carry.after_key, last)) |
         (needs_value_before ^ after(value_end, carry.after_value, last));
}

// With `kLinks`, `index` has room for the tokens of all windows so far.
template <unsigned Mode>
[[gnu::noinline]] void scan_tokens(Scanner& scanner, IndexEntry* index) {
  ScanState& state = scanner.state;
  const size_t count = scanner.count;
  const auto first = static_cast<uint32_t>(state.token_count);
  TokenCarries carry = state.tokens;
  size_t depth = state.depth;
  uint64_t faults = 0;
  if constexpr (includes(Mode, kLinks)) {
    using Starts = uint32_t __attribute__((vector_size(sizeof(Wide) / 2)));
    using Entries = uint64_t __attribute__((vector_size(sizeof(Wide))));
    for (size_t i = 0; i < count; i += sizeof(Wide) / 8) {
      store(index + first + i, __builtin_convertvector(load<Starts>(scanner.starts() + i), Entries));
    }
  }
  for (size_t done = 0; done < count; done += 64) {
    const Block kinds(scanner.kinds() + done);
    const size_t last = smaller<size_t>(count - done, 64) - 1;
    const uint64_t present = ~uint64_t{0} >> (63 - last);
    const uint64_t opener = kinds.is_folded('{') & present;
    const uint64_t closer = kinds.is_folded('}') & present;
    const Nesting nesting =
        find_nesting<includes(Mode, kLinks)>(scanner, scanner.kinds() + done, opener, closer, kinds.is('{'), depth,
                                             index, first + static_cast<uint32_t>(done));
    if (unlikely(nesting.failed)) {
      faults = 1;
      break;
    }
    state.root_count += count_bits(nesting.at_root & present);
    faults |= (closer & nesting.in_object) ^ (kinds.is('}') & present);
    if constexpr (includes(Mode, kStrict)) faults |= check_order(kinds, opener, closer, nesting, carry, last) & present;
  }
  state.tokens = carry;
  state.depth = depth;
  state.failed |= faults != 0;
}

}  // namespace
}  // namespace skim
