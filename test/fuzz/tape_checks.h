// Compares the cells of a tape with the reference's values.
#pragma once

#include <cmath>
#include <map>

#include "case.h"

namespace fuzz {

inline bool same_double(double a, double b) {
  return load<uint64_t>(&a) == load<uint64_t>(&b) || (std::isnan(a) && std::isnan(b));
}

inline bool is_safe(double number) { return std::fabs(number) < 0x1p53; }

class TapeChecker {
 public:
  explicit TapeChecker(const Case& test) : test_(test), workspace_(test.workspace) {}

  size_t size() const { return workspace_.main.size() / sizeof(Cell); }

  Cell cell(size_t at) const {
    require(at < size(), "a cell past the end of the tape");
    return load<Cell>(workspace_.main.begin + at * sizeof(Cell));
  }

  Tag tag(size_t at) const { return static_cast<Tag>(cell(at) >> 48); }
  size_t aux(size_t at) const { return cell(at) >> 32 & kMaxAux; }
  size_t low(size_t at) const { return static_cast<uint32_t>(cell(at)); }

  std::string_view text(size_t at, const Region& region, size_t width = 1) const {
    size_t start = low(at) * width;
    size_t length = aux(at) * width;
    if (aux(at) == kMaxAux) {
      require(start + 4 <= region.size(), "the length of a long text");
      length = load<uint32_t>(region.begin + start) * width;
      start -= length;
    }
    require(start <= region.size() && length <= region.size() - start, "text past the end of its output");
    return view(region).substr(start, length);
  }

  std::u16string string(size_t at) const {
    if (tag(at) == Tag::Shared) return shared_string(at);
    const bool wide = tag(at) == Tag::Wide;
    require(wide || tag(at) == Tag::Narrow, "the tag of a string");
    const std::string_view bytes = wide ? text(at, workspace_.wide, 2) : text(at, workspace_.narrow);
    std::u16string units;
    for (size_t i = 0; i < bytes.size(); i += wide ? 2 : 1) {
      units += wide ? load<char16_t>(&bytes[i]) : load<uint8_t>(&bytes[i]);
    }
    return units;
  }

  double number(size_t at) const {
    if (tag(at) == Tag::Int) return static_cast<int32_t>(low(at));
    if (cell(at) == make_cell(Constant::NaN)) return NAN;
    const Cell bits = cell(at);
    require(!std::isnan(load<double>(&bits)), "the tag of a number");
    return load<double>(&bits);
  }

  // Each of these checks the value at `at`, and returns the cell after it.
  size_t bigint(const Value& expected, size_t at) const {
    const bool small = tag(at) == Tag::Int64;
    require(small || tag(at) == Tag::BigText, "the tag of a bigint");
    const std::string digits =
        small ? std::to_string(static_cast<int64_t>(cell(at + 1))) : std::string(text(at, workspace_.narrow));
    require(expected.kind == '0' && digits == expected.whole(), "the digits of a bigint");
    return at + (small ? 2 : 1);
  }

  size_t value(const Value& expected, size_t at) const {
    if (expected.kind == '[') return array(expected, at);
    if (expected.kind == '{') return object(expected, at);
    if (expected.kind == '0') return any_number(expected, at);
    if (expected.kind == '"') {
      require(string(at) == expected.string, "a string");
    } else {
      const Constant truth = expected.kind == 't' ? Constant::True : Constant::False;
      require(cell(at) == make_cell(expected.kind == 'n' ? Constant::Null : truth), "a literal");
    }
    return at + 1;
  }

 private:
  size_t any_number(const Value& expected, size_t at) const {
    const Request& request = test_.request;
    const bool exact = request.has(Flag::ExactNumbers);
    if (tag(at) == Tag::NumberText) {
      require(exact || request.has(Flag::NumberText), "a number as text");
      require(text(at, workspace_.narrow) == expected.text, "the text of a number");
      return at + 1;
    }
    const double wanted = expected.number();
    const bool big = expected.is_integer() && !is_safe(wanted);
    require(!request.has(Flag::NumberText) && !(exact && big), "a number without its text");
    if (big && request.has(Flag::BigInts)) return bigint(expected, at);
    require(same_double(number(at), wanted), "a number");
    if (exact) {
      const bool is_whole_float = tag(at) == Tag::Int && aux(at) == 1;
      const bool passes_for_integer = !is_whole_float && std::trunc(wanted) == wanted;
      require(passes_for_integer == expected.is_integer(), "how a number is written");
      require(!is_whole_float || !expected.whole().empty(), "a fraction that passes for whole");
    }
    return at + 1;
  }

  size_t array(const Value& expected, size_t at) const {
    const bool numbers = tag(at) == Tag::Numbers;
    require((numbers || tag(at) == Tag::Array) && aux(at) == smaller(expected.items.size(), kMaxAux), "an array");
    size_t next = at + 1;
    for (const Value& item : expected.items) {
      require(!numbers || static_cast<int16_t>(tag(next)) <= static_cast<int16_t>(Tag::Int),
              "an element of an array of numbers");
      next = value(item, next);
    }
    require(next == at + low(at), "the span of an array");
    return next;
  }

  // JavaScript makes the string of the first cell with a number, and uses it for all the others.
  std::u16string shared_string(size_t at) const {
    constexpr auto kLengthBits = static_cast<size_t>(Limit::SharedLengthBits);
    const size_t start = low(at) >> kLengthBits;
    const size_t length = low(at) & low_bits(kLengthBits);
    require(test_.request.has(Flag::ShareText) && start + length <= workspace_.narrow.size(), "a shared string");
    std::u16string units;
    for (size_t i = 0; i < length; i++) units += workspace_.narrow.begin[start + i];
    require(shared_.emplace(aux(at), units).first->second == units, "the number of a shared string");
    return units;
  }

  size_t shaped_object(const Value& expected, size_t at) const {
    const Span entries = workspace_.shapes.entries_in_tape(aux(at));
    KeyEntry entry{entries.data};
    size_t next = at + 1;
    for (size_t i = 0; i < expected.items.size(); i++, entry = entry.next()) {
      require(entry.at < entries.data + entries.size, "a shape with too few keys");
      const std::string_view key(reinterpret_cast<const char*>(entry.text()), entry.last() + 1);
      require(key == expected.keys[i].text.substr(1), "a key");
      next = value(expected.items[i], next);
    }
    require(entry.at == entries.data + entries.size, "a shape with too many keys");
    return next;
  }

  size_t map(const Value& expected, size_t at) const {
    const size_t listed = aux(at);
    require(listed <= expected.keys.size(), "the listed keys of a map");
    size_t next = at + 1;
    for (size_t i = 0; i < listed; i++) next = value(expected.items[i], next);
    for (size_t i = 0; i < expected.keys.size(); i++) {
      next = value(expected.keys[i], next);
      if (i >= listed) next = value(expected.items[i], next);
    }
    return next;
  }

  size_t object(const Value& expected, size_t at) const {
    require(tag(at) == Tag::Shaped || tag(at) == Tag::Map, "the tag of an object");
    const size_t next = tag(at) == Tag::Map ? map(expected, at) : shaped_object(expected, at);
    require(next == at + low(at), "the span of an object");
    return next;
  }

  const Case& test_;
  const Workspace& workspace_;
  mutable std::map<size_t, std::u16string> shared_;
};

}  // namespace fuzz
