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

// The one loop that visits tokens singly, and only the brackets. It has no branch on their kind.
// `first` is the number of the token at `kinds`.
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
    const size_t kind = kinds[place];
    if constexpr (Links) {
      // An opener links to its parent for now. The closers of both put that right.
      const uint32_t token = first + static_cast<uint32_t>(place);
      const uint32_t opener = open_tokens[depth];
      index[token].link = index[opener].link = token - opener;
      open_tokens[depth + 1] = token;
    }
    // Bit 5 tells a brace from a bracket, and bit 1 an opener from a closer.
    open_kinds[depth + 1] = kind >> 5 & 1;
    depth += (kind & 2) - 1;
    if (unlikely(depth - 1 >= max_depth)) {
      if (depth != 0) {
        depth = 0;
        return {0, 0, 0, true};
      }
      closes_root |= uint64_t{1} << place;
    }
    leaves_in_object |= uint64_t{open_kinds[depth]} << place;
  }
  // What a bracket leaves holds up to the next bracket.
  const auto spread = [brackets](uint64_t from) SKIM_LAMBDA { return (~brackets + from) ^ ~brackets; };
  return {spread(leaves_in_object << 1 | began_in_object), spread(closes_root << 1 | began_at_root), closes_root,
          false};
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
      store(index + first + i, __builtin_convertvector(load<Starts>(scanner.starts + i), Entries));
    }
  }
  for (size_t done = 0; done < count; done += 64) {
    const Block kinds(scanner.kinds + done);
    const size_t last = smaller<size_t>(count - done, 64) - 1;
    const uint64_t present = ~uint64_t{0} >> (63 - last);
    const uint64_t opener = kinds.is_folded('{') & present;
    const uint64_t closer = kinds.is_folded('}') & present;
    const Nesting nesting = match_brackets<includes(Mode, kLinks)>(scanner, scanner.kinds + done, opener | closer,
                                                                   depth, index, first + static_cast<uint32_t>(done));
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
