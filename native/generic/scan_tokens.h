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

// A mask for each 64 tokens of a window. As in the first pass, the arithmetic is done on a vector of them at a time.
struct TokenMasks {
  using Row = uint64_t[Scanner::kRoom / 64 + 11];
  static_assert(sizeof(Row) % 64 == 0);
  alignas(64) Row present;
  Row opener, closer, brace, comma, colon, string;
  // The brackets that need the stack: all but those of leaves, which are short containers that hold no others.
  Row outer;
  // The tokens after an outer bracket that leaves an object open, or nothing open. The first token counts as one.
  Row enters_object, enters_root;
  Row closes_root;
};

constexpr size_t kMaskLanes = sizeof(Masks) / 8;

// What a bracket leaves holds from the token after it up to the next bracket.
SKIM_INLINE Masks spread(Masks from, Masks brackets) { return (~brackets + from) ^ ~brackets; }

template <bool Strict>
SKIM_INLINE void classify_tokens(const uint8_t* kinds, size_t count, size_t blocks, TokenMasks& masks) {
  // The lanes past the last block must be defined.
  const size_t last_vector = (blocks - 1) / kMaskLanes * kMaskLanes;
  for (size_t row = 0; row < sizeof masks / sizeof masks.present; row++) {
    store(reinterpret_cast<TokenMasks::Row*>(&masks)[row] + last_vector, Masks{});
  }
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

SKIM_INLINE void find_leaves(size_t blocks, TokenMasks& masks) {
  for (size_t i = 0; i < blocks; i += kMaskLanes) {
    const auto opener = load<Masks>(masks.opener + i);
    const auto closer = load<Masks>(masks.closer + i);
    const Masks brackets = opener | closer;
    Masks reached = closer;
    Masks passable = ~brackets;
#pragma GCC unroll 4
    for (int step = 1; step <= 8; step *= 2) {
      reached |= reached >> step & passable;
      passable &= passable >> step;
    }
    const Masks leaf_opener = reached >> 1 & opener;
    store(masks.outer + i, brackets & ~(leaf_opener | spread(leaf_opener << 1, brackets)));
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
    if constexpr (Links) link_leaves(masks.opener[i] & ~masks.outer[i], masks.closer[i] & ~masks.outer[i], index + first);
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

// `after` for a vector of masks. It begins from a carry, and leaves the next one there.
class Follower {
 public:
  SKIM_INLINE explicit Follower(uint64_t carry) : last_(Masks{} + (carry << 63)) {}

  SKIM_INLINE Masks after(Masks masks) {
    const Masks shifted = masks << 1 | shift_in_lane(masks, last_) >> 63;
    last_ = masks;
    return shifted;
  }

  // `count` places have passed.
  SKIM_INLINE uint64_t carry(size_t count) const { return last_[(count - 1) / 64 % kMaskLanes] >> (count - 1) % 64 & 1; }

 private:
  Masks last_;
};

// Puts the leaves back. Returns false if a closer is of the wrong kind or, with `Strict`, a token may not follow the
// one before it.
template <bool Strict>
SKIM_INLINE bool check_order(ScanState& state, size_t count, size_t blocks, const TokenMasks& masks) {
  Follower openers(state.tokens.after_opener);
  Follower key_leads(state.tokens.needs_key);
  Follower keys(state.tokens.after_key);
  Follower value_ends(state.tokens.after_value);
  Masks faults{};
  for (size_t i = 0; i < blocks; i += kMaskLanes) {
    const auto row = [i](const uint64_t* words) SKIM_LAMBDA { return load<Masks>(words + i); };
    const Masks opener = row(masks.opener);
    const Masks closer = row(masks.closer);
    const Masks brace = row(masks.brace);
    const Masks outer = row(masks.outer);
    const Masks leaf_opener = opener & ~outer;
    const Masks in_leaf = spread(leaf_opener << 1, opener | closer);
    const Masks in_object =
        (spread(row(masks.enters_object), outer) & ~in_leaf) | spread((leaf_opener & brace) << 1, opener | closer);
    const Masks outside = spread(row(masks.enters_root), outer) & row(masks.present);
    if (any(Wide(outside))) {
      for (size_t lane = 0; lane < kMaskLanes; lane++) state.root_count += count_bits((outside & ~in_leaf)[lane]);
    }
    faults |= closer & (in_object ^ brace);
    if constexpr (Strict) {
      const Masks comma = row(masks.comma);
      const Masks colon = row(masks.colon);
      const Masks string = row(masks.string);
      const Masks needs_key = key_leads.after((opener & brace) | (comma & in_object));
      const Masks key = needs_key & string;
      const Masks ends_root = row(masks.closes_root) | (outside & (~in_leaf | closer));
      const Masks value_end = ~(opener | comma | colon | key | ends_root);
      const Masks needs_value_before = comma | (closer & ~openers.after(opener));
      faults |= row(masks.present) & ((needs_key & ~(string | closer)) | (colon ^ keys.after(key)) |
                                      (needs_value_before ^ value_ends.after(value_end)));
    }
  }
  if constexpr (Strict) {
    state.tokens = {openers.carry(count), key_leads.carry(count), keys.carry(count), value_ends.carry(count)};
  }
  return !any(Wide(faults));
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
  const size_t blocks = (count + 63) / 64;
  TokenMasks masks;
  classify_tokens<includes(Mode, kStrict)>(scanner.kinds(), count, blocks, masks);
  find_leaves(blocks, masks);
  const bool is_sound = match_brackets<includes(Mode, kLinks)>(scanner, blocks, masks, index) &&
                        check_order<includes(Mode, kStrict)>(scanner.state, count, blocks, masks);
  scanner.state.failed |= !is_sound;
}

}  // namespace
}  // namespace skim
