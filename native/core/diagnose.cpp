#include "core/diagnose.h"

#include "core/characters.h"

namespace skim {
namespace {

// Each step returns false once it has recorded a fault. Between tokens, and at `mark_` within a long one, all its
// state is in the `Progress` and the stack.
class Diagnoser {
 public:
  Diagnoser(const Request& request, Region& stack, Progress progress, bool ends)
      : request_(request),
        p_(request.input.data),
        mark_(p_),
        end_(request.end()),
        stack_(stack),
        next_(progress.next),
        inside_(progress.inside),
        ends_(ends) {}

  Fault document() {
    skip_space();
    if (p_ == end_) {
      fail(Problem::Empty, Expected::Value);
    } else if (tokens(0) && !request_.has(Flag::FirstValue)) {
      skip_space();
      if (p_ != end_) fail(Problem::TrailingContent, Expected::End);
    }
    return fault();
  }

  // Reads tokens until one leaves no more than `floor` containers open.
  bool tokens(size_t floor) {
    do {
      if (!(inside_ == Inside::Nothing ? token() : rest_of_token())) return false;
      inside_ = Inside::Nothing;
    } while (stack_.size() > floor);
    mark_ = p_;
    return true;
  }

  Fault fault() const { return {problem_, expected_, static_cast<size_t>(p_ - request_.input.data)}; }
  Progress progress() const { return {next_, inside_, static_cast<size_t>(mark_ - request_.input.data)}; }

 private:
  int peek() const { return p_ < end_ ? *p_ : -1; }
  bool at_digit() const { return p_ < end_ && is_digit(*p_); }

  bool accept(int byte) {
    if (peek() != byte) return false;
    p_++;
    return true;
  }

  void skip_space() {
    while (p_ < end_ && is_space(*p_)) p_++;
  }

  bool fail(Problem problem, Expected expected) {
    problem_ = p_ == end_ && problem != Problem::Empty ? Problem::Truncated : problem;
    expected_ = expected;
    return false;
  }

  bool unexpected(Expected expected) {
    const uint8_t* const start = p_;
    const bool readable = peek() < 0x80 || multibyte();
    if (readable || ends_ || p_ != end_) p_ = start;
    return fail(readable ? Problem::UnexpectedToken : Problem::InvalidUtf8, expected);
  }

  bool token() {
    skip_space();
    mark_ = p_;
    switch (next_) {
      case Expected::ValueOrBracket:
        return accept(']') ? close() : value();
      case Expected::Value:
        return value();
      case Expected::KeyOrBrace:
        return accept('}') ? close() : key();
      case Expected::Key:
        return key();
      case Expected::Colon:
        return accept(':') ? expect(Expected::Value) : unexpected(next_);
      case Expected::CommaOrBracket:
        return accept(',') ? expect(Expected::Value) : accept(']') ? close() : unexpected(next_);
      case Expected::CommaOrBrace:
        return accept(',') ? expect(Expected::Key) : accept('}') ? close() : unexpected(next_);
      default:
        return fail(Problem::TrailingContent, Expected::End);
    }
  }

  bool rest_of_token() {
    if (inside_ == Inside::Key) return string() && expect(Expected::Colon);
    return (inside_ == Inside::String ? string() : rest_of_number()) && leave_value();
  }

  bool expect(Expected next) {
    next_ = next;
    return true;
  }

  bool value() {
    const int first = peek();
    if (first != '[' && first != '{') return scalar(next_) && leave_value();
    if (stack_.size() >= request_.max_depth) return fail(Problem::Depth, next_);
    if (!stack_.push(static_cast<uint8_t>(first))) return fail(Problem::OutOfMemory, next_);
    p_++;
    return expect(first == '[' ? Expected::ValueOrBracket : Expected::KeyOrBrace);
  }

  bool leave_value() {
    if (stack_.size() == 0) return expect(Expected::End);
    return expect(stack_.cursor[-1] == '[' ? Expected::CommaOrBracket : Expected::CommaOrBrace);
  }

  bool close() {
    // The caller may have passed a `Progress` that does not match the stack, so the stack may be empty.
    if (stack_.size() != 0) stack_.cursor--;
    return leave_value();
  }

  bool key() {
    if (!accept('"')) return unexpected(next_);
    inside_ = Inside::Key;
    return rest_of_token();
  }

  bool scalar(Expected expected) {
    const int first = peek();
    if (accept('"')) {
      inside_ = Inside::String;
      return string();
    }
    if (first == '-' || at_digit()) return number();
    if (first == 't') return literal("true");
    if (first == 'f') return literal("false");
    if (first == 'n') return literal("null");
    if (first == 'N' && request_.has(Flag::NonFinite)) return literal("NaN");
    if (first == 'I' && request_.has(Flag::NonFinite)) return literal("Infinity");
    return unexpected(expected);
  }

  bool at_atom_end() const { return p_ == end_ ? ends_ : ends_atom(*p_); }

  bool literal(const char* word) {
    for (; *word != 0; word++) {
      if (!accept(*word)) return unexpected(Expected::Literal);
    }
    return at_atom_end() || junk_after_atom();
  }

  // A caller that reads one value looks no further, so stray bytes directly after a number or literal are reported
  // here.
  bool junk_after_atom() {
    if (p_ == end_) return fail(Problem::Truncated, Expected::NumberEnd);
    if (stack_.size() != 0) return true;
    return request_.has(Flag::FirstValue) ? unexpected(Expected::End) : true;
  }

  // The mark stays on the last digit, so that the same rule can take up the run again.
  bool digits(Inside part) {
    if (!at_digit()) return fail(Problem::InvalidNumber, Expected::Digit);
    while (at_digit()) p_++;
    inside_ = part;
    mark_ = p_ - 1;
    return true;
  }

  bool number() {
    const uint8_t* const start = p_;
    if (accept('-') && peek() == 'I' && request_.has(Flag::NonFinite)) return literal("Infinity");
    const uint8_t* const first_digit = p_;
    if (!accept('0') && !digits(Inside::Integer)) return false;
    const uint8_t* const integer_end = p_;
    if (!end_of_number()) return false;
    if (request_.has(Flag::BigInts) && p_ == integer_end && at_atom_end() &&
        static_cast<size_t>(p_ - first_digit) > static_cast<size_t>(Limit::BigIntDigits)) {
      p_ = start;
      return fail(Problem::NumberTooLong, Expected::NumberEnd);
    }
    return true;
  }

  bool rest_of_number() { return digits(inside_) && end_of_number(); }

  // Checks what follows the digits that were just read.
  bool end_of_number() {
    if (inside_ < Inside::Fraction && accept('.') && !digits(Inside::Fraction)) return false;
    if (inside_ < Inside::Exponent && (accept('e') || accept('E'))) {
      if (!accept('+')) accept('-');
      if (!digits(Inside::Exponent)) return false;
    }
    if (at_atom_end()) return true;
    const int next = peek();
    const bool letter = (next | 0x20) >= 'a' && (next | 0x20) <= 'z';
    const bool clings = letter || at_digit() || next == '.' || next == '+' || next == '-' || next == '_';
    return clings ? fail(Problem::InvalidNumber, Expected::NumberEnd) : junk_after_atom();
  }

  // Skips eight bytes at a time, while none is a quote, a backslash, a control character or beyond ASCII.
  void skip_plain_text() {
    constexpr uint64_t kOnes = 0x0101010101010101;
    for (; end_ - p_ >= 8; p_ += 8) {
      const auto word = load<uint64_t>(p_);
      const uint64_t borrows = ((word ^ kOnes * '"') - kOnes) | ((word ^ kOnes * '\\') - kOnes) | (word - kOnes * ' ');
      const uint64_t special = (borrows | word) & kOnes * 0x80;
      if (special != 0) {
        p_ += lowest_bit(special) / 8;
        return;
      }
    }
  }

  // Reads a string, beginning just after its opening quote.
  bool string() {
    for (;;) {
      skip_plain_text();
      mark_ = p_;
      const int byte = peek();
      if (byte < 0x20) return fail(Problem::InvalidString, Expected::Character);
      if (byte >= 0x80) {
        if (!multibyte()) return fail(Problem::InvalidUtf8, Expected::Character);
        continue;
      }
      p_++;
      if (byte == '"') return true;
      if (byte == '\\' && !escape()) return false;
    }
  }

  bool escape() {
    if (accept('u')) {
      for (int i = 0; i < 4; i++, p_++) {
        if (p_ == end_ || kCharacters.hex[*p_] < 0) return fail(Problem::InvalidString, Expected::HexDigit);
      }
      return true;
    }
    if (p_ == end_ || kCharacters.unescaped[*p_] == 0) return fail(Problem::InvalidString, Expected::Escape);
    p_++;
    return true;
  }

  // Steps over one sequence, by table 3-7 of the Unicode standard. A bad one leaves the position at its first
  // byte, and one that is cut off leaves it at the end.
  bool multibyte() {
    const uint8_t lead = *p_;
    if (lead < 0xC2 || lead > 0xF4) return false;
    const ptrdiff_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint8_t least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    uint8_t most = lead == 0xED && !request_.has(Flag::TrustUtf8) ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (ptrdiff_t i = 1; i < length; i++) {
      if (i == end_ - p_) {
        p_ = end_;
        return false;
      }
      if (p_[i] < least || p_[i] > most) return false;
      least = 0x80;
      most = 0xBF;
    }
    p_ += length;
    return true;
  }

  const Request& request_;
  const uint8_t* p_;
  const uint8_t* mark_;
  const uint8_t* const end_;
  Region& stack_;
  Expected next_;
  Inside inside_;
  const bool ends_;
  Problem problem_ = Problem::None;
  Expected expected_ = Expected::End;
};

}  // namespace

Fault diagnose(const Request& request, Region& stack) {
  stack.clear();
  return Diagnoser(request, stack, {}, true).document();
}

Fault follow(const Request& request, Region& stack, Progress& progress, size_t floor, bool ends) {
  Diagnoser diagnoser(request, stack, progress, ends);
  diagnoser.tokens(floor);
  progress = diagnoser.progress();
  return diagnoser.fault();
}

}  // namespace skim
