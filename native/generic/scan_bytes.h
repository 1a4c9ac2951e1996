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

// What a scan does beyond checking UTF-8 and finding the strings.
enum ScanMode : uint8_t {
  // Fill `Scanner::starts`.
  kStarts = 1,
  // Fill `Scanner::kinds`, and match the brackets.
  kBrackets = 2,
  // Check the rest of the grammar too.
  kStrict = 4 | kBrackets,
  // Append the tokens and their links to an index.
  kLinks = 8 | kStarts | kBrackets,
  // Append the input without its white space. Unless the scan is strict, brackets are its only tokens.
  kMinify = 16 | kBrackets,
};

consteval bool includes(unsigned mode, ScanMode part) { return (mode & part) == part; }

// `"` and `b` have the same low four bits as `r`, and are tested apart.
constexpr NibbleTable kEscapeLetters({1, 0, 'r', 0, 't', 'u', 'f', 0, 0, 0, 0, 0, '\\', 0, 'n', '/'});

// The bytes at which an escape goes wrong.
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

// Scans whole blocks, and appends to the scanner's window. The 64 bytes after them must be readable.
// `offset` is that of `p` in the input.
template <unsigned Mode>
void scan_bytes(Scanner& scanner, const uint8_t* p, size_t size, uint32_t offset, uint8_t*& minified) {
  ScanState& state = scanner.state;
  ByteCarries carry = state.bytes;
  Utf8Checker utf8(state.last_bytes);
  size_t count = scanner.count;
  uint8_t* const atoms_begin = scanner.atoms + Scanner::kAtomHistory;
  uint8_t* atoms = atoms_begin + state.pending_atom_bytes;
  uint8_t* out = minified;
  uint64_t faults = 0;

  for (const uint8_t* const end = p + size; p != end; p += 64, offset += 64) {
    const Block block(p);
    utf8.check(block, p);
    uint64_t quote = block.is('"');
    const uint64_t backslash = block.is('\\');
    if (unlikely((backslash | carry.escaped | carry.needs_hex) != 0)) {
      const uint64_t escaped = find_escaped(backslash, carry.escaped);
      quote &= ~escaped;
      if constexpr (includes(Mode, kStrict)) faults |= check_escapes(block, escaped, carry.needs_hex);
    }
    const uint64_t in_string = prefix_xor(quote) ^ carry.in_string;
    carry.in_string = static_cast<uint64_t>(static_cast<int64_t>(in_string) >> 63);
    const uint64_t space = block.where([](Wide v) SKIM_LAMBDA { return is_in(kSpaces, v); }) & ~in_string;

    uint64_t token = 0;
    if constexpr (Mode == kMinify) {
      token = block.where([](Wide v) SKIM_LAMBDA { return equal(v | 0x20, '{') | equal(v | 0x20, '}'); }) & ~in_string;
    } else {
      const uint64_t op = block.where([](Wide v) SKIM_LAMBDA { return is_operator(v); }) & ~in_string;
      const uint64_t atom = ~(space | op | quote | in_string);
      const uint64_t after_atom = after(atom, carry.after_atom);
      token = op | (quote & in_string) | (atom & ~after_atom);
      if constexpr (includes(Mode, kStrict)) {
        faults |= block.is_between(0, 0x1F) & ~space;
        atoms = copy_atoms(p, atom | after_atom, in_string, atoms);
      }
    }
    list_chosen<includes(Mode, kBrackets), includes(Mode, kStarts)>(p, token, offset, scanner.kinds + count,
                                                                    scanner.starts + count);
    count += count_bits(token);
    if constexpr (includes(Mode, kMinify)) {
      copy_chosen(p, ~space, out);
      out += 64 - count_bits(space);
    }
  }

  state.bytes = carry;
  state.last_bytes = utf8.last_bytes();
  state.pending_atom_bytes = static_cast<size_t>(atoms - atoms_begin);
  state.failed |= faults != 0 || (utf8.failed() && !scanner.has(Flag::TrustUtf8));
  scanner.count = count;
  minified = out;
}

}  // namespace
}  // namespace skim
