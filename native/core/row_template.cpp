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
    case Op::Choice:
    case Op::Date:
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

// Whether templates know all that a node, and each node under it, asks of a value. A new trait is declined until it is
// allowed here. A row with a member to keep, or with a value of another type to take whole, is given up when it comes.
bool is_known(const SchemaNode& node) {
  static_assert(ProgramWords::Node == ProgramWords{8} && ProgramWords::Field == ProgramWords{8},
                "Templates must decline what a new word asks for");
  constexpr auto kKnownTraits = 2 * static_cast<size_t>(Trait::OrAny) - 1;
  if (!is_known(node.op) || node.traits > kKnownTraits) return false;
  for (size_t i = 0; node.op != Op::Choice && i < node.field_count; i++) {
    if (!is_known(*node.fields[i].node)) return false;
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
  return row != nullptr && (row->edges != 0 || is_known(*kind.node)) ? row : nullptr;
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
  RowStep* const unmatched = add_steps(1);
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

RowStep* RowTemplates::add_steps(size_t count) {
  is_full_ |= count > kSteps - step_count_;
  if (is_full_) return nullptr;
  RowStep* const first = store_->steps + step_count_;
  step_count_ += count;
  for (RowStep* step = first; step != first + count; step++) {
    *step = {};
    std::memset(step->range, UINT8_MAX, RowStep::kWidth);
  }
  return first;
}

}  // namespace skim
