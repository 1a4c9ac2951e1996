#include "reference.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace fuzz {
namespace {

bool is_one_of(char byte, std::string_view bytes) { return std::find(bytes.begin(), bytes.end(), byte) != bytes.end(); }

// Reads one character, or returns -1.
int32_t read_point(std::string_view text, size_t& at, bool wtf8) {
  const auto lead = static_cast<uint8_t>(text[at++]);
  if (lead < 0x80) return lead;
  if (lead < 0xC0 || lead >= 0xF8) return -1;
  const int tails = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  int32_t point = lead & (0x3F >> tails);
  for (int i = 0; i < tails; i++) {
    if (at == text.size() || (text[at] & 0xC0) != 0x80) return -1;
    point = point << 6 | (text[at++] & 0x3F);
  }
  constexpr int32_t kLeast[] = {0, 0x80, 0x800, 0x10000};
  const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
  return point < kLeast[tails] || point > 0x10FFFF || (surrogate && !wtf8) ? -1 : point;
}

class Reader {
 public:
  Reader(std::string_view text, Rules rules) : text_(text), rules_(rules) {}

  Reading run() {
    if (value(reading_.root, 0)) {
      reading_.first_end = at_;
      skip_space();
      reading_.valid = at_ == text_.size();
    }
    return std::move(reading_);
  }

 private:
  bool accept_any(std::string_view bytes) {
    const bool found = at_ < text_.size() && is_one_of(text_[at_], bytes);
    if (found) at_++;
    return found;
  }

  bool accept_word(std::string_view word) {
    if (text_.size() - at_ < word.size() || !std::equal(word.begin(), word.end(), text_.begin() + at_)) return false;
    at_ += word.size();
    return true;
  }

  void skip_space() {
    while (accept_any(" \t\r\n")) {
    }
  }

  void keep_token(size_t start) {
    reading_.tokens.push_back(start);
    reading_.minified += text_.substr(start, at_ - start);
  }

  bool punctuation(char byte) {
    skip_space();
    if (!accept_any({&byte, 1})) return false;
    keep_token(at_ - 1);
    return true;
  }

  bool value(Value& out, size_t depth) {
    skip_space();
    const size_t start = at_;
    bool valid = false;
    if (punctuation('[') || punctuation('{')) {
      out.kind = text_[start];
      valid = depth < rules_.max_depth && container(out, depth);
    } else {
      valid = scalar(out);
      keep_token(start);
    }
    out.text = text_.substr(start, at_ - start);
    return valid;
  }

  bool container(Value& out, size_t depth) {
    const char closer = out.kind == '[' ? ']' : '}';
    if (punctuation(closer)) return true;
    do {
      if (out.kind == '{') {
        Value key;
        if (!value(key, depth + 1) || key.kind != '"' || !punctuation(':')) return false;
        out.keys.push_back(std::move(key));
      }
      if (!value(out.items.emplace_back(), depth + 1)) return false;
    } while (punctuation(','));
    return punctuation(closer);
  }

  bool scalar(Value& out) {
    for (const std::string_view word : {"true", "false", "null"}) {
      out.kind = word[0];
      if (accept_word(word)) return true;
    }
    out.kind = accept_any("\"") ? '"' : '0';
    return out.kind == '"' ? string(out.string) : number();
  }

  bool digits() {
    const size_t start = at_;
    while (accept_any("0123456789")) {
    }
    return at_ != start;
  }

  bool number() {
    if (rules_.non_finite && (accept_word("NaN") || accept_word("Infinity") || accept_word("-Infinity"))) return true;
    accept_any("-");
    if (!accept_any("0") && !digits()) return false;
    if (accept_any(".") && !digits()) return false;
    if (!accept_any("eE")) return true;
    accept_any("+-");
    return digits();
  }

  int32_t escape() {
    constexpr std::string_view kLetters = "\"\\/bfnrt";
    if (accept_any(kLetters)) return "\"\\/\b\f\n\r\t"[kLetters.find(text_[at_ - 1])];
    if (!accept_any("u")) return -1;
    for (int i = 0; i < 4; i++) {
      if (!accept_any("0123456789abcdefABCDEF")) return -1;
    }
    return std::stoi(std::string(text_.substr(at_ - 4, 4)), nullptr, 16);
  }

  bool string(std::u16string& out) {
    while (at_ < text_.size()) {
      int32_t point = read_point(text_, at_, rules_.wtf8);
      if (point == '"') return true;
      if (point < 0x20) return false;
      if (point == '\\') point = escape();
      if (point < 0) return false;
      if (point > 0xFFFF) {
        out += static_cast<char16_t>(0xD800 + ((point - 0x10000) >> 10));
        point = 0xDC00 + (point & 0x3FF);
      }
      out += static_cast<char16_t>(point);
    }
    return false;
  }

  const std::string_view text_;
  const Rules rules_;
  size_t at_ = 0;
  Reading reading_;
};

}  // namespace

double Value::number() const { return std::strtod(std::string(text).c_str(), nullptr); }

bool Value::is_integer() const { return text.find_first_of(".eENI") == std::string_view::npos; }

std::string Value::whole() const {
  if (text.find_first_of("NI") != std::string_view::npos) return "";
  const size_t mark = std::min(text.find_first_of("eE"), text.size());
  double zeros = mark == text.size() ? 0 : std::strtod(std::string(text.substr(mark + 1)).c_str(), nullptr);
  std::string digits;
  bool in_fraction = false;
  for (const char byte : text.substr(0, mark)) {
    if (in_fraction) zeros--;
    in_fraction |= byte == '.';
    if (byte > '0' || (byte == '0' && !digits.empty())) digits += byte;
  }
  if (digits.empty()) return "0";
  for (; digits.back() == '0'; digits.pop_back()) zeros++;
  if (zeros < 0 || zeros + static_cast<double>(digits.size()) > 10000) return "";
  return (text[0] == '-' ? "-" : "") + digits + std::string(static_cast<size_t>(zeros), '0');
}

Reading read(std::string_view text, Rules rules) { return Reader(text, rules).run(); }

bool is_utf8(std::string_view text, bool wtf8) {
  for (size_t at = 0; at < text.size();) {
    if (read_point(text, at, wtf8) < 0) return false;
  }
  return true;
}

}  // namespace fuzz
