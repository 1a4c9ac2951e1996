#include "core/program.h"

#include <new>

#include "core/cell.h"

namespace skim {
namespace {

struct Counts {
  uint32_t nodes, fields, columns, hash_low, hash_high;
};

struct NodeWords {
  uint32_t op, traits, first_field, field_count, column, target;
  // What stands for `null`: the item of a typed column, or else the number of the reader that gives the replacement.
  uint32_t null_low, null_high;
};

// `SchemaField` explains these.
struct FieldWords {
  uint32_t node, key_offset, key_length, optional, types, answer, value_low, value_high;
};

static_assert(sizeof(Counts) == 4 * static_cast<size_t>(ProgramWords::Header));
static_assert(sizeof(NodeWords) == 4 * static_cast<size_t>(ProgramWords::Node));
static_assert(sizeof(FieldWords) == 4 * static_cast<size_t>(ProgramWords::Field));

constexpr size_t kKeyPadding = 32;
// The highest number that a node may have as its `Op`.
constexpr auto kLastOp = static_cast<uint32_t>(Op::CellColumn);
static_assert(kLastOp < 32, "`is_one_of` has a bit for each");

// Comparing a large program in full would take a tenth of the time of a small document. A wrong hash only makes the
// core run a copy that it has checked before.
bool is_same(Span linked, Span words) {
  const auto counts = load<Counts>(linked.data);
  const size_t compared = (counts.hash_low | counts.hash_high) == 0 ? words.size : sizeof counts;
  return linked.size == words.size && std::memcmp(linked.data, words.data, compared) == 0;
}

bool has_keys(Op op) { return op == Op::Object || op == Op::Row || op == Op::Choice; }
bool has_column(Op op) { return is_row_column(op) || is_one_of(op, Op::Float64Array, Op::Float32Array, Op::Columns); }
bool is_part_of_row(Op op) { return op == Op::Row || is_row_column(op); }

bool may_have_fields(Op op, size_t count) {
  if (has_keys(op) || op == Op::Tuple || op == Op::Union) return true;
  if (op == Op::Tagged) return count > 1;
  if (op == Op::Jump) return count <= 1;
  const bool has_one =
      op == Op::Array || op == Op::Record || op == Op::Wrap || op == Op::Columns || op == Op::CellColumn;
  return count == (has_one ? 1 : 0);
}

uint32_t traits_of(Op op) {
  const auto bits = [](auto... traits) { return (static_cast<uint32_t>(traits) | ...); };
  const uint32_t of_null = bits(Trait::Nullable, Trait::ReplacesNull);
  const bool is_number =
      is_one_of(op, Op::Number, Op::Integer, Op::BigInt, Op::NumberColumn, Op::IntegerColumn, Op::BigIntColumn);
  if (is_number) return of_null | bits(Trait::Quoted);
  if (op == Op::Object) return of_null | bits(Trait::RefusesOthers, Trait::KeepsOthers, Trait::OrAny);
  if (op == Op::Array || op == Op::Record || op == Op::Tagged) return of_null | bits(Trait::OrAny);
  if (op == Op::Row) return bits(Trait::RefusesOthers);
  return op == Op::CellColumn ? 0 : of_null;
}

uint64_t for_null(const NodeWords& node) {
  if (is_row_column(static_cast<Op>(node.op))) return uint64_t{node.null_high} << 32 | node.null_low;
  const bool is_replaced = (node.traits & static_cast<uint32_t>(Trait::ReplacesNull)) != 0;
  return is_replaced ? make_cell(Tag::Custom, node.null_low & kMaxAux, 1) : make_cell(Constant::Null);
}

// Whether the first child of an `Op::Tagged` holds a tag, and each answer of that names one of the other children.
bool has_sound_tag(const SchemaNode& node) {
  const SchemaNode& holder = *node.fields->node;
  if (holder.op != Op::Object || holder.traits != 0 || holder.field_count != 1) return false;
  const SchemaNode& tag = *holder.fields->node;
  bool is_sound = tag.op == Op::Choice;
  for (size_t i = 0; i < tag.field_count; i++) is_sound &= tag.fields[i].answer - 1U < node.field_count - 1;
  return is_sound;
}

// The table is kept mostly empty, so that a key which the schema does not name usually finds an empty slot at once.
size_t slots_for(size_t field_count) { return size_t{16} << highest_bit(field_count | 4); }

// Whether the children of `node` are of kinds that it can run. The nodes must be numbered in preorder, which leaves
// cycles and sharing to `Op::Jump`. It also notes where each node stands in the tree.
bool link_tree(SchemaNode& node, size_t& next_id, size_t depth) {
  if (node.id != next_id++ || depth > static_cast<size_t>(Limit::SchemaDepth)) return false;
  node.depth = static_cast<uint16_t>(depth);
  node.has_jump = node.op == Op::Jump;
  if (node.has_jump && is_part_of_row(node.target->op)) return false;
  for (size_t i = 0; node.op != Op::Choice && i < node.field_count; i++) {
    SchemaNode* const child = node.fields[i].node;
    if (child == nullptr) return false;
    const bool fits = node.op == Op::Columns ? child->op == Op::Row : is_part_of_row(child->op) == (node.op == Op::Row);
    if (!fits || !link_tree(*child, next_id, depth + 1)) return false;
    node.has_jump |= child->has_jump;
  }
  return node.op != Op::Tagged || has_sound_tag(node);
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
  std::memset(shortest_key, node.skips_others() ? UINT8_MAX : 0, 256);
  for (size_t place = 0; place < node.field_count; place++) {
    SchemaField& field = node.fields[place];
    field.place = place;
    if (node.op == Op::Choice && field.types != Types::String) continue;
    if (node.op == Op::Row && field.node->op == Op::NumberColumn) field.doubles = field.node->column;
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
  if (!linked_ || !is_same({words_.begin, words_.size()}, words)) {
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
  if (counts.nodes - 1 >= kMaxAux || counts.fields > 4 * kMaxAux || counts.columns > counts.nodes) {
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
      !fields_.reserve((counts.fields + size_t{1}) * sizeof(SchemaField))) {
    return Status::OutOfMemory;
  }
  auto* const nodes = reinterpret_cast<SchemaNode*>(nodes_.begin);
  auto* const fields = reinterpret_cast<SchemaField*>(fields_.begin);

  for (size_t i = 0; i < counts.fields; i++) {
    const auto field = skim::load<FieldWords>(words_.begin + fields_at + i * sizeof(FieldWords));
    const size_t key_at = keys_at + field.key_offset;
    if (field.key_length == 0 || key_at + field.key_length > words_.size()) return Status::Rejected;
    fields[i] = {};
    fields[i].node = field.node < counts.nodes ? nodes + field.node : nullptr;
    fields[i].key = words_.begin + key_at;
    fields[i].key_length = field.key_length;
    fields[i].optional = field.optional != 0;
    fields[i].types = static_cast<Types>(field.types);
    fields[i].answer = static_cast<uint16_t>(field.answer);
    fields[i].value = uint64_t{field.value_high} << 32 | field.value_low;
  }

  // No two nodes may share a field, since it keeps the state of its node.
  size_t next_field = 0;
  for (size_t i = 0; i < counts.nodes; i++) {
    const auto node = skim::load<NodeWords>(words_.begin + sizeof counts + i * sizeof(NodeWords));
    if (node.op > kLastOp) return Status::Rejected;
    const auto op = static_cast<Op>(node.op);
    if (node.first_field != next_field || node.field_count > counts.fields - next_field ||
        !may_have_fields(op, node.field_count) || (node.traits & ~traits_of(op)) != 0 ||
        (has_column(op) && node.column >= counts.columns) || (op == Op::Jump && node.target >= counts.nodes)) {
      return Status::Rejected;
    }
    next_field += node.field_count;
    nodes[i] = {};
    nodes[i].op = op;
    nodes[i].traits = static_cast<uint8_t>(node.traits);
    nodes[i].id = static_cast<uint16_t>(i);
    nodes[i].field_count = node.field_count;
    nodes[i].fields = fields + node.first_field;
    nodes[i].column = has_column(op) ? columns_ + node.column : nullptr;
    nodes[i].for_null = for_null(node);
    nodes[i].target = op == Op::Jump ? nodes + node.target : nullptr;
  }
  size_t reached = 0;
  if (is_part_of_row(nodes->op) || !link_tree(*nodes, reached, 0) || reached != counts.nodes) return Status::Rejected;
  return link_tables(counts.nodes);
}

Status Program::link_tables(size_t node_count) {
  SchemaNode* const nodes = &root();
  size_t slot_count = 0;
  for (size_t i = 0; i < node_count; i++) slot_count += has_keys(nodes[i].op) ? table_size(nodes[i]) : 0;
  if (!slots_.reserve(slot_count * sizeof(void*))) return Status::OutOfMemory;
  auto* slots = reinterpret_cast<SchemaField**>(slots_.begin);
  for (size_t i = 0; i < node_count; i++) {
    if (!has_keys(nodes[i].op)) continue;
    fill_tables(nodes[i], slots);
    slots += table_size(nodes[i]);
  }
  return Status::Ok;
}

}  // namespace skim
