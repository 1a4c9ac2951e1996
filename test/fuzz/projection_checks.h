// Compares what a schema program has written with the reference's values.
#pragma once

#include <array>
#include <ctime>
#include <optional>

#include "schema_model.h"
#include "tape_checks.h"

namespace fuzz {

// The last member with the node's key.
inline const Value* member(const Value& object, const Node& field) {
  require(object.kind == '{', "what is no object is accepted for one");
  for (size_t i = object.keys.size(); i-- > 0;) {
    if (object.keys[i].string == field.key) return &object.items[i];
  }
  require(field.optional, "a missing field is accepted");
  return nullptr;
}

inline double number(const Value& value, bool integer) {
  require(value.kind == '0', "what is no number is accepted for one");
  require(!integer || (is_safe(value.number()) && !value.whole().empty()), "what is no safe integer is accepted");
  return value.number();
}

inline std::string ascii_of(const Value& value) {
  std::string text;
  for (const char16_t unit : value.string) text += unit > 0 && unit < 0x80 ? static_cast<char>(unit) : '?';
  return text;
}

// Whether the text has this form, in which `0` stands for any digit.
inline bool has_form(std::string_view text, std::string_view form) {
  const auto matches = [](char found, char wanted) {
    return wanted == '0' ? std::isdigit(found) != 0 : std::toupper(found) == wanted;
  };
  return std::equal(text.begin(), text.end(), form.begin(), form.end(), matches);
}

// The C library does the calendar. A field that it has to change was out of range.
inline std::optional<double> time_of(const Value& value) {
  std::string text = ascii_of(value);
  if (has_form(text, "0000-00-00")) text += "T00:00:00Z";
  if (text.size() < 20 || !has_form(text.substr(0, 19), "0000-00-00T00:00:00")) return {};
  const size_t zone = text[19] == '.' ? smaller(text.find_first_not_of("0123456789", 20), text.size()) : 19;
  const bool is_utc = has_form(text.substr(zone), "Z");
  if (zone == 20 || !(is_utc || has_form(text.substr(zone), "+00:00") || has_form(text.substr(zone), "-00:00")))
    return {};
  const auto digits = [&text](size_t at, size_t count) { return std::stoi(text.substr(at, count)); };
  const auto fields_of = [](const std::tm& time) {
    return std::array{time.tm_mon, time.tm_mday, time.tm_hour, time.tm_min, time.tm_sec};
  };
  std::tm time{};
  time.tm_year = digits(0, 4) - 1900;
  time.tm_mon = digits(5, 2) - 1;
  time.tm_mday = digits(8, 2);
  time.tm_hour = digits(11, 2);
  time.tm_min = digits(14, 2);
  time.tm_sec = digits(17, 2);
  const auto written = fields_of(time);
  auto seconds = static_cast<double>(timegm(&time));
  if (fields_of(time) != written || (!is_utc && (digits(zone + 1, 2) > 23 || digits(zone + 4, 2) > 59))) return {};
  if (!is_utc) seconds -= (text[zone] == '-' ? -60 : 60) * (60 * digits(zone + 1, 2) + digits(zone + 4, 2));
  return 1000 * seconds + (zone == 19 ? 0 : std::stoi((text.substr(20, zone - 20) + "00").substr(0, 3)));
}

// Returns the answer of the constant that the value is, or 0.
inline size_t answer_of(const Node& choice, const Value& value) {
  for (size_t place = 0; place < choice.constants.size(); place++) {
    if (is_constant(choice.constants[place], value)) return place + 1;
  }
  return 0;
}

class ProjectionChecker {
 public:
  explicit ProjectionChecker(const Case& test) : test_(test), tape_(test), workspace_(test.workspace) {}

  // Checks the value at `at`, and returns the cell after it.
  size_t check(const Node& node, const Value& value, size_t at) const {
    if (node.has(Trait::ReplacesNull) && value.kind == 'n') return constant(kColumnDefault & kMaxAux, at);
    const bool is_other = node.has(Trait::OrAny) && value.kind != (node.op == Op::Array ? '[' : '{');
    if (node.op == Op::Unknown || is_other || (node.has(Trait::Nullable) && value.kind == 'n'))
      return tape_.value(value, at);
    if (node.has(Trait::Quoted) && value.kind == '"') return check(node, unquoted(value), at);
    switch (node.op) {
      case Op::String:
      case Op::Boolean:
        require(node.op == Op::String ? value.kind == '"' : value.kind == 't' || value.kind == 'f', "a wrong type");
        return tape_.value(value, at);
      case Op::Number:
      case Op::Integer:
        require(same_double(tape_.number(at), number(value, node.op == Op::Integer)), "a number");
        return at + 1;
      case Op::BigInt:
        return tape_.bigint(value, at);
      case Op::Raw:
        require(tape_.tag(at) == Tag::Raw && tape_.text(at, workspace_.narrow) == value.text, "raw bytes");
        return at + 1;
      case Op::Object:
        return object(node, value, at);
      case Op::Array:
      case Op::Tuple:
      case Op::Record:
        return items(node, value, at);
      case Op::Choice:
        return constant(answer_of(node, value), at);
      case Op::Date:
        require(tape_.tag(at) == Tag::Custom && tape_.low(at) == 2 && time_of(value) == tape_.number(at + 1), "a date");
        return at + 2;
      case Op::Union:
        for (const Node& option : node.children) {
          if (is_chosen(option, value)) return check(option, value, at);
        }
        require(false, "a value that no option fits is accepted");
        return at;
      case Op::Tagged: {
        const Node& tag = node.children[0].children[0];
        // The whole value is never wrong, and which of two tags has decided on it does not matter.
        if (node.has(Trait::OrAny) && tape_.tag(at) != Tag::Custom) return tape_.value(value, at);
        const size_t answer = answer_of(tag, *member(value, tag));
        require(answer != 0, "an unknown tag is accepted");
        return check(node.children[answer], value, at);
      }
      case Op::Wrap:
        require(tape_.tag(at) == Tag::Custom && check(node.children[0], value, at + 1) == at + tape_.low(at), "a wrap");
        return at + tape_.low(at);
      case Op::Jump:
        if (!node.children.empty()) target_ = node.children.data();
        return check(*target_, value, at);
      default:
        return range(node, value, at);
    }
  }

 private:
  size_t constant(size_t answer, size_t at) const {
    require(answer != 0 && tape_.cell(at) == make_cell(Tag::Custom, answer, 1), "a constant");
    return at + 1;
  }

  // The number that a string holds, or else a value of no kind. It is valid until the next call.
  Value unquoted(const Value& string) const {
    quoted_text_ = ascii_of(string);
    const Reading reading = read(quoted_text_, test_.rules());
    return reading.valid && reading.root.kind == '0' && reading.root.text == quoted_text_ ? reading.root : Value{};
  }

  // Whether a union must stop at this option: at the first that takes a container's type, or that a scalar fits.
  bool is_chosen(const Node& node, const Value& value) const {
    if (value.kind == 0 || (types_of(node) & static_cast<uint32_t>(type_of(value))) == 0) return false;
    if (value.kind == '{' || value.kind == '[' || (value.kind == 'n' && node.has(Trait::Nullable))) return true;
    if (node.has(Trait::Quoted) && value.kind == '"') return is_chosen(node, unquoted(value));
    if (node.op == Op::Choice) return answer_of(node, value) != 0;
    if (node.op == Op::Date) return time_of(value).has_value();
    if (node.op == Op::Integer || node.op == Op::BigInt)
      return !value.whole().empty() && (node.op == Op::BigInt || is_safe(value.number()));
    if (node.op != Op::Union && node.op != Op::Wrap) return true;
    return std::any_of(node.children.begin(), node.children.end(),
                       [&](const Node& part) { return is_chosen(part, value); });
  }

  // Checks the members that a node does not name. Those that it keeps lie among the values from `at` on.
  void others(const Node& node, const Value& object, size_t at, size_t end) const {
    for (size_t i = 0; i < object.keys.size(); i++) {
      const auto is_named = [&](const Node& child) { return child.key == object.keys[i].string; };
      if (std::any_of(node.children.begin(), node.children.end(), is_named)) continue;
      require(!node.has(Trait::RefusesOthers), "an unknown field is accepted");
      if (!node.has(Trait::KeepsOthers)) continue;
      while (at < end && tape_.tag(at) != Tag::Narrow && tape_.tag(at) != Tag::Wide) at += tape_.low(at);
      require(at < end, "a member is not kept");
      at = tape_.value(object.items[i], tape_.value(object.keys[i], at));
    }
  }

  template <class Item>
  Item item(const Node& node, size_t row) const {
    const Region& column = workspace_.program.column(node.column);
    require((row + 1) * sizeof(Item) <= column.size(), "a column is too short");
    return load<Item>(column.begin + row * sizeof(Item));
  }

  void field(const Node& node, const Value* value, size_t at) const {
    if (value == nullptr) return require(tape_.cell(at) == make_cell(Constant::Absent), "a missing field");
    check(node, *value, tape_.tag(at) == Tag::Ref ? at + tape_.low(at) : at);
  }

  size_t object(const Node& node, const Value& value, size_t at) const {
    require(value.kind == '{' && tape_.tag(at) == Tag::Custom, "an object");
    size_t slot = at;
    for (const Node& child : node.children) field(child, member(value, child), ++slot);
    others(node, value, slot + 1, at + tape_.low(at));
    return at + tape_.low(at);
  }

  size_t items(const Node& node, const Value& value, size_t at) const {
    const bool record = node.op == Op::Record;
    require(value.kind == (record ? '{' : '[') && tape_.tag(at) == (record ? Tag::Map : Tag::Array), "a container");
    require(tape_.aux(at) == (record ? 0 : value.items.size()), "the length of an array");
    require(node.op != Op::Tuple || value.items.size() == node.children.size(), "the length of a tuple");
    size_t next = at + 1;
    for (size_t i = 0; i < value.items.size(); i++) {
      if (record) next = tape_.value(value.keys[i], next);
      next = check(node.children[node.op == Op::Tuple ? i : 0], value.items[i], next);
    }
    require(next == at + tape_.low(at), "the span of a container");
    return next;
  }

  size_t range(const Node& node, const Value& value, size_t at) const {
    require(value.kind == '[' && tape_.tag(at) == Tag::Custom, "an array in a column");
    auto row = static_cast<size_t>(tape_.number(at + 1));
    for (const Value& element : value.items) {
      if (node.op == Op::Columns) {
        column(node.children[0], &element, row);
      } else if (node.op == Op::Float64Array) {
        require(same_double(item<double>(node, row), number(element, false)), "a double");
      } else {
        require(same_double(item<float>(node, row), static_cast<float>(number(element, false))), "a float");
      }
      row++;
    }
    require(row == static_cast<size_t>(tape_.number(at + 2)), "the end of a range");
    return at + tape_.low(at);
  }

  void column(const Node& node, const Value* value, size_t row) const {
    if (node.op == Op::Row) {
      require(value->kind == '{', "what is no object is accepted for a row");
      for (const Node& child : node.children) column(child, member(*value, child), row);
      others(node, *value, 0, 0);
    } else if (node.op == Op::CellColumn) {
      field(node.children[0], value, item<uint32_t>(node, row));
    } else if (value != nullptr && value->kind == 'n' && node.has(Trait::Nullable)) {
      column(node, nullptr, row);
    } else if (value != nullptr && value->kind == '"' && node.has(Trait::Quoted)) {
      const Value inside = unquoted(*value);
      column(node, &inside, row);
    } else if (node.op == Op::BooleanColumn) {
      require("ft"[item<uint8_t>(node, row) & 1] == (value == nullptr ? 't' : value->kind), "a boolean in a column");
    } else if (value == nullptr) {
      require(item<uint64_t>(node, row) == kColumnDefault, "a default in a column");
    } else if (node.op == Op::BigIntColumn) {
      require(value->kind == '0' && std::to_string(item<int64_t>(node, row)) == value->whole(), "a bigint in a column");
    } else {
      require(same_double(item<double>(node, row), number(*value, node.op == Op::IntegerColumn)), "a number column");
    }
  }

  const Case& test_;
  const TapeChecker tape_;
  const Workspace& workspace_;
  // Where a jump without a child leads.
  mutable const Node* target_ = nullptr;
  mutable std::string quoted_text_;
};

}  // namespace fuzz
