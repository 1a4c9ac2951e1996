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

// A block is 64 tokens.
struct TokenMasks {
  MaskRow present, opener, closer, brace, comma, colon, string;
  // The brackets that need the stack: all but those of leaves, which are short containers that hold no others.
  MaskRow outer;
  // The tokens after an outer bracket that leaves an object open, or nothing open. The first token counts as one.
  MaskRow enters_object, enters_root;
  MaskRow closes_root;
};

// What a bracket leaves holds from the token after it up to the next bracket.
template <class Lanes>
SKIM_INLINE Lanes spread(Lanes from, Lanes brackets) {
  return (~brackets + from) ^ ~brackets;
}

template <class Lanes, bool Strict>
SKIM_INLINE void classify_tokens(const uint8_t* kinds, size_t count, size_t blocks, TokenMasks& masks) {
  clear_last_lanes<Lanes>(blocks, masks.present, masks.opener, masks.closer, masks.brace, masks.enters_object,
                          masks.enters_root);
  if constexpr (Strict) clear_last_lanes<Lanes>(blocks, masks.comma, masks.colon, masks.string, masks.closes_root);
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

template <class Lanes>
SKIM_INLINE void find_leaves(size_t blocks, TokenMasks& masks) {
  for (size_t i = 0; i < blocks; i += kLaneCount<Lanes>) {
    const Lanes opener = masks.opener.from<Lanes>(i);
    const Lanes closer = masks.closer.from<Lanes>(i);
    const Lanes brackets = opener | closer;
    Lanes reached = closer;
    Lanes passable = ~brackets;
#pragma GCC unroll 4
    for (int step = 1; step <= 8; step *= 2) {
      reached |= reached >> step & passable;
      passable &= passable >> step;
    }
    const Lanes leaf_opener = reached >> 1 & opener;
    masks.outer.set(i, brackets & ~(leaf_opener | spread(leaf_opener << 1, brackets)));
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
template <bool Links>
SKIM_INLINE bool match_brackets(Scanner& scanner, size_t blocks, TokenMasks& masks, IndexEntry* index) {
  uint8_t* const open_kinds = scanner.open_kinds.begin;
  auto* const open_tokens = reinterpret_cast<uint32_t*>(scanner.open_tokens.begin);
  const size_t max_depth = scanner.max_depth;
  size_t depth = scanner.state.depth;
  const uint8_t* kinds = scanner.kinds();
  auto first = static_cast<uint32_t>(scanner.state.token_count);
  for (size_t i = 0; i < blocks; i++, kinds += 64, first += 64) {
    // Leaves do not count toward the depth, so near the limit there are none.
    if (unlikely(depth + count_bits(masks.opener[i]) > max_depth)) masks.outer[i] = masks.opener[i] | masks.closer[i];
    if constexpr (Links)
      link_leaves(masks.opener[i] & ~masks.outer[i], masks.closer[i] & ~masks.outer[i], index + first);
    const uint64_t began_in_object = open_kinds[depth];
    const uint64_t began_at_root = depth == 0 ? 1 : 0;
    uint64_t leaves_in_object = 0;
    uint64_t closes_root = 0;
    for (uint64_t rest = masks.outer[i]; rest != 0; rest &= rest - 1) {
      const auto place = static_cast<size_t>(__builtin_ctzll(rest));
      const uint32_t token = first + static_cast<uint32_t>(place);
      // Bit 1 tells an opener from a closer, and bit 5 a brace from a bracket.
      const uint8_t kind = kinds[place];
      if ((kind & 2) != 0) {
        if (unlikely(depth == max_depth)) return false;
        open_kinds[++depth] = kind >> 5 & 1;
        if constexpr (Links) open_tokens[depth] = token;
      } else {
        if (unlikely(depth <= 1)) {
          if (depth == 0) return false;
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
    masks.enters_object[i] = leaves_in_object << 1 | began_in_object;
    masks.enters_root[i] = closes_root << 1 | began_at_root;
    masks.closes_root[i] = closes_root;
  }
  scanner.state.depth = depth;
  return true;
}

// Puts the leaves back. Returns false if a closer is of the wrong kind or, with `Strict`, a token may not follow the
// one before it.
template <class Lanes, bool Strict>
SKIM_INLINE bool check_order(ScanState& state, size_t count, size_t blocks, const TokenMasks& masks) {
  Trail<Lanes> openers(state.tokens.opener);
  Trail<Lanes> key_leads(state.tokens.key_lead);
  Trail<Lanes> keys(state.tokens.key);
  Trail<Lanes> value_ends(state.tokens.value_end);
  Lanes faults{};
  for (size_t i = 0; i < blocks; i += kLaneCount<Lanes>) {
    const Lanes opener = masks.opener.from<Lanes>(i);
    const Lanes closer = masks.closer.from<Lanes>(i);
    const Lanes brace = masks.brace.from<Lanes>(i);
    const Lanes outer = masks.outer.from<Lanes>(i);
    const Lanes leaf_opener = opener & ~outer;
    const Lanes in_leaf = spread(leaf_opener << 1, opener | closer);
    const Lanes in_object = (spread(masks.enters_object.from<Lanes>(i), outer) & ~in_leaf) |
                            spread((leaf_opener & brace) << 1, opener | closer);
    const Lanes outside = spread(masks.enters_root.from<Lanes>(i), outer) & masks.present.from<Lanes>(i);
    if (any_lane(outside)) {
      for (size_t lane = 0; lane < kLaneCount<Lanes>; lane++)
        state.root_count += count_bits(lane_of(outside & ~in_leaf, lane));
    }
    faults |= closer & (in_object ^ brace);
    if constexpr (Strict) {
      const Lanes comma = masks.comma.from<Lanes>(i);
      const Lanes colon = masks.colon.from<Lanes>(i);
      const Lanes string = masks.string.from<Lanes>(i);
      const Lanes needs_key = key_leads.after((opener & brace) | (comma & in_object));
      const Lanes key = needs_key & string;
      const Lanes ends_root = masks.closes_root.from<Lanes>(i) | (outside & (~in_leaf | closer));
      const Lanes value_end = ~(opener | comma | colon | key | ends_root);
      const Lanes needs_value_before = comma | (closer & ~openers.after(opener));
      faults |= masks.present.from<Lanes>(i) & ((needs_key & ~(string | closer)) | (colon ^ keys.after(key)) |
                                                (needs_value_before ^ value_ends.after(value_end)));
    }
  }
  if constexpr (Strict) {
    state.tokens = {openers.end(count), key_leads.end(count), keys.end(count), value_ends.end(count)};
  }
  return !any_lane(faults);
}

template <class Lanes, unsigned Mode>
SKIM_INLINE bool check_tokens(Scanner& scanner, IndexEntry* index) {
  const size_t count = scanner.count;
  const size_t blocks = count_blocks<Lanes>(count);
  TokenMasks masks;
  classify_tokens<Lanes, includes(Mode, kStrict)>(scanner.kinds(), count, blocks, masks);
  find_leaves<Lanes>(blocks, masks);
  return match_brackets<includes(Mode, kLinks)>(scanner, blocks, masks, index) &&
         check_order<Lanes, includes(Mode, kStrict)>(scanner.state, count, blocks, masks);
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
  const bool is_sound =
      count <= 64 ? check_tokens<uint64_t, Mode>(scanner, index) : check_tokens<Masks, Mode>(scanner, index);
  scanner.state.failed |= !is_sound;
}

}  // namespace
}  // namespace skim
