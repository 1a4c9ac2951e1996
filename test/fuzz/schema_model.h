// Schemas that are made from a document, so that they mostly fit it, and their programs.
#pragma once

#include <algorithm>

#include "case.h"

namespace fuzz {

struct Node {
  Op op = Op::Unknown;
  bool nullable = false;
  bool optional = false;
  std::u16string key;
  std::vector<Node> children;
  uint32_t column = 0;
};

// What every missing field of a typed column is given. Its low byte is a boolean.
constexpr uint64_t kColumnDefault = 0x4045000000000001;

class SchemaMaker {
 public:
  explicit SchemaMaker(Case& test) : test_(test) {}

  Node make(const Value& value, size_t depth = 0) {
    if (depth > 20 || seldom()) return leaf({Op::Unknown, Op::Raw});
    Node node = by_kind(value, depth + 1);
    node.nullable = test_.choose(value.kind == 'n' ? 1 : 4) == 0;
    return node;
  }

  uint32_t columns = 0;

 private:
  bool seldom() { return test_.choose(8) == 0; }

  Node leaf(std::initializer_list<Op> ops) {
    Node node;
    node.op = ops.begin()[test_.choose(ops.size())];
    if (node.op >= Op::Float64Array && node.op != Op::Row) node.column = columns++;
    return node;
  }

  Node around(Op op, Node child) {
    Node node = leaf({op});
    node.children.push_back(std::move(child));
    return node;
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
      if (value.kind == '0') return leaf({Op::NumberColumn, Op::NumberColumn, Op::IntegerColumn, Op::BigIntColumn});
      if (value.kind == 't' || value.kind == 'f') return leaf({Op::BooleanColumn});
    }
    return around(Op::CellColumn, make(value, depth));
  }

  // Some of the object's keys, and some that are near misses of them.
  Node fields(Op op, const Value& object, size_t depth) {
    Node node = leaf({op});
    for (size_t i = 0; i < object.keys.size(); i++) {
      std::u16string key = object.keys[i].string;
      if (seldom()) key += u'x';
      const auto has_key = [&key](const Node& child) { return child.key == key; };
      if (test_.choose(4) == 0 || std::any_of(node.children.begin(), node.children.end(), has_key)) continue;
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
    std::vector<uint32_t> words = {node_count(), node_count() - 1, columns};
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
    nodes_.insert(nodes_.end(), {word(node.op), word(node.nullable), word(at / kFieldWords), word(node.children.size()),
                                 node.column});
    fields_.resize(at + kFieldWords * node.children.size());
    for (const Node& child : node.children) {
      const uint32_t offset = word(keys_.size());
      add_key(child.key);
      for (const uint32_t value : {node_count(), offset, word(keys_.size() - offset), word(child.optional),
                                   word(kColumnDefault), word(kColumnDefault >> 32)}) {
        fields_[at++] = value;
      }
      add(child);
    }
  }

  void add_key(const std::u16string& key) {
    for (size_t i = 0; i < key.size(); i++) {
      uint32_t point = key[i];
      if (point >> 10 == 0x36 && key[i + 1] >> 10 == 0x37) point = 0x10000 + ((point & 1023) << 10 | (key[++i] & 1023));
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
};

}  // namespace fuzz
