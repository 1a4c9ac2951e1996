// Compares what a schema program has written with the reference's values.
#pragma once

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

class ProjectionChecker {
 public:
  explicit ProjectionChecker(const Case& test) : tape_(test), workspace_(test.workspace) {}

  // Checks the value at `at`, and returns the cell after it.
  size_t check(const Node& node, const Value& value, size_t at) const {
    if (node.op == Op::Unknown || (node.nullable && value.kind == 'n')) return tape_.value(value, at);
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
      default:
        return range(node, value, at);
    }
  }

 private:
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
    } else if (node.op == Op::CellColumn) {
      field(node.children[0], value, item<uint32_t>(node, row));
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

  const TapeChecker tape_;
  const Workspace& workspace_;
};

}  // namespace fuzz
