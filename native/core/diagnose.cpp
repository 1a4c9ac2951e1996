#include "core/diagnose.h"

#include "core/characters.h"

namespace skim {
namespace {

// Each step returns false once it has recorded a fault.
class Diagnoser {
 public:
  Diagnoser(const Request& request, Region& stack)
      : request_(request), p_(request.input.data), end_(request.end()), stack_(stack) {}

  Fault run() {
    stack_.clear();
    skip_space();
    if (p_ == end_) {
      fail(Problem::Empty, Expected::Value);
    } else if (document() && !request_.has(Flag::FirstValue)) {
      skip_space();
      if (p_ != end_) fail(Problem::TrailingContent, Expected::End);
    }
    return {problem_, expected_, static_cast<size_t>(p_ - request_.input.data)};
  }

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
    p_ = start;
    return fail(readable ? Problem::UnexpectedToken : Problem::InvalidUtf8, expected);
  }

  bool document() {
    Expected expected = Expected::Value;
    for (;;) {
      skip_space();
      const int first = peek();
      if (first == '[' || first == '{') {
        if (stack_.size() >= request_.max_depth) return fail(Problem::Depth, expected);
        if (!stack_.push(static_cast<uint8_t>(first))) return fail(Problem::OutOfMemory, expected);
        p_++;
        skip_space();
        if (peek() != first + 2) {
          if (first == '{' && !key(Expected::KeyOrBrace)) return false;
          expected = first == '{' ? Expected::Value : Expected::ValueOrBracket;
          continue;
        }
      } else if (!scalar(expected)) {
        return false;
      }
      if (!leave_value()) return false;
      if (stack_.size() == 0) return true;
      expected = Expected::Value;
    }
  }

  // Closes the containers that end here, and stops before the next value.
  bool leave_value() {
    for (; stack_.size() != 0; stack_.cursor--) {
      const uint8_t opener = stack_.cursor[-1];
      skip_space();
      if (accept(',')) return opener == '[' || key(Expected::Key);
      if (!accept(opener + 2)) return unexpected(opener == '[' ? Expected::CommaOrBracket : Expected::CommaOrBrace);
    }
    return true;
  }

  bool key(Expected expected) {
    skip_space();
    if (peek() != '"') return unexpected(expected);
    if (!string()) return false;
    skip_space();
    return accept(':') || unexpected(Expected::Colon);
  }

  bool scalar(Expected expected) {
    const int first = peek();
    if (first == '"') return string();
    if (first == '-' || at_digit()) return number();
    if (first == 't') return literal("true");
    if (first == 'f') return literal("false");
    if (first == 'n') return literal("null");
    if (first == 'N' && request_.has(Flag::NonFinite)) return literal("NaN");
    if (first == 'I' && request_.has(Flag::NonFinite)) return literal("Infinity");
    return unexpected(expected);
  }

  bool at_atom_end() const { return p_ == end_ || ends_atom(*p_); }

  bool literal(const char* word) {
    for (; *word != 0; word++) {
      if (!accept(*word)) return unexpected(Expected::Literal);
    }
    return at_atom_end() || junk_after_atom();
  }

  // A caller that reads one value looks no further, so what clings to the value is reported here.
  bool junk_after_atom() {
    if (stack_.size() != 0) return true;
    return request_.has(Flag::FirstValue) ? unexpected(Expected::End) : true;
  }

  bool digits() {
    if (!at_digit()) return fail(Problem::InvalidNumber, Expected::Digit);
    while (at_digit()) p_++;
    return true;
  }

  bool number() {
    const uint8_t* const start = p_;
    if (accept('-') && peek() == 'I' && request_.has(Flag::NonFinite)) return literal("Infinity");
    const uint8_t* const first_digit = p_;
    if (!accept('0') && !digits()) return false;
    const uint8_t* const integer_end = p_;
    if (accept('.') && !digits()) return false;
    if (accept('e') || accept('E')) {
      if (!accept('+')) accept('-');
      if (!digits()) return false;
    }
    if (!at_atom_end()) {
      const int next = peek();
      const bool letter = (next | 0x20) >= 'a' && (next | 0x20) <= 'z';
      const bool clings = letter || at_digit() || next == '.' || next == '+' || next == '-' || next == '_';
      return clings ? fail(Problem::InvalidNumber, Expected::NumberEnd) : junk_after_atom();
    }
    if (request_.has(Flag::BigInts) && p_ == integer_end &&
        static_cast<size_t>(p_ - first_digit) > static_cast<size_t>(Limit::BigIntDigits)) {
      p_ = start;
      return fail(Problem::NumberTooLong, Expected::NumberEnd);
    }
    return true;
  }

  bool string() {
    for (p_++;;) {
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
  const uint8_t* const end_;
  Region& stack_;
  Problem problem_ = Problem::None;
  Expected expected_ = Expected::End;
};

}  // namespace

Fault diagnose(const Request& request, Region& stack) { return Diagnoser(request, stack).run(); }

}  // namespace skim
