// Compares the cells of a tape with the reference's values.
#pragma once

#include <cmath>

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
    if (tag(at) == Tag::Int || tag(at) == Tag::WholeFloat) return static_cast<int32_t>(low(at));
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
      const bool passes_for_integer = tag(at) != Tag::WholeFloat && std::trunc(wanted) == wanted;
      require(passes_for_integer == expected.is_integer(), "how a number is written");
      require(tag(at) != Tag::WholeFloat || !expected.whole().empty(), "a fraction that passes for whole");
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

  // The last key first. They come from the log, which is all that TypeScript sees of the table.
  std::vector<std::string_view> keys_of(size_t shape) const {
    const std::string_view log = view(workspace_.shapes.log());
    for (size_t at = ends_.back(); ends_.size() <= shape; ends_.push_back(at)) {
      require(at < log.size(), "a shape that is not in the log");
      at += 4U + load<uint16_t>(&log[at + 2]);
    }
    std::vector<std::string_view> keys;
    for (size_t id = shape; id != 0; id = load<uint16_t>(&log[ends_[id - 1]])) {
      keys.push_back(log.substr(ends_[id - 1] + 4, ends_[id] - ends_[id - 1] - 4));
    }
    return keys;
  }

  size_t object(const Value& expected, size_t at) const {
    require(tag(at) == Tag::Shaped || tag(at) == Tag::Map, "the tag of an object");
    const std::vector<std::string_view> keys = keys_of(aux(at));
    const size_t shaped = keys.size();
    require(tag(at) == Tag::Map ? shaped <= expected.keys.size() : shaped == expected.keys.size(), "a shape's size");
    for (size_t i = 0; i < shaped; i++) require(keys[shaped - 1 - i] == expected.keys[i].text.substr(1), "a key");
    size_t next = at + 1;
    for (size_t i = 0; i < expected.items.size(); i++) {
      if (i >= shaped) next = value(expected.keys[i], next);
      next = value(expected.items[i], next);
    }
    require(next == at + low(at), "the span of an object");
    return next;
  }

  const Case& test_;
  const Workspace& workspace_;
  // Where each shape ends in the log.
  mutable std::vector<size_t> ends_{0};
};

}  // namespace fuzz
