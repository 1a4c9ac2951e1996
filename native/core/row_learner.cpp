// Learns one edge of a row template. The grammar of the constant text, and its fit to the schema, are checked here
// once for all the rows that will match it.
#include "core/characters.h"
#include "core/row_template.h"
#include "core/text.h"

namespace skim {
namespace {

constexpr size_t kLongestText = RowStep::kLongestEdge;
constexpr size_t kMostActions = 80;
// Edges are tried in turn, so a place may not have many.
constexpr size_t kMostEdges = 24;
// Past either of these counts, the keys of an object that the schema skips are taken for data.
constexpr size_t kMostKeyedEdges = 8;
constexpr size_t kMostKeys = 64;

// The scanner's and the schema runner's cycles for a token and for a named value, and a template's for a step.
constexpr int kTokenCycles = 4;
constexpr int kNamedCycles = 12;
constexpr int kStepCycles = 14;

// The members of a `RowStep` that say what it does.
struct Action {
  RowOp op;
  const void* target;
  RowLink link;
  uint8_t detail;
  uint8_t depth;
};

// Each method reads on to the end of the edge, and returns whether there is one.
class EdgeLearner {
 public:
  // It works on a copy, because another thread could change the input between the check and the use of a byte.
  EdgeLearner(RowTemplates& templates, const RowKind& kind, RowPlace& from, Span text)
      : templates_(templates), kind_(kind), from_(from) {
    std::memcpy(text_, text.data, smaller(text.size, kLongestText));
  }

  bool read() {
    const RowPath& path = from_.path;
    if (path.parent == nullptr) return is_opener(text_[0]) && value(from_);
    if (path.key != RowPath::kAfterAnyKey) return after_value(from_);
    return take(':') && value_at({path.parent, nullptr, 0, RowPath::kUnderAnyKey}, RowLink::None, 0);
  }

  // If an edge differs from this one only in that one of them is for `null`, makes it serve for both.
  bool merge() const {
    if (action_count_ != 1 || !has_hole_ || size_ >= RowStep::kWidth) return false;
    const RowOp op = actions_[0].op;
    if (op == RowOp::Literal && text_[size_] != 'n') return false;
    for (RowStep* step = from_.first; step->op != RowOp::Learn; step = step->other) {
      if (step->length != size_ || step->next != to_->first || std::memcmp(step->least, text_, size_) != 0) continue;
      const RowOp other = op == RowOp::Literal ? step->op : step->op == RowOp::Literal ? op : RowOp::Nothing;
      if (other != RowOp::String && other != RowOp::Whole && other != RowOp::Decimal) continue;
      step->op = other == RowOp::String ? RowOp::StringOrNull : RowOp::WholeOrNull;
      step->range[size_] = UINT8_MAX;
      return true;
    }
    return false;
  }

  // The edge takes the place of `unmatched`, which moves behind it. So no step that leads here has to change.
  bool write(RowStep& unmatched) const {
    constexpr size_t kWidth = RowStep::kWidth;
    const size_t tested = size_ + (has_hole_ ? 1 : 0);
    const size_t last_text = (tested - 1) / kWidth;
    const size_t count = last_text + larger<size_t>(action_count_, 1);
    RowStep* const other = templates_.add_steps(count);
    if (other == nullptr) return false;
    const RowStep blank = *other;
    *other = unmatched;
    unmatched = blank;
    const auto step_at = [&](size_t i) { return i == 0 ? &unmatched : other + i; };

    for (size_t i = 0; i < count; i++) step_at(i)->next = i + 1 < count ? step_at(i + 1) : to_->first;
    for (size_t i = 0; i <= last_text; i++) {
      RowStep& step = *step_at(i);
      step.other = other;
      step.back = static_cast<uint16_t>(i * kWidth);
      step.length = static_cast<uint8_t>(smaller(size_ - step.back, kWidth));
      std::memcpy(step.least, text_ + step.back, step.length);
      std::memset(step.range, 0, step.length);
    }
    if (has_hole_) {
      step_at(last_text)->least[size_ % kWidth] = hole_first_;
      step_at(last_text)->range[size_ % kWidth] = static_cast<uint8_t>(hole_last_ - hole_first_);
    }
    step_at(last_text)->worth = static_cast<int8_t>(smaller(worth_ - kStepCycles, INT8_MAX));
    for (size_t i = 0; i < action_count_; i++) assign(*step_at(last_text + i), actions_[i]);
    return true;
  }

 private:
  static void assign(RowStep& step, const Action& action) {
    step.op = action.op;
    step.link = action.link;
    step.detail = action.detail;
    step.depth = action.depth;
    if (action.op == RowOp::Absent) {
      step.field = static_cast<const SchemaField*>(action.target);
    } else {
      step.node = static_cast<const SchemaNode*>(action.target);
    }
  }

  // The copy ends in zeros, which no rule accepts.
  uint8_t peek() {
    while (is_space(text_[size_])) size_++;
    return text_[size_];
  }

  bool take(uint8_t token) {
    if (peek() != token) return false;
    size_++;
    worth_ += kTokenCycles;
    return true;
  }

  bool add(const Action& action) {
    if (action_count_ == kMostActions) return false;
    actions_[action_count_++] = action;
    return true;
  }

  bool add(RowOp op, const RowPlace& place) { return add({op, place.path.node, place.link, place.field, place.depth}); }

  // Ends the edge with a hole whose first byte is from `first` to `last`.
  bool end_at_hole(RowPlace* to, uint8_t first, uint8_t last) {
    has_hole_ = true;
    hole_first_ = first;
    hole_last_ = last;
    worth_ += kTokenCycles;
    to_ = to;
    return to != nullptr;
  }

  bool after_value(RowPlace& start) {
    RowPlace* place = &start;
    for (; place->path.parent != nullptr; place = place->path.parent) {
      const RowPath& path = place->path;
      const bool in_object = path.key != RowPath::kElement;
      if (take(',')) {
        return in_object ? member(*path.parent, path.seen, path.key == RowPath::kUnderAnyKey)
                         : element(*path.parent, path.seen);
      }
      if (!take(in_object ? '}' : ']') || !close(*path.parent, path.seen)) return false;
    }
    const size_t row_end = size_;
    if (kind_.commas && !take(',')) return false;
    const uint8_t opener = peek();
    return is_opener(opener) &&
           add({RowOp::EndRow, nullptr, RowLink::None, static_cast<uint8_t>(size_ - row_end), 0}) &&
           end_at_hole(place, opener, opener);
  }

  // Steps over the rest of a key. UTF-8 is checked with the rest of the row.
  bool take_key_text() {
    for (;; size_++) {
      const uint8_t byte = text_[size_];
      if (byte == '"') return take('"');
      if (byte < ' ') return false;
      if (byte != '\\') continue;
      const uint8_t letter = text_[++size_];
      if (letter == 'u' ? read_hex4(text_ + size_ + 1) < 0 : kCharacters.unescaped[letter] == 0) return false;
    }
  }

  bool member(RowPlace& object, uint64_t seen, bool has_any_keys) {
    const SchemaNode* const node = object.path.node;
    if (peek() != '"') return false;
    if (node == nullptr && (has_any_keys || from_.edges >= kMostKeyedEdges || object.children >= kMostKeys)) {
      return add({RowOp::String, nullptr, RowLink::None, 0, 0}) &&
             end_at_hole(templates_.place({&object, nullptr, 0, RowPath::kAfterAnyKey}), '"', '"');
    }
    const uint8_t* const key = text_ + ++size_;
    if (!take_key_text()) return false;
    const uint8_t* const key_end = text_ + size_;
    uint64_t hash = 0;
    for (const uint8_t* p = key; p != key_end; p++) hash = hash * 131 + *p;
    hash |= uint64_t{1} << 63;
    if (!take(':')) return false;

    for (size_t i = 0; node != nullptr && i < node->field_count; i++) {
      const SchemaField& field = node->fields[i];
      if (!same_string({key, key_end}, {field.key, field.key + field.key_length})) continue;
      if ((seen >> i & 1) != 0) return false;
      const SchemaNode* child = field.node;
      if (child->op == Op::CellColumn) {
        if (!add({RowOp::Mark, child, RowLink::None, 0, 0})) return false;
        child = child->fields->node;
      }
      const RowLink link = node->op == Op::Object ? RowLink::Field : RowLink::None;
      return value_at({&object, child, seen | uint64_t{1} << i, hash}, link, i);
    }
    return (node == nullptr || node->skips_others()) && value_at({&object, nullptr, seen, hash}, RowLink::None, 0);
  }

  bool element(RowPlace& array, uint64_t seen) {
    const SchemaNode* const node = array.path.node;
    if (node == nullptr) return value_at({&array, nullptr, 0, RowPath::kElement}, RowLink::None, 0);
    const uint64_t count = node->op == Op::Tuple ? seen + 1 : 0;
    return seen < node->field_count &&
           value_at({&array, node->fields[seen].node, count, RowPath::kElement}, RowLink::Element, 0);
  }

  bool value_at(const RowPath& path, RowLink link, size_t field) {
    RowPlace* const place = templates_.place(path);
    if (place == nullptr) return false;
    place->link = link;
    place->field = static_cast<uint8_t>(field);
    return value(*place);
  }

  // The reader checks a number or a literal against the schema, since it has to look at the value anyway.
  bool value(RowPlace& place) {
    const SchemaNode* const node = place.path.node;
    const uint8_t first = peek();
    if (node != nullptr) worth_ += kNamedCycles;
    if (is_opener(first)) return container(place, first);
    const auto hole = [&](RowOp skip, RowOp keep, uint8_t least, uint8_t most) {
      return add(node == nullptr ? skip : keep, place) && end_at_hole(&place, least, most);
    };
    if (first == '"') {
      const bool is_text = node == nullptr || node->op == Op::String || node->op == Op::Unknown;
      return hole(RowOp::String, is_text ? RowOp::Text : RowOp::Atom, '"', '"');
    }
    if (first == 't' || first == 'f' || first == 'n') return hole(RowOp::Literal, RowOp::Atom, 'f', 't');
    const RowOp keep = node == nullptr ? RowOp::Nothing : number_op(node->op);
    return (is_digit(first) || first == '-') && hole(has_exponent() ? RowOp::Number : RowOp::Whole, keep, '-', '9');
  }

  static RowOp number_op(Op op) {
    if (op == Op::NumberColumn || op == Op::IntegerColumn) return RowOp::WholeColumn;
    return op == Op::Number || op == Op::Integer || op == Op::Unknown ? RowOp::WholeCell : RowOp::Atom;
  }

  bool has_exponent() const {
    const uint8_t* p = text_ + size_ + 1;
    while (is_digit(*p) || *p == '.') p++;
    return (*p | 0x20) == 'e';
  }

  bool container(RowPlace& place, uint8_t opener) {
    if (place.depth >= smaller(kind_.depth_room, RowTemplates::kDeepest) || !take(opener)) return false;
    if (const SchemaNode* const node = place.path.node) {
      const Op op = node->op;
      const bool fits = opener == '{' ? (op == Op::Object || op == Op::Row) && node->field_count <= 64
                                      : op == Op::Array || op == Op::Tuple;
      if (!fits || (op != Op::Row && !add(RowOp::Open, place))) return false;
    }
    if (!take(opener + 2)) return opener == '{' ? member(place, 0, false) : element(place, 0);
    // An empty container ends the edge as a scalar would, so that several of them do not multiply the edges.
    to_ = &place;
    return close(place, 0) && (place.path.parent != nullptr || after_value(place));
  }

  bool close(const RowPlace& place, uint64_t seen) {
    const SchemaNode* const node = place.path.node;
    if (node == nullptr) return true;
    if (node->op == Op::Tuple && seen != node->field_count) return false;
    const bool is_row = node->op == Op::Row;
    for (size_t i = 0; (is_row || node->op == Op::Object) && i < node->field_count; i++) {
      const SchemaField& field = node->fields[i];
      if ((seen >> i & 1) != 0) continue;
      if (!field.optional || field.node->op == Op::Row) return false;
      const auto depth = static_cast<uint8_t>(place.depth + 1);
      if (!add({RowOp::Absent, &field, is_row ? RowLink::None : RowLink::Field, static_cast<uint8_t>(i), depth})) {
        return false;
      }
    }
    return is_row || add(RowOp::Close, place);
  }

  RowTemplates& templates_;
  const RowKind& kind_;
  RowPlace& from_;
  RowPlace* to_ = nullptr;
  uint8_t text_[kLongestText + 8] = {};
  // The bytes of constant text so far.
  size_t size_ = 0;
  bool has_hole_ = false;
  uint8_t hole_first_ = 0;
  uint8_t hole_last_ = 0;
  int worth_ = 0;
  size_t action_count_ = 0;
  Action actions_[kMostActions];
};

}  // namespace

RowStep* RowTemplates::learn(RowStep& unmatched, const RowKind& kind, Span text) {
  RowPlace& from = *unmatched.place;
  budget.add(-RowBudget::kEdgeCost);
  is_full_ |= from.edges == kMostEdges;
  if (budget.credit < 0 || is_full_) return nullptr;
  EdgeLearner learner(*this, kind, from, text);
  if (!learner.read()) return nullptr;
  if (learner.merge()) return from.first;
  from.edges++;
  return learner.write(unmatched) ? &unmatched : nullptr;
}

}  // namespace skim
