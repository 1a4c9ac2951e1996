// Schemas that are made from a document, so that they mostly fit it, and their programs.
#pragma once

#include <algorithm>

#include "case.h"

namespace fuzz {

struct Node {
  Op op = Op::Unknown;
  uint32_t traits = 0;
  bool optional = false;
  std::u16string key;
  std::vector<Node> children;
  uint32_t column = 0;
  // For an `Op::Choice`. The answer of each is one more than its place.
  std::vector<Value> constants;

  bool has(Trait trait) const { return (traits & static_cast<uint32_t>(trait)) != 0; }
  void add(Trait trait) { traits |= static_cast<uint32_t>(trait); }
};

inline Types type_of(const Value& value) {
  const std::string_view kinds = "nt0\"[{";
  return static_cast<Types>(1 << smaller<size_t>(kinds.find(value.kind == 'f' ? 't' : value.kind), 5));
}

// The `Types` of which a node takes some values. An `Op::Jump` is always to a union that takes all.
inline uint32_t types_of(const Node& node) {
  const auto bit = [](Types type) { return static_cast<uint32_t>(type); };
  uint32_t types = node.has(Trait::Nullable) ? bit(Types::Null) : 0;
  if (node.has(Trait::Quoted) || node.op == Op::String || node.op == Op::Date) types |= bit(Types::String);
  if (is_one_of(node.op, Op::Number, Op::Integer, Op::BigInt)) types |= bit(Types::Number);
  if (node.op == Op::Boolean) types |= bit(Types::Boolean);
  if (node.op == Op::Object || node.op == Op::Record || node.op == Op::Tagged) types |= bit(Types::Object);
  if (is_one_of(node.op, Op::Array, Op::Tuple, Op::Float64Array, Op::Float32Array, Op::Columns))
    types |= bit(Types::Array);
  if (node.op == Op::Unknown || node.op == Op::Raw || node.op == Op::Jump || node.has(Trait::OrAny))
    types = bit(Types::All);
  for (const Value& constant : node.constants) types |= bit(type_of(constant));
  if (node.op != Op::Union && node.op != Op::Wrap) return types;
  for (const Node& child : node.children) types |= types_of(child);
  return types;
}

inline bool is_constant(const Value& constant, const Value& value) {
  if (constant.kind != value.kind) return false;
  return value.kind == '0' ? constant.number() == value.number() : constant.string == value.string;
}

// What every missing field of a typed column is given, and every `null` that is replaced. Its low byte is a boolean.
constexpr uint64_t kColumnDefault = 0x4045000000000001;

class SchemaMaker {
 public:
  explicit SchemaMaker(Case& test) : test_(test) {}

  Node make(const Value& value, size_t depth = 0) {
    if (depth > 20 || seldom()) return leaf({Op::Unknown, Op::Raw});
    Node node = test_.choose(5) == 0 ? composite(value, depth + 1) : by_kind(value, depth + 1);
    if (test_.choose(value.kind == 'n' ? 1 : 4) == 0) node.add(Trait::Nullable);
    if (node.has(Trait::Nullable) && seldom()) node.add(Trait::ReplacesNull);
    if ((node.op == Op::Object || node.op == Op::Array || node.op == Op::Record || node.op == Op::Tagged) && seldom())
      node.add(Trait::OrAny);
    return node;
  }

  uint32_t columns = 0;

 private:
  bool seldom() { return test_.choose(8) == 0; }

  Node leaf(std::initializer_list<Op> ops) {
    Node node;
    node.op = ops.begin()[test_.choose(ops.size())];
    if (is_row_column(node.op) || is_one_of(node.op, Op::Float64Array, Op::Float32Array, Op::Columns))
      node.column = columns++;
    return node;
  }

  Node around(Op op, Node child) {
    Node node = leaf({op});
    node.children.push_back(std::move(child));
    return node;
  }

  static bool is_scalar(const Value& value) { return value.kind != 0 && value.kind != '{' && value.kind != '['; }

  // A scalar, among near misses of it.
  Node choice(const Value& value) {
    Node node = leaf({Op::Choice});
    Value miss;
    miss.kind = '"';
    miss.string = value.string + u'x';
    if (!seldom()) node.constants.push_back(miss);
    if (is_scalar(value) && !seldom()) node.constants.push_back(value);
    miss.kind = "tfn"[test_.choose(3)];
    miss.string.clear();
    if (miss.kind != value.kind) node.constants.push_back(miss);
    return node;
  }

  Node quoted(std::initializer_list<Op> ops) {
    Node node = leaf(ops);
    node.add(Trait::Quoted);
    return node;
  }

  // Any scalar member may be the tag. Its holder comes first, and the options follow in the order of the constants.
  Node tagged(const Value& object, size_t depth) {
    const size_t place = test_.choose(object.items.size());
    Node tag = choice(object.items[place]);
    tag.key = object.keys[place].string;
    if (tag.constants.empty()) return leaf({Op::Unknown});
    Node node = around(Op::Tagged, around(Op::Object, tag));
    for (const Value& constant : tag.constants) {
      Node option = is_constant(constant, object.items[place]) ? fields(Op::Object, object, depth) : leaf({Op::Object});
      std::erase_if(option.children, [&tag](const Node& child) { return child.key == tag.key; });
      option.children.push_back(tag);
      node.children.push_back(std::move(option));
    }
    return node;
  }

  // A schema of any value, whose objects name the keys of this one. A jump without a child leads back to the union.
  Node recursive(const Value& value) {
    Node object = leaf({Op::Object});
    for (const Value& key : value.keys) {
      if (has_key(object, key.string)) continue;
      object.children.push_back(leaf({Op::Jump}));
      object.children.back().key = key.string;
      object.children.back().optional = true;
    }
    if (seldom()) object.add(Trait::KeepsOthers);
    Node any = leaf({Op::Union});
    any.children = {object, around(Op::Array, leaf({Op::Jump})), leaf({Op::Integer}), leaf({Op::Unknown})};
    return around(Op::Jump, std::move(any));
  }

  Node composite(const Value& value, size_t depth) {
    const size_t kind = test_.choose(6);
    if (kind == 0) return around(Op::Wrap, make(value, depth));
    if (kind == 1) return recursive(value);
    if (kind > 2 && value.kind == '{' && !value.items.empty() && value.items.size() == value.keys.size())
      return tagged(value, depth);
    if (kind > 3 && is_scalar(value)) return choice(value);
    Node node = leaf({Op::Union});
    node.children = {choice(value), leaf({Op::Date, Op::Integer, Op::BigInt}),
                     quoted({Op::Number, Op::Integer, Op::BigInt})};
    std::swap(node.children[0], node.children[test_.choose(3)]);
    node.children.push_back(make(value, depth));
    return node;
  }

  static bool has_key(const Node& object, const std::u16string& key) {
    return std::any_of(object.children.begin(), object.children.end(),
                       [&key](const Node& child) { return child.key == key; });
  }

  Node by_kind(const Value& value, size_t depth) {
    static const Value nothing;
    const Value& item = value.items.empty() ? nothing : value.items[0];
    if (value.kind == '"') return leaf({Op::String});
    if (value.kind == '0') return leaf({Op::Number, Op::Number, Op::Integer, Op::BigInt});
    if (value.kind == '{') return seldom() ? around(Op::Record, make(item, depth)) : fields(Op::Object, value, depth);
    if (value.kind != '[') return leaf({Op::Boolean});
    const size_t choice = test_.choose(3);
    if (choice == 0 && item.kind == '{') return around(Op::Columns, fields(Op::Row, item, depth));
    if (choice == 0 && item.kind == '0') return leaf({Op::Float64Array, Op::Float32Array});
    if (choice == 1 || value.items.size() > 50) return around(Op::Array, make(item, depth));
    Node tuple = leaf({Op::Tuple});
    for (const Value& element : value.items) tuple.children.push_back(make(element, depth));
    return tuple;
  }

  Node column(const Value& value, size_t depth) {
    if (depth <= 20 && !seldom()) {
      if (value.kind == '{') return fields(Op::Row, value, depth + 1);
      Node typed;
      if (value.kind == '0') typed = leaf({Op::NumberColumn, Op::NumberColumn, Op::IntegerColumn, Op::BigIntColumn});
      if (value.kind == 't' || value.kind == 'f') typed = leaf({Op::BooleanColumn});
      if (value.kind == '"' && seldom()) typed = quoted({Op::NumberColumn, Op::IntegerColumn, Op::BigIntColumn});
      if (value.kind == 'n' && seldom()) typed = leaf({Op::NumberColumn, Op::BigIntColumn, Op::BooleanColumn});
      if (value.kind == 'n' || seldom())
        typed.traits |= static_cast<uint32_t>(Trait::Nullable) | static_cast<uint32_t>(Trait::ReplacesNull);
      if (typed.op != Op::Unknown) return typed;
    }
    return around(Op::CellColumn, make(value, depth));
  }

  // Some of the object's keys, and some that are near misses of them.
  Node fields(Op op, const Value& object, size_t depth) {
    Node node = leaf({op});
    if (seldom()) node.add(op == Op::Row || test_.choose(2) == 0 ? Trait::RefusesOthers : Trait::KeepsOthers);
    for (size_t i = 0; i < object.keys.size(); i++) {
      std::u16string key = object.keys[i].string;
      if (seldom()) key += u'x';
      if (test_.choose(4) == 0 || has_key(node, key)) continue;
      Node child = op == Op::Row ? column(object.items[i], depth) : make(object.items[i], depth);
      child.optional = child.op != Op::Row && test_.choose(4) != 0;
      child.key = std::move(key);
      node.children.push_back(std::move(child));
    }
    return node;
  }

  Case& test_;
};

// Writes the words that `ProgramWords` describes.
class ProgramWriter {
 public:
  ProgramWriter(const Node& root, uint32_t columns) {
    add(root);
    std::vector<uint32_t> words = {node_count(), word(fields_.size() / kFieldWords), columns, 0, 0};
    words.insert(words.end(), nodes_.begin(), nodes_.end());
    words.insert(words.end(), fields_.begin(), fields_.end());
    bytes = std::string(reinterpret_cast<const char*>(words.data()), 4 * words.size()) + keys_;
  }

  std::string bytes;

 private:
  static constexpr size_t kFieldWords = static_cast<size_t>(ProgramWords::Field);

  static uint32_t word(auto value) { return static_cast<uint32_t>(value); }
  uint32_t node_count() const { return word(nodes_.size() / static_cast<size_t>(ProgramWords::Node)); }

  void add(const Node& node) {
    size_t at = fields_.size();
    const size_t count = node.children.size() + node.constants.size();
    if (node.op == Op::Jump && count == 1) target_ = node_count() + 1;
    nodes_.insert(nodes_.end(), {word(node.op), node.traits, word(at / kFieldWords), word(count), node.column, target_,
                                 word(kColumnDefault), word(kColumnDefault >> 32)});
    fields_.resize(at + kFieldWords * count);
    const auto add_field = [&](const Node* child, const std::u16string& key, uint32_t types, size_t answer,
                               uint64_t bytes) {
      const uint32_t offset = word(keys_.size());
      add_key(key);
      for (const uint32_t value :
           {node_count(), offset, word(keys_.size() - offset), word(child != nullptr && child->optional), types,
            word(answer), word(bytes), word(bytes >> 32)}) {
        fields_[at++] = value;
      }
    };
    for (size_t place = 0; place < node.constants.size(); place++) {
      const Value& constant = node.constants[place];
      const double number = constant.kind == '0' ? constant.number() : constant.kind == 't' ? 1 : 0;
      add_field(nullptr, constant.string, word(type_of(constant)), place + 1, load<uint64_t>(&number));
    }
    for (const Node& child : node.children) {
      add_field(&child, child.key, types_of(child), 0, kColumnDefault);
      add(child);
    }
  }

  // The core passes over keys that are shorter than any field's, so each character must have its shortest spelling.
  void add_key(const std::u16string& key) {
    for (size_t i = 0; i < key.size(); i++) {
      uint32_t point = key[i];
      if (point >> 10 == 0x36 && key[i + 1] >> 10 == 0x37) point = 0x10000 + ((point & 1023) << 10 | (key[++i] & 1023));
      if (point >= '\b' && point <= '\r' && point != '\v') {
        keys_ += {'\\', "btn fr"[point - '\b']};
        continue;
      }
      if (point < 0x20) {
        keys_ += {'\\', 'u', '0', '0', "01"[point >> 4], "0123456789abcdef"[point & 15]};
        continue;
      }
      if (point == '"' || point == '\\') keys_ += '\\';
      const int tails = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      keys_ += static_cast<char>(tails == 0 ? point : 0xFF80 >> tails | point >> 6 * tails);
      for (int tail = tails; tail-- > 0;) keys_ += static_cast<char>(0x80 | (point >> 6 * tail & 63));
    }
    keys_ += '"';
  }

  std::vector<uint32_t> nodes_;
  std::vector<uint32_t> fields_;
  std::string keys_;
  uint32_t target_ = 0;
};

}  // namespace fuzz
