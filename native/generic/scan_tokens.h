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

// In this pass a block is 64 tokens, and a mask has one bit for each token.
struct TokenMasks {
  MaskRow present, opener, closer, brace, comma, colon, string;
  // The brackets that need the stack: all but those of leaves, which are short containers that hold no others.
  MaskRow outer;
  // The commas that lie in no leaf. Only a strict scan for a directory has them.
  MaskRow outer_comma;
  // The tokens after an outer bracket that leaves an object open, or nothing open. The first token counts as one.
  MaskRow enters_object, enters_root;
  MaskRow closes_root;
};

// Only where the order of tokens is checked do the commas of a container tell how many children it has.
consteval bool counts_commas(unsigned mode) { return includes(mode, kPages) && includes(mode, kStrict); }

// Extends each bit of `from` up to and including the next bracket. What is true just after a bracket, such as being
// in an object, stays true that far. Bit 0 is on the left:
//
//   kinds             [1,{":2},[3,4]]
//   brackets          1..1...1.1...11
//   from              .1........1....
//   ~brackets         .11.111.1.111..
//   ~brackets + from  ...1111.1....1.    a carry clears the run of ones, and stops at the bracket
//   result            .111......1111.    the bits that the addition changed
template <class Group>
SKIM_INLINE Group spread(Group from, Group brackets) {
  return (~brackets + from) ^ ~brackets;
}

template <class Group, bool Strict>
SKIM_INLINE void classify_tokens(const uint8_t* kinds, size_t count, size_t blocks, TokenMasks& masks) {
  clear_last_group<Group>(blocks, masks.present, masks.opener, masks.closer, masks.brace, masks.enters_object,
                          masks.enters_root);
  if constexpr (Strict) clear_last_group<Group>(blocks, masks.comma, masks.colon, masks.string, masks.closes_root);
  for (size_t i = 0; i < blocks; i++) {
    const Block block(kinds + 64 * i);
    masks.present[i] = ~uint64_t{0};
    masks.opener[i] = block.is_folded('{');
    masks.closer[i] = block.is_folded('}');
    // Among brackets, bit 5 marks the braces.
    masks.brace[i] = block.where([](Wide v) SKIM_LAMBDA { return is_negative(Wide(Masks(v) << 2)); });
    if constexpr (Strict) {
      masks.comma[i] = block.is(',');
      masks.colon[i] = block.is(':');
      masks.string[i] = block.is('"');
    }
  }
  const uint64_t present = ~uint64_t{0} >> (64 * blocks - count);
  masks.present[blocks - 1] = present;
  masks.opener[blocks - 1] &= present;
  masks.closer[blocks - 1] &= present;
}

// Fills `outer` with the brackets that do not belong to a leaf. A leaf is a container that lies within one block and
// holds up to 15 tokens, none of them a bracket. Its closer is the next bracket, so it needs no stack.
//
//   kinds        {":[1,2],":[{},t]}
//   opener       1..1.......11.....
//   closer       .......1.....1..11
//   reached      ....1111.....11111    each closer, and up to 15 tokens before it that are not brackets
//   leaf_opener  ...1........1.....    an opener just before a reached token
//   spread(...)  ....1111.....1....    the rest of each leaf
//   outer        1..........1....11
template <class Group, unsigned Mode>
SKIM_INLINE void find_leaves(size_t blocks, TokenMasks& masks) {
  for (size_t i = 0; i < blocks; i += kGroupSize<Group>) {
    const Group opener = masks.opener.from<Group>(i);
    const Group closer = masks.closer.from<Group>(i);
    const Group brackets = opener | closer;
    Group reached = closer;
    Group passable = ~brackets;
#pragma GCC unroll 4
    for (int step = 1; step <= 8; step *= 2) {
      reached |= reached >> step & passable;
      passable &= passable >> step;
    }
    const Group leaf_opener = reached >> 1 & opener;
    const Group in_leaf = spread(leaf_opener << 1, brackets);
    masks.outer.set(i, brackets & ~(leaf_opener | in_leaf));
    if constexpr (counts_commas(Mode)) masks.outer_comma.set(i, masks.comma.from<Group>(i) & ~in_leaf);
  }
}

SKIM_INLINE void link_leaves(uint64_t openers, uint64_t closers, IndexEntry* entries) {
  for (; openers != 0; openers &= openers - 1, closers &= closers - 1) {
    const auto start = static_cast<size_t>(__builtin_ctzll(openers));
    const auto end = static_cast<size_t>(__builtin_ctzll(closers));
    entries[start].link = entries[end].link = static_cast<uint32_t>(end - start);
  }
}

// The one loop that visits tokens singly, and only the outer brackets. Returns false if they nest too deeply, or if
// one closes nothing.
template <unsigned Mode>
SKIM_INLINE bool match_brackets(Scanner& scanner, size_t blocks, TokenMasks& masks, IndexEntry* index) {
  constexpr bool kHasLinks = includes(Mode, kLinks);
  constexpr bool kHasPages = includes(Mode, kPages);
  Level* const levels = scanner.levels;
  uint8_t* const open_kinds = scanner.open_kinds.begin;
  auto* const open_tokens = reinterpret_cast<uint32_t*>(scanner.open_tokens.begin);
  const size_t max_depth = scanner.max_depth;
  size_t depth = scanner.state.depth;
  const uint8_t* kinds = scanner.kinds();
  auto first = static_cast<uint32_t>(scanner.state.token_count);
  for (size_t i = 0; i < blocks; i++, kinds += 64, first += 64) {
    // Leaves do not count toward the depth, so near the limit all brackets are treated as outer ones.
    if (unlikely(depth + count_bits(masks.opener[i]) > max_depth)) {
      masks.outer[i] = masks.opener[i] | masks.closer[i];
      if constexpr (counts_commas(Mode)) masks.outer_comma[i] = masks.comma[i];
    }
    if constexpr (kHasLinks)
      link_leaves(masks.opener[i] & ~masks.outer[i], masks.closer[i] & ~masks.outer[i], index + first);
    const uint64_t began_in_object = open_kinds[depth];
    const uint64_t began_at_root = depth == 0 ? 1 : 0;
    uint64_t leaves_in_object = 0;
    uint64_t closes_root = 0;
    uint64_t commas = counts_commas(Mode) ? masks.outer_comma[i] & masks.present[i] : 0;
    for (uint64_t rest = masks.outer[i]; rest != 0; rest &= rest - 1) {
      const auto place = static_cast<size_t>(__builtin_ctzll(rest));
      const uint32_t token = first + static_cast<uint32_t>(place);
      if constexpr (counts_commas(Mode)) {
        levels[depth].commas += static_cast<uint32_t>(count_bits(commas & (rest ^ (rest - 1))));
        commas &= ~(rest ^ (rest - 1));
      }
      // Bit 1 tells an opener from a closer, and bit 5 a brace from a bracket.
      const uint8_t kind = kinds[place];
      if ((kind & 2) != 0) {
        if (unlikely(depth == max_depth)) return false;
        open_kinds[++depth] = kind >> 5 & 1;
        if constexpr (kHasLinks) open_tokens[depth] = token;
        if constexpr (kHasPages) {
          levels[depth].opener = token;
          levels[depth].commas = 0;
        }
      } else {
        if (unlikely(depth <= 1)) {
          if (depth == 0) return false;
          closes_root |= uint64_t{1} << place;
        }
        if constexpr (kHasLinks) {
          const uint32_t partner = open_tokens[depth];
          index[token].link = index[partner].link = token - partner;
        }
        if (kHasPages && unlikely(depth == scanner.floor)) levels[scanner.floor--].far_closer = token;
        depth--;
      }
      leaves_in_object |= uint64_t{open_kinds[depth]} << place;
    }
    if constexpr (counts_commas(Mode)) levels[depth].commas += static_cast<uint32_t>(count_bits(commas));
    masks.enters_object[i] = leaves_in_object << 1 | began_in_object;
    masks.enters_root[i] = closes_root << 1 | began_at_root;
    masks.closes_root[i] = closes_root;
  }
  scanner.state.depth = depth;
  return true;
}

// Works out which container each token is in, now counting the leaves too. Returns false if a closer is of the wrong
// kind or, with `Strict`, a token may not follow the one before it.
template <class Group, bool Strict>
SKIM_INLINE bool check_order(ScanState& state, size_t count, size_t blocks, const TokenMasks& masks) {
  Trail<Group> openers(state.tokens.opener);
  Trail<Group> key_leads(state.tokens.key_lead);
  Trail<Group> keys(state.tokens.key);
  Trail<Group> value_ends(state.tokens.value_end);
  Group faults{};
  for (size_t i = 0; i < blocks; i += kGroupSize<Group>) {
    const Group opener = masks.opener.from<Group>(i);
    const Group closer = masks.closer.from<Group>(i);
    const Group brace = masks.brace.from<Group>(i);
    const Group outer = masks.outer.from<Group>(i);
    const Group leaf_opener = opener & ~outer;
    const Group in_leaf = spread(leaf_opener << 1, opener | closer);
    const Group in_object = (spread(masks.enters_object.from<Group>(i), outer) & ~in_leaf) |
                            spread((leaf_opener & brace) << 1, opener | closer);
    const Group outside = spread(masks.enters_root.from<Group>(i), outer) & masks.present.from<Group>(i);
    if (any_set(outside)) {
      for (size_t element = 0; element < kGroupSize<Group>; element++)
        state.root_count += count_bits(element_of(outside & ~in_leaf, element));
    }
    faults |= closer & (in_object ^ brace);
    if constexpr (Strict) {
      const Group comma = masks.comma.from<Group>(i);
      const Group colon = masks.colon.from<Group>(i);
      const Group string = masks.string.from<Group>(i);
      const Group needs_key = key_leads.after((opener & brace) | (comma & in_object));
      const Group key = needs_key & string;
      const Group ends_root = masks.closes_root.from<Group>(i) | (outside & (~in_leaf | closer));
      const Group value_end = ~(opener | comma | colon | key | ends_root);
      const Group needs_value_before = comma | (closer & ~openers.after(opener));
      faults |= masks.present.from<Group>(i) & ((needs_key & ~(string | closer)) | (colon ^ keys.after(key)) |
                                                (needs_value_before ^ value_ends.after(value_end)));
    }
  }
  if constexpr (Strict) {
    state.tokens = {openers.end(count), key_leads.end(count), keys.end(count), value_ends.end(count)};
  }
  return !any_set(faults);
}

template <class Group, unsigned Mode>
SKIM_INLINE bool check_tokens(Scanner& scanner, IndexEntry* index) {
  const size_t count = scanner.count;
  const size_t blocks = count_blocks<Group>(count);
  TokenMasks masks;
  classify_tokens<Group, includes(Mode, kStrict)>(scanner.kinds(), count, blocks, masks);
  find_leaves<Group, Mode>(blocks, masks);
  return match_brackets<Mode>(scanner, blocks, masks, index) &&
         check_order<Group, includes(Mode, kStrict)>(scanner.state, count, blocks, masks);
}

// With `kLinks`, `index` has room for the tokens of all windows so far.
template <unsigned Mode>
[[gnu::noinline]] void scan_tokens(Scanner& scanner, IndexEntry* index) {
  const size_t count = scanner.count;
  if (count == 0) return;
  if constexpr (includes(Mode, kLinks)) {
    using Starts = uint32_t __attribute__((vector_size(sizeof(Wide) / 2)));
    using Entries = uint64_t __attribute__((vector_size(sizeof(Wide))));
    IndexEntry* const entries = index + static_cast<uint32_t>(scanner.state.token_count);
    for (size_t i = 0; i < count; i += sizeof(Wide) / 8) {
      store(entries + i, __builtin_convertvector(load<Starts>(scanner.starts() + i), Entries));
    }
  }
  // A directory is for large inputs, which gain nothing from the code for one block.
  const bool is_sound = count <= 64 && !includes(Mode, kPages) ? check_tokens<uint64_t, Mode>(scanner, index)
                                                               : check_tokens<Masks, Mode>(scanner, index);
  scanner.state.failed |= !is_sound;
}

}  // namespace
}  // namespace skim
