// The memory of the templates. core/row_learner.cpp fills it.
#include "core/row_template.h"

namespace skim {
namespace {

// The kinds of node that the learner and the writer know. Rows with any other kind are left to the schema runner.
bool is_known(Op op) {
  switch (op) {
    case Op::String:
    case Op::Number:
    case Op::Integer:
    case Op::BigInt:
    case Op::Boolean:
    case Op::Unknown:
    case Op::Object:
    case Op::Array:
    case Op::Tuple:
    case Op::Row:
    case Op::NumberColumn:
    case Op::IntegerColumn:
    case Op::BigIntColumn:
    case Op::BooleanColumn:
    case Op::CellColumn:
      return true;
    default:
      return false;
  }
}

// Whether templates know all that a node, and each node under it, asks of a value. Flags are read from the program's
// own words, so that a new one is declined until it is allowed here. Only "may be null" and "is optional" are.
bool is_known(const Program& program, const SchemaNode& node) {
  constexpr auto kHeader = static_cast<size_t>(ProgramWords::Header);
  constexpr auto kNode = static_cast<size_t>(ProgramWords::Node);
  constexpr auto kField = static_cast<size_t>(ProgramWords::Field);
  static_assert(kHeader == 3 && kNode == 5 && kField == 6, "Templates must decline what a new word asks for");
  const auto word = [&program](size_t number) { return size_t{load<uint32_t>(program.words().data + 4 * number)}; };
  const size_t own = kHeader + node.id * kNode;
  if (!is_known(node.op) || word(own + 1) > (node.op < Op::Row ? 1 : 0)) return false;
  for (size_t i = 0; i < node.field_count; i++) {
    const SchemaNode& child = *node.fields[i].node;
    const size_t field = kHeader + word(0) * kNode + (word(own + 2) + i) * kField;
    if (word(field + 3) > 1 || child.id <= node.id || !is_known(program, child)) return false;
  }
  return true;
}

}  // namespace

RowPlace* RowTemplates::start(const Program& program, const RowKind& kind) {
  const bool is_new = store_ == nullptr;
  if (is_new) {
    constexpr size_t kCacheLine = 64;
    if (!memory_.reserve(sizeof(Store) + kCacheLine)) return nullptr;
    store_ = reinterpret_cast<Store*>(memory_.begin + (0 - reinterpret_cast<uintptr_t>(memory_.begin)) % kCacheLine);
  }
  if (is_new || is_full_ || program_version_ != program.version()) {
    for (RowPlace*& head : store_->by_hash) head = nullptr;
    step_count_ = place_count_ = 0;
    program_version_ = program.version();
    is_full_ = false;
  }
  // A row has no key and no siblings, so those words tell the kinds of row apart.
  RowPlace* const row = place({nullptr, kind.node, smaller(kind.depth_room, kDeepest), kind.commas ? 1U : 0U});
  return row != nullptr && (row->edges != 0 || is_known(program, *kind.node)) ? row : nullptr;
}

RowPlace* RowTemplates::place(const RowPath& path) {
  const uint64_t sum = reinterpret_cast<uintptr_t>(path.parent) + path.key + path.seen;
  RowPlace*& head = store_->by_hash[mix(sum, kHashMultiplier) % kHashes];
  for (RowPlace* known = head; known != nullptr; known = known->same_hash) {
    const RowPath& other = known->path;
    if (other.parent == path.parent && other.node == path.node && other.seen == path.seen && other.key == path.key) {
      return known;
    }
  }
  is_full_ |= place_count_ == kPlaces;
  RowStep* const unmatched = add_step();
  if (unmatched == nullptr) return nullptr;
  RowPlace* const added = store_->places + place_count_++;
  *added = {path, unmatched, head, 0, 0, RowLink::None, 0, 0};
  if (path.parent != nullptr) {
    added->depth = static_cast<uint8_t>(path.parent->depth + 1);
    path.parent->children++;
  }
  unmatched->op = RowOp::Learn;
  unmatched->place = added;
  head = added;
  return added;
}

RowStep* RowTemplates::add_step() {
  is_full_ |= step_count_ == kSteps;
  if (is_full_) return nullptr;
  RowStep* const step = store_->steps + step_count_++;
  *step = {};
  std::memset(step->range, UINT8_MAX, RowStep::kWidth);
  return step;
}

}  // namespace skim
