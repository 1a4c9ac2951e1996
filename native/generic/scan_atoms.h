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

// Makes the table that gives the letter at `place` in `true`, `false` or `null`, from the low four bits of the word's
// first letter.
consteval NibbleTable literal_letters(size_t place) {
  uint8_t row[16] = {1};
  for (const char* word : (const char* const[]){"true", "fals", "null"}) row[word[0] & 15] = word[place];
  return row;
}

constexpr NibbleTable kLiteralLetters[] = {literal_letters(0), literal_letters(1), literal_letters(2),
                                           literal_letters(3)};

struct AtomMasks {
  MaskRow present, atom, digit, zero, minus, dot;
  // `literal` is where `true`, `false` or `null` is spelt.
  MaskRow exponent_mark, plus, literal, letter_f;
};

template <class Group>
SKIM_INLINE void classify_atoms(const uint8_t* p, size_t blocks, AtomMasks& masks) {
  clear_last_group<Group>(blocks, masks.present, masks.atom, masks.digit, masks.zero, masks.minus, masks.dot,
                          masks.exponent_mark, masks.plus, masks.literal, masks.letter_f);
  for (size_t i = 0; i < blocks; i++, p += 64) {
    const Block block(p);
    masks.present[i] = ~uint64_t{0};
    masks.atom[i] = ~block.where([](Wide v) SKIM_LAMBDA { return is_in(kSpaces, v) | is_operator(v) | equal(v, '"'); });
    masks.digit[i] = block.is_between('0', '9');
    masks.zero[i] = block.is('0');
    masks.minus[i] = block.is('-');
    masks.dot[i] = block.is('.');
    masks.exponent_mark[i] = masks.plus[i] = masks.literal[i] = masks.letter_f[i] = 0;
    if ((masks.atom[i] & ~(masks.digit[i] | masks.minus[i] | masks.dot[i])) == 0) continue;
    masks.exponent_mark[i] = block.is_folded('e');
    masks.plus[i] = block.is('+');
    masks.letter_f[i] = block.is('f');
    const uint64_t spelt = block.where(
        [](Wide first, Wide second, Wide third, Wide fourth) SKIM_LAMBDA {
          return is_in(kLiteralLetters[0], first) & equal(look_up(kLiteralLetters[1], first), second) &
                 equal(look_up(kLiteralLetters[2], first), third) & equal(look_up(kLiteralLetters[3], first), fourth);
        },
        Block(p + 1), Block(p + 2), Block(p + 3));
    masks.literal[i] = spelt & (~masks.letter_f[i] | Block(p + 4).is('e'));
  }
}

// An atom that is not a literal, letter for letter, must be a number.
template <class Group>
SKIM_INLINE bool check_atoms(const uint8_t* p, size_t size, AtomCarries& carry) {
  const size_t blocks = count_blocks<Group>(size);
  AtomMasks masks;
  classify_atoms<Group>(p, blocks, masks);
  Trail<Group> atoms(carry.atom);
  Trail<Group> literal_starts(carry.literal_start);
  Trail<Group> false_starts(carry.false_start);
  Trail<Group> leading_minuses(carry.leading_minus);
  Trail<Group> leading_zeros(carry.leading_zero);
  Trail<Group> integers(carry.integer);
  Trail<Group> exponent_marks(carry.exponent_mark);
  Trail<Group> exponents(carry.exponent);
  Trail<Group> digit_leads(carry.needs_digit);
  Group all_faults{};
  for (size_t i = 0; i < blocks; i += kGroupSize<Group>) {
    const Group atom = masks.atom.from<Group>(i);
    const Group start = atom & ~atoms.after(atom);

    const Group word = start & masks.literal.from<Group>(i);
    const Group five = word & masks.letter_f.from<Group>(i);
    const Group earlier_word = literal_starts.pass(word);
    const Group earlier_five = false_starts.pass(five);
    const auto after_word = [&](int places) SKIM_LAMBDA { return word << places | earlier_word >> (64 - places); };
    const Group fifth = five << 4 | earlier_five >> 60;
    const Group number = atom & ~(word | after_word(1) | after_word(2) | after_word(3) | fifth);
    Group faults = number & (after_word(4) | five << 5 | earlier_five >> 59);

    const Group digit = masks.digit.from<Group>(i);
    const Group minus = masks.minus.from<Group>(i);
    const Group dot = masks.dot.from<Group>(i);
    const Group integer_start = (start & number & ~minus) | leading_minuses.after(start & minus);
    const Group integer_end = integers.add_through(integer_start, digit) & ~digit;
    faults |= (integer_start & ~digit) | (leading_zeros.after(integer_start & masks.zero.from<Group>(i)) & digit) |
              (dot & ~integer_end);

    const Group rest = number & ~(digit | dot | (start & minus));
    const Group mark = rest & masks.exponent_mark.from<Group>(i);
    const Group exponent_start = exponent_marks.after(mark);
    const Group sign = exponent_start & (minus | masks.plus.from<Group>(i));
    const Group exponent_end = exponents.add_through(exponent_start, digit | sign) & ~(digit | sign);
    faults |= (rest & ~(mark | sign)) | (exponent_start & ~(digit | sign)) | (exponent_end & number) |
              (digit_leads.after(dot | sign) & ~digit);
    all_faults |= faults & masks.present.from<Group>(i);
  }
  carry = {atoms.end(size),           literal_starts.end(size), false_starts.end(size),
           leading_minuses.end(size), leading_zeros.end(size),  integers.end(size),
           exponent_marks.end(size),  exponents.end(size),      digit_leads.end(size)};
  return !any_set(all_faults);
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
  if (pending < (last ? 1 : 64 + kLookAhead)) return;
  if (last) std::memset(begin + pending, ' ', 64 + kLookAhead);
  const size_t size = (last ? pending + 63 : pending - kLookAhead) & ~size_t{63};
  if (unlikely(scanner.has(Flag::NonFinite))) disguise_non_finite(begin, begin + size);

  const bool is_sound =
      size == 64 ? check_atoms<uint64_t>(begin, size, state.atoms) : check_atoms<Masks>(begin, size, state.atoms);
  state.failed |= !is_sound;
  if (last) return;
  state.pending_atom_bytes = pending - size;
  std::memmove(begin - 2, begin + size - 2, 2 + 64 + kLookAhead);
}

}  // namespace
}  // namespace skim
