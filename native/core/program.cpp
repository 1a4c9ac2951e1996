#include "core/program.h"

#include <new>

#include "core/cell.h"

namespace skim {
namespace {

struct Counts {
  uint32_t nodes, fields, columns;
};

struct NodeWords {
  uint32_t op, nullable, first_field, field_count, column;
};

struct FieldWords {
  uint32_t node, key_offset, key_length, optional, default_low, default_high;
};

static_assert(sizeof(Counts) == 4 * static_cast<size_t>(ProgramWords::Header));
static_assert(sizeof(NodeWords) == 4 * static_cast<size_t>(ProgramWords::Node));
static_assert(sizeof(FieldWords) == 4 * static_cast<size_t>(ProgramWords::Field));

constexpr size_t kKeyPadding = 32;

bool has_keys(Op op) { return op == Op::Object || op == Op::Row; }
bool has_column(Op op) { return op >= Op::Float64Array && op != Op::Row; }
bool has_one_child(Op op) { return op == Op::Array || op == Op::Record || op == Op::Columns || op == Op::CellColumn; }

// The table is kept mostly empty, so that a key which the schema does not name usually finds an empty slot at once.
size_t slots_for(size_t field_count) { return size_t{16} << highest_bit(field_count | 4); }

// Whether the children of `node` are of kinds that it can run. The nodes must be numbered in preorder, which rules
// out cycles and sharing.
bool is_tree(const SchemaNode& node, size_t& next_id, size_t depth) {
  if (node.id != next_id++ || depth > static_cast<size_t>(Limit::SchemaDepth)) return false;
  for (size_t i = 0; i < node.field_count; i++) {
    const SchemaNode& child = *node.fields[i].node;
    const bool in_row = child.op >= Op::Row;
    const bool fits = node.op == Op::Columns ? child.op == Op::Row : in_row == (node.op == Op::Row);
    if (!fits || (in_row && child.nullable) || !is_tree(child, next_id, depth + 1)) return false;
  }
  return true;
}

// Returns the size of a node's slots and of the tables of first bytes that follow them, counted in slots.
size_t table_size(const SchemaNode& node) { return slots_for(node.field_count) + 512 / sizeof(void*); }

void fill_tables(SchemaNode& node, SchemaField** slots) {
  node.slots = slots;
  node.slot_mask = slots_for(node.field_count) - 1;
  for (size_t i = 0; i <= node.slot_mask; i++) slots[i] = nullptr;
  auto* const by_first_byte = reinterpret_cast<uint8_t*>(slots + node.slot_mask + 1);
  node.by_first_byte = by_first_byte;
  std::memset(by_first_byte, SchemaNode::kNoField, 256);
  uint8_t* const shortest_key = by_first_byte + 256;
  node.shortest_key = shortest_key;
  std::memset(shortest_key, UINT8_MAX, 256);
  for (size_t place = 0; place < node.field_count; place++) {
    SchemaField& field = node.fields[place];
    field.place = place;
    field.doubles = field.node->op == Op::NumberColumn ? field.node->column : nullptr;
    size_t slot = hash_key(field.key, field.key_length);
    while (slots[slot & node.slot_mask] != nullptr) slot++;
    slots[slot & node.slot_mask] = &field;
    uint8_t& candidate = by_first_byte[field.key[0]];
    const bool is_only = candidate == SchemaNode::kNoField && place < SchemaNode::kSeveralFields;
    candidate = is_only ? static_cast<uint8_t>(place) : SchemaNode::kSeveralFields;
    uint8_t& shortest = shortest_key[field.key[0]];
    shortest = static_cast<uint8_t>(smaller<size_t>(shortest, size_t{field.key_length} + 1));
  }
  // An escape may stand for any first byte.
  by_first_byte['\\'] = SchemaNode::kSeveralFields;
  shortest_key['\\'] = 0;
}

}  // namespace

Program::~Program() { delete[] columns_; }

Status Program::load(Span words) {
  if (!linked_ || words.size != words_.size() || std::memcmp(words.data, words_.begin, words.size) != 0) {
    linked_ = false;
    version_++;
    words_.clear();
    if (!words_.append(words) || !words_.reserve(kKeyPadding)) return Status::OutOfMemory;
    std::memset(words_.cursor, 0, kKeyPadding);
    const Status status = link();
    if (status != Status::Ok) return status;
    linked_ = true;
  }
  trim_columns();
  return Status::Ok;
}

void Program::trim_columns() {
  for (size_t i = 0; i < column_count_; i++) columns_[i].trim();
}

Status Program::link() {
  const auto counts = skim::load<Counts>(words_.begin);
  if (counts.nodes - 1 >= kMaxAux || counts.fields != counts.nodes - 1 || counts.columns > counts.nodes) {
    return Status::Rejected;
  }
  const size_t fields_at = sizeof counts + counts.nodes * sizeof(NodeWords);
  const size_t keys_at = fields_at + counts.fields * sizeof(FieldWords);
  if (keys_at > words_.size()) return Status::Rejected;

  if (counts.columns > column_count_) {
    delete[] columns_;
    columns_ = new (std::nothrow) Region[counts.columns];
    column_count_ = columns_ == nullptr ? 0 : counts.columns;
  }
  if (counts.columns > column_count_ || !nodes_.reserve(counts.nodes * sizeof(SchemaNode)) ||
      !fields_.reserve(counts.nodes * sizeof(SchemaField))) {
    return Status::OutOfMemory;
  }
  auto* const nodes = reinterpret_cast<SchemaNode*>(nodes_.begin);
  auto* const fields = reinterpret_cast<SchemaField*>(fields_.begin);

  for (size_t i = 0; i < counts.fields; i++) {
    const auto field = skim::load<FieldWords>(words_.begin + fields_at + i * sizeof(FieldWords));
    const size_t key_at = keys_at + field.key_offset;
    if (field.node >= counts.nodes || field.key_length == 0 || key_at + field.key_length > words_.size()) {
      return Status::Rejected;
    }
    const uint64_t column_default = uint64_t{field.default_high} << 32 | field.default_low;
    fields[i] = {nodes + field.node,
                 words_.begin + key_at,
                 field.key_length,
                 field.optional != 0,
                 column_default,
                 0,
                 0,
                 nullptr};
  }

  for (size_t i = 0; i < counts.nodes; i++) {
    const auto node = skim::load<NodeWords>(words_.begin + sizeof counts + i * sizeof(NodeWords));
    if (node.op > static_cast<uint32_t>(Op::CellColumn)) return Status::Rejected;
    const auto op = static_cast<Op>(node.op);
    const bool any_children = has_keys(op) || op == Op::Tuple;
    if (size_t{node.first_field} + node.field_count > counts.fields ||
        (!any_children && node.field_count != (has_one_child(op) ? 1 : 0)) ||
        (has_column(op) && node.column >= counts.columns)) {
      return Status::Rejected;
    }
    Region* const column = has_column(op) ? columns_ + node.column : nullptr;
    const auto id = static_cast<uint16_t>(i);
    nodes[i] = {
        op, node.nullable != 0, id, node.field_count, fields + node.first_field, column, nullptr, 0, nullptr, nullptr,
        0};
  }
  size_t reached = 0;
  if (nodes->op >= Op::Row || !is_tree(*nodes, reached, 0) || reached != counts.nodes) return Status::Rejected;

  size_t slot_count = 0;
  for (size_t i = 0; i < counts.nodes; i++) slot_count += has_keys(nodes[i].op) ? table_size(nodes[i]) : 0;
  if (!slots_.reserve(slot_count * sizeof(void*))) return Status::OutOfMemory;
  auto* slots = reinterpret_cast<SchemaField**>(slots_.begin);
  for (size_t i = 0; i < counts.nodes; i++) {
    if (!has_keys(nodes[i].op)) continue;
    fill_tables(nodes[i], slots);
    slots += table_size(nodes[i]);
  }
  return Status::Ok;
}

}  // namespace skim
