// The scanner's first pass: from bytes to tokens, 64 at a time. The masks for strings follow Geoff Langdale and
// Daniel Lemire, "Parsing Gigabytes of JSON per Second" (2019).
//
//   input      {"a\"b": -12, "c": [true]}
//   quote      .1....1.......1.1.........
//   in_string  .11111........11..........
//   atom       .........111........1111..
//   token      11.....1.1..1.1..1.11...11
#pragma once

#include "core/scanner.h"
#include "generic/masks.h"
#include "generic/utf8.h"

namespace skim {
namespace {

// What a scan does beyond checking UTF-8 and filling `Scanner::kinds`.
enum ScanMode : uint8_t {
  // Fill `Scanner::starts`.
  kStarts = 1,
  // Match the brackets.
  kBrackets = 2,
  // Check the rest of the grammar too.
  kStrict = 4 | kBrackets,
  // Append the tokens and their links to an index.
  kLinks = 8 | kStarts | kBrackets,
  // Append the input without its white space. Unless the scan is strict, brackets are its only tokens.
  kMinify = 16 | kBrackets,
  // Keep `Scanner::levels` and `Scanner::floor` for a directory.
  kPages = 32 | kBrackets,
};

consteval bool includes(unsigned mode, ScanMode part) { return (mode & part) == part; }

// `"` and `b` have the same low four bits as `r`, and are tested apart.
constexpr NibbleTable kEscapeLetters({1, 0, 'r', 0, 't', 'u', 'f', 0, 0, 0, 0, 0, '\\', 0, 'n', '/'});

// Returns the bytes at which an escape goes wrong.
SKIM_INLINE uint64_t check_escapes(const Block& block, uint64_t escaped, uint64_t& needs_hex_carry) {
  const uint64_t letter =
      block.where([](Wide v) SKIM_LAMBDA { return is_in(kEscapeLetters, v) | equal(v, '"') | equal(v, 'b'); });
  const uint64_t u = escaped & block.is('u');
  if ((u | needs_hex_carry) == 0) return escaped & ~letter;
  const uint64_t hex =
      block.where([](Wide v) SKIM_LAMBDA { return in_range(v, '0', '9') | in_range(v | 0x20, 'a', 'f'); });
  const uint64_t needs_hex = u << 1 | u << 2 | u << 3 | u << 4 | needs_hex_carry;
  needs_hex_carry = u >> 60 | u >> 61 | u >> 62 | u >> 63;
  return (escaped & ~letter) | (needs_hex & ~hex);
}

// Copies the bytes of atoms, each with the byte that ends it. 128 bytes are readable at `p`.
SKIM_INLINE uint8_t* copy_atoms(const uint8_t* p, uint64_t wanted, [[maybe_unused]] uint64_t in_string, uint8_t* out) {
#ifdef SKIM_HAS_COMPRESS
  copy_chosen(p, wanted, out);
  return out + count_bits(wanted);
#else
  // Operators and white space do no harm between atoms, so everything up to the next string goes in one piece.
  while (wanted != 0) {
    const size_t first = lowest_bit(wanted);
    const uint64_t strings_after = in_string & ~wanted & (0 - wanted);
    const uint64_t piece = wanted & (strings_after - 1) & ~strings_after;
    Block(p + first).store_to(out);
    out += highest_bit(piece) + 1 - first;
    wanted ^= piece;
  }
  return out;
#endif
}

// A row named `a_then_b` holds the masks of `a` after `classify`, and `combine_masks` overwrites them with those of
// `b`.
struct WindowMasks {
  MaskRow quote_then_string, space, op_then_token, control_then_atom;
};

// One test serves the whole block, because moving masks out of vectors is what slows this pass.
SKIM_INLINE bool has_backslash_or_non_ascii(const Block& block) {
  auto found = equal(block.parts[0], '\\') | is_negative(block.merged());
#pragma GCC unroll 4
  for (size_t i = 1; i < Block::kParts; i++) found |= equal(block.parts[i], '\\');
  return any_match(found);
}

// Finds the classes of the bytes, and checks UTF-8 and the escapes.
template <unsigned Mode>
SKIM_INLINE void classify(Scanner& scanner, const uint8_t* p, size_t blocks, WindowMasks& masks) {
  ScanState& state = scanner.state;
  ByteCarries carry = state.bytes;
  Utf8Checker utf8(state.last_bytes);
  uint64_t faults = 0;
  // Whether the last block left a character or an escape unfinished.
  uint64_t unfinished = 1;
  for (size_t i = 0; i < blocks; i++, p += 64) {
    const Block block(p);
    uint64_t quote = block.is('"');
    if (unlikely(has_backslash_or_non_ascii(block) || unfinished != 0)) {
      const uint64_t backslash = block.is('\\');
      utf8.check(block, p);
      if ((backslash | carry.escaped | carry.needs_hex) != 0) {
        const uint64_t escaped = find_escaped(backslash, carry.escaped);
        quote &= ~escaped;
        if constexpr (includes(Mode, kStrict)) faults |= check_escapes(block, escaped, carry.needs_hex);
      }
      unfinished = p[63] >> 7 | carry.escaped | carry.needs_hex;
    }
    // A string that is open flips the first bit, so that no block depends on another from here on.
    masks.quote_then_string[i] = quote ^ carry.in_string;
    carry.in_string ^= count_bits(quote) & 1;
    masks.space[i] = block.where([](Wide v) SKIM_LAMBDA { return is_in(kSpaces, v); });
    masks.op_then_token[i] = block.where([](Wide v) SKIM_LAMBDA {
      return Mode == kMinify ? equal(v | 0x20, '{') | equal(v | 0x20, '}') : is_operator(v);
    });
    if constexpr (includes(Mode, kStrict)) masks.control_then_atom[i] = block.is_between(0, 0x1F);
  }
  state.bytes = carry;
  state.last_bytes = utf8.last_bytes();
  state.failed |= faults != 0 || (utf8.failed() && !scanner.has(Flag::TrustUtf8));
}

// Works on the masks of as many blocks at once as a vector holds. `in_string` says whether the window begins in one.
template <unsigned Mode>
SKIM_INLINE void combine_masks(ScanState& state, size_t blocks, WindowMasks& masks, uint64_t in_string) {
  Trail<Masks> strings(in_string << 63);
  Trail<Masks> atoms(state.bytes.atom);
  Masks faults{};
  for (size_t i = 0; i < blocks; i += kGroupSize<Masks>) {
    const Masks inside = prefix_xor(masks.quote_then_string.from<Masks>(i));
    const Masks space = masks.space.from<Masks>(i) & ~inside;
    const Masks op = masks.op_then_token.from<Masks>(i) & ~inside;
    if constexpr (includes(Mode, kMinify)) masks.space.set(i, space);
    if constexpr (Mode == kMinify) {
      masks.op_then_token.set(i, op);
    } else {
      const Masks after_inside = strings.after(inside);
      const Masks atom = ~(space | op | inside | after_inside);
      const Masks after_atom = atoms.after(atom);
      masks.op_then_token.set(i, op | (inside & ~after_inside) | (atom & ~after_atom));
      if constexpr (includes(Mode, kStrict)) {
        faults |= masks.control_then_atom.from<Masks>(i) & ~space;
        masks.control_then_atom.set(i, atom | after_atom);
        masks.quote_then_string.set(i, inside);
      }
    }
  }
  state.bytes.atom = atoms.end(64 * blocks);
  state.failed |= any_set(faults);
}

// Appends the tokens to the scanner's window, and the atoms and the minified text to theirs.
template <unsigned Mode, bool Dense>
SKIM_INLINE void copy_out(Scanner& scanner, const uint8_t* p, size_t blocks, uint32_t offset, WindowMasks& masks,
                          uint8_t*& minified) {
  size_t count = scanner.count;
  uint8_t* const atoms_begin = scanner.atoms + Scanner::kAtomHistory;
  uint8_t* atoms = atoms_begin + scanner.state.pending_atom_bytes;
  uint8_t* out = minified;
  for (size_t i = 0; i < blocks; i++, p += 64, offset += 64) {
    // The hardware stops fetching ahead while the later passes run.
    prefetch<kWindowBytes, 2>(p);
    const uint64_t token = masks.op_then_token[i];
    if constexpr (Dense) {
      list_many<includes(Mode, kStarts)>(p, token, offset, scanner.kinds() + count, scanner.starts() + count);
    } else {
      list_chosen<includes(Mode, kStarts)>(p, token, offset, scanner.kinds() + count, scanner.starts() + count);
    }
    count += count_bits(token);
    if constexpr (includes(Mode, kStrict)) {
      atoms = copy_atoms(p, masks.control_then_atom[i], masks.quote_then_string[i], atoms);
    }
    if constexpr (includes(Mode, kMinify)) {
      const uint64_t kept = ~masks.space[i];
      // The output is new memory, which is seldom in the cache.
      prefetch<1024>(out);
      copy_most(p, kept, out);
      out += count_bits(kept);
    }
  }
  scanner.state.pending_atom_bytes = static_cast<size_t>(atoms - atoms_begin);
  scanner.count = count;
  minified = out;
}

// Scans at least one whole block, and appends to the scanner's window. The 64 bytes after the last must be readable.
// `offset` is that of `p` in the input.
template <unsigned Mode>
void scan_bytes(Scanner& scanner, const uint8_t* p, size_t size, uint32_t offset, uint8_t*& minified) {
  ScanState& state = scanner.state;
  const size_t blocks = size / 64;
  const uint64_t in_string = state.bytes.in_string;
  WindowMasks masks;
  clear_last_group<Masks>(blocks, masks.quote_then_string, masks.space, masks.op_then_token, masks.control_then_atom);
  classify<Mode>(scanner, p, blocks, masks);
  combine_masks<Mode>(state, blocks, masks, in_string);
  if (kListsMany && scanner.is_dense) {
    copy_out<Mode, true>(scanner, p, blocks, offset, masks, minified);
  } else {
    copy_out<Mode, false>(scanner, p, blocks, offset, masks, minified);
  }
}

}  // namespace
}  // namespace skim
