// Writes the values that a row template finds, exactly as the schema runner would have.
#pragma once

#include "core/row_template.h"
#include "generic/schema_scalars.h"

namespace skim {
namespace {

// Calls `visit` with the node of each column that has an item for every row, and the bytes of that item.
template <class Visit>
void each_row_column(const SchemaNode& node, const Visit& visit) {
  if (node.op == Op::Row) {
    for (size_t i = 0; i < node.field_count; i++) each_row_column(*node.fields[i].node, visit);
  } else if (is_row_column(node.op)) {
    visit(node, node.op == Op::BooleanColumn ? 1 : node.op == Op::CellColumn ? sizeof(uint32_t) : sizeof(double));
  }
}

// Items go past a column's cursor, which moves only when their rows are complete. So a row that is given up leaves no
// trace in the columns. The caller has reserved the room.
template <class Item>
SKIM_INLINE void put_item(const Region& column, size_t row, Item item) {
  store(column.cursor + row * sizeof item, item);
}

// Methods return false or null if the value does not fit, or if memory has run out.
class RowWriter {
 public:
  SKIM_INLINE RowWriter(Workspace& workspace, const Source& source)
      : workspace_(workspace), source_(source), cells_(workspace.main) {}

  // These three return the end of the value at `p`. An atom is a number, a literal, or a string that stands for
  // something else.
  SKIM_INLINE const uint8_t* text(const RowStep& step, const uint8_t* p) {
    const Text text = decode_string(source_, workspace_, p);
    return text.cell != 0 && put(step, text.cell) ? text.end : nullptr;
  }

  [[gnu::noinline]] const uint8_t* atom(const RowStep& step, const uint8_t* p, size_t row) {
    if (unlikely(*p == '"')) return coded_string(step, p, row);
    if (unlikely(step.node->op == Op::Choice) && (*p != 'n' || !step.node->has(Trait::Nullable)))
      return constant(step, p);
    if (*p > '9') {
      const Cell cell = read_literal(p);
      return cell != 0 && literal(step, cell, row) ? p + (cell == make_cell(Constant::False) ? 5 : 4) : nullptr;
    }
    const Decimal decimal = read_decimal(source_, p);
    return decimal.length != 0 && number(step, decimal, p, row) ? p + decimal.length : nullptr;
  }

  SKIM_INLINE const uint8_t* column_number(const RowStep& step, const uint8_t* p, size_t row) const {
    const Decimal decimal = read_decimal(source_, p);
    if (unlikely(decimal.length == 0)) return nullptr;
    put_item(*step.node->column, row, to_double(decimal, p));
    return p + decimal.length;
  }

  SKIM_INLINE bool keeps_digits(const RowStep& step) const {
    return workspace_.scanner.has(Flag::NumberText) && step.node->op == Op::Unknown;
  }

  // The value is not negative, and a double holds it exactly.
  SKIM_INLINE bool whole(const RowStep& step, int64_t value) {
    const Cell small = make_cell(Tag::Int, 0, static_cast<size_t>(value));
    return put(step, value <= INT32_MAX ? small : make_cell(static_cast<double>(value)));
  }

  SKIM_INLINE bool open(const RowStep& step) {
    const size_t size = (step.node->op == Op::Object ? step.node->field_count + size_t{1} : 1) * sizeof(Cell);
    open_[step.depth + 1] = {cell_count(), 0};
    if (!cells_.reserve(size)) return false;
    cells_.cursor += size;
    return true;
  }

  SKIM_INLINE void close(const RowStep& step) {
    const auto [header, length] = open_[step.depth + 1];
    const size_t span = cell_count() - header;
    cell(header) = step.node->op == Op::Object ? make_cell(Tag::Custom, step.node->id, span)
                                               : make_cell(Tag::Array, smaller(length, kMaxAux), span);
    link(step, header);
  }

  SKIM_INLINE void mark(const Region& column, size_t row) const {
    put_item(column, row, static_cast<uint32_t>(cell_count()));
  }

  [[gnu::noinline]] bool absent(const RowStep& step, size_t row) {
    const SchemaField& field = *step.field;
    const SchemaNode& node = *field.node;
    if (node.op == Op::CellColumn) mark(*node.column, row);
    if (node.op == Op::CellColumn || step.link == RowLink::Field) return put(step, make_cell(Constant::Absent));
    return put_bytes(node, row, field.value);
  }

 private:
  struct Container {
    size_t header;
    size_t length;
  };

  SKIM_INLINE size_t cell_count() const { return cells_.size() / sizeof(Cell); }
  SKIM_INLINE Cell& cell(size_t number) const { return reinterpret_cast<Cell*>(cells_.begin)[number]; }
  SKIM_INLINE size_t slot_of(const RowStep& step) const { return open_[step.depth].header + 1 + step.detail; }

  // Writes a value of one cell.
  SKIM_INLINE bool put(const RowStep& step, Cell value) {
    if (step.link == RowLink::Field) {
      cell(slot_of(step)) = value;
      return true;
    }
    if (step.link == RowLink::Element) open_[step.depth].length++;
    return cells_.push(value);
  }

  // Ties the cells from `first` on to their container.
  SKIM_INLINE void link(const RowStep& step, size_t first) {
    if (step.link == RowLink::Element) open_[step.depth].length++;
    if (step.link != RowLink::Field) return;
    const bool single = cell_count() == first + 1;
    cell(slot_of(step)) = single ? cell(first) : make_cell(Tag::Ref, 0, first - slot_of(step));
    if (single) cells_.cursor -= sizeof(Cell);
  }

  SKIM_INLINE bool literal(const RowStep& step, Cell value, size_t row) {
    const SchemaNode& node = *step.node;
    if (value == make_cell(Constant::Null)) {
      if (!node.has(Trait::Nullable)) return node.op == Op::Unknown && put(step, value);
      return is_row_column(node.op) ? put_bytes(node, row, node.for_null) : put(step, node.for_null);
    }
    if (node.op == Op::BooleanColumn) return put_bytes(node, row, value == make_cell(Constant::True) ? 1 : 0);
    return (node.op == Op::Unknown || node.op == Op::Boolean) && put(step, value);
  }

  // Writes the item of a typed column.
  SKIM_INLINE static bool put_bytes(const SchemaNode& node, size_t row, uint64_t bytes) {
    if (node.op == Op::BooleanColumn) {
      put_item(*node.column, row, static_cast<uint8_t>(bytes));
    } else {
      put_item(*node.column, row, bytes);
    }
    return true;
  }

  // Writes a number or a literal that is one of the constants of an `Op::Choice`, and returns its end.
  [[gnu::noinline]] const uint8_t* constant(const RowStep& step, const uint8_t* p) {
    const size_t first = cell_count();
    if (!ScalarReader(workspace_, source_).choice(*step.node, p)) return nullptr;
    link(step, first);
    return skip_scalar(p, source_.end());
  }

  // Writes a string that stands for a constant, a date or a number, and returns its end. Only a valid one can.
  [[gnu::noinline]] const uint8_t* coded_string(const RowStep& step, const uint8_t* quote, size_t row) {
    const SchemaNode& node = *step.node;
    ScalarReader scalars(workspace_, source_);
    const Span text = scalars.inside(quote);
    const uint8_t* const end = text.data + text.size;
    if (end == source_.end() || *end != '"') return nullptr;
    if (node.has(Trait::Quoted)) {
      const Decimal decimal = ScalarReader::decimal_of(text);
      return decimal.length != 0 && number(step, decimal, text.data, row) ? end + 1 : nullptr;
    }
    const size_t first = cell_count();
    if (!(node.op == Op::Choice ? scalars.choice(node, quote) : node.op == Op::Date && scalars.date(node, quote))) {
      return nullptr;
    }
    link(step, first);
    return end + 1;
  }

  SKIM_INLINE bool number(const RowStep& step, const Decimal& decimal, const uint8_t* p, size_t row) {
    const SchemaNode& node = *step.node;
    const bool takes_int =
        node.op == Op::Number || node.op == Op::Integer || (node.op == Op::Unknown && !keeps_digits(step));
    if (is_small_integer(decimal) && takes_int) {
      return put(step, make_cell(Tag::Int, 0, static_cast<size_t>(with_sign(decimal))));
    }
    const size_t first = cell_count();
    double value = 0;
    int64_t whole = 0;
    switch (node.op) {
      case Op::Number:
        return put(step, make_smallest_cell(to_double(decimal, p)));
      case Op::Integer:
        return to_safe_integer(decimal, value) && put(step, make_smallest_cell(value));
      case Op::NumberColumn:
        put_item(*node.column, row, to_double(decimal, p));
        return true;
      case Op::IntegerColumn:
        if (!to_safe_integer(decimal, value)) return false;
        put_item(*node.column, row, value);
        return true;
      case Op::BigIntColumn:
        if (!to_int64(decimal, whole)) return false;
        put_item(*node.column, row, whole);
        return true;
      case Op::BigInt:
        if (!push_bigint(workspace_, Decimal(decimal), p)) return false;
        break;
      case Op::Unknown:
        if (!push_number(source_, workspace_, p)) return false;
        break;
      default:
        return false;
    }
    link(step, first);
    return true;
  }

  Workspace& workspace_;
  const Source& source_;
  Region& cells_;
  // The containers that are open on the tape, by the depth of their contents.
  Container open_[RowTemplates::kDeepest + 1];
};

}  // namespace
}  // namespace skim
