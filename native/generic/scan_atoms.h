// The scanner's second pass: checks numbers and literals, 64 of their bytes at a time.
//
//   atoms          -12.5e+3,true,0]
//   number         11111111......1.
//   integer_start  .1............1.
//   integer_end    ...1...........1    the only places for a dot
//   exponent_end   ........1.......    must end the atom
#pragma once

#include "core/characters.h"
#include "core/scanner.h"
#include "generic/masks.h"

namespace skim {
namespace {

// Each letter of `false`, `true` and `null`, by the low four bits of the first.
consteval NibbleTable literal_letters(size_t place) {
  uint8_t row[16] = {1};
  for (const char* word : (const char* const[]){"true", "fals", "null"}) row[word[0] & 15] = word[place];
  return row;
}

constexpr NibbleTable kLiteralLetters[] = {literal_letters(0), literal_letters(1), literal_letters(2),
                                           literal_letters(3)};

// Returns the bytes of the literals that begin at `start`, and adds to `faults` where they are misspelt.
SKIM_INLINE uint64_t check_literals(const uint8_t* p, uint64_t start, uint64_t atom, AtomCarries& carry,
                                    uint64_t& faults) {
  const Block block(p);
  const uint64_t spelt = block.where(
      [](Wide first, Wide second, Wide third, Wide fourth) SKIM_LAMBDA {
        return equal(look_up(kLiteralLetters[1], first), second) & equal(look_up(kLiteralLetters[2], first), third) &
               equal(look_up(kLiteralLetters[3], first), fourth);
      },
      Block(p + 1), Block(p + 2), Block(p + 3));
  const uint64_t five = start & block.is('f');
  const uint64_t four = start ^ five;
  const uint64_t end = four << 4 | five << 5 | carry.literal_end;
  carry.literal_end = four >> 60 | five >> 59;
  const uint64_t sum = add_through(start, atom, carry.in_literal);
  faults |= (start & ~spelt) | (five & ~Block(p + 4).is('e')) | (end ^ (sum & ~atom));
  return atom & ~sum;
}

SKIM_INLINE uint64_t check_numbers(const Block& block, uint64_t number, uint64_t start, AtomCarries& carry) {
  const uint64_t digit = block.is_between('0', '9');
  const uint64_t minus = block.is('-');
  const uint64_t dot = block.is('.');
  const uint64_t integer_start = (start & ~minus) | after(start & minus, carry.after_leading_minus);
  const uint64_t integer_end = add_through(integer_start, digit, carry.in_integer) & ~digit;
  const uint64_t after_leading_zero = after(integer_start & block.is('0'), carry.after_leading_zero);
  uint64_t faults = (integer_start & ~digit) | (after_leading_zero & digit) | (dot & ~integer_end);

  uint64_t needs_digit = dot;
  const uint64_t rest = number & ~(digit | dot | (start & minus));
  if ((rest | carry.after_exponent | carry.in_exponent) != 0) {
    const uint64_t exponent = rest & block.is_folded('e');
    const uint64_t after_exponent = after(exponent, carry.after_exponent);
    const uint64_t sign = after_exponent & (minus | block.is('+'));
    const uint64_t exponent_end = add_through(after_exponent, digit | sign, carry.in_exponent) & ~(digit | sign);
    faults |= (rest & ~(exponent | sign)) | (after_exponent & ~(digit | sign)) | (exponent_end & number);
    needs_digit |= sign;
  }
  return faults | (after(needs_digit, carry.needs_digit) & ~digit);
}

// Overwrites `NaN`, `Infinity` and `-Infinity` with numbers of the same length.
[[gnu::noinline]] void disguise_non_finite(uint8_t* p, const uint8_t* end) {
  for (; p < end; p += 64) {
    const Block block(p);
    for (uint64_t capital = block.is('N') | block.is('I'); capital != 0; capital &= capital - 1) {
      uint8_t* const word = p + lowest_bit(capital);
      const bool nan = *word == 'N';
      const size_t length = nan ? 3 : 8;
      const uint8_t before = !nan && word[-1] == '-' ? word[-2] : word[-1];
      if (ends_atom(before) && std::memcmp(word, nan ? "NaN" : "Infinity", length) == 0 && ends_atom(word[length])) {
        std::memset(word, '1', length);
      }
    }
  }
}

// Checks the pending atom bytes. Unless `last`, it leaves a block or so for next time, because it looks ahead.
void scan_atoms(Scanner& scanner, bool last) {
  constexpr size_t kLookAhead = 16;
  ScanState& state = scanner.state;
  uint8_t* const begin = scanner.atoms + Scanner::kAtomHistory;
  const size_t pending = state.pending_atom_bytes;
  if (!last && pending < 64 + kLookAhead) return;
  if (last) std::memset(begin + pending, ' ', 64 + kLookAhead);
  const size_t size = (last ? pending + 63 : pending - kLookAhead) & ~size_t{63};
  if (unlikely(scanner.has(Flag::NonFinite))) disguise_non_finite(begin, begin + size);

  AtomCarries carry = state.atoms;
  uint64_t faults = 0;
  for (const uint8_t* p = begin; p != begin + size; p += 64) {
    const Block block(p);
    const uint64_t atom =
        ~block.where([](Wide v) SKIM_LAMBDA { return is_in(kSpaces, v) | is_operator(v) | equal(v, '"'); });
    const uint64_t start = atom & ~after(atom, carry.after_atom);
    const uint64_t literal_start = start & block.where([](Wide v) SKIM_LAMBDA { return is_in(kLiteralLetters[0], v); });
    uint64_t number = atom;
    if ((literal_start | carry.in_literal | carry.literal_end) != 0) {
      number &= ~check_literals(p, literal_start, atom, carry, faults);
    }
    faults |= check_numbers(block, number, start & number, carry);
  }
  state.atoms = carry;
  state.failed |= faults != 0;
  if (last) return;
  state.pending_atom_bytes = pending - size;
  std::memmove(begin - 2, begin + size - 2, 2 + 64 + kLookAhead);
}

}  // namespace
}  // namespace skim
