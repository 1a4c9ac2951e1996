// Runs a schema program over the tokens. It only says whether the input fits: for a wrong type, a missing field or a
// repeated key, TypeScript reads the document again and gives the value or the error.
#pragma once

#include "core/diagnose.h"
#include "core/text.h"
#include "generic/tape.h"

namespace skim {
namespace {

// Finds the field of a key that is long or has escapes.
[[gnu::noinline]] bool find_unusual_field(const Source& source, Workspace& workspace, const SchemaNode& node,
                                          const uint8_t* quote, SchemaField*& found) {
  const size_t narrow_size = workspace.narrow.size();
  const size_t wide_size = workspace.wide.size();
  if (decode_narrow(source, workspace, quote + 1).cell == 0) return false;
  workspace.narrow.cursor = workspace.narrow.begin + narrow_size;
  workspace.wide.cursor = workspace.wide.begin + wide_size;
  found = nullptr;
  for (SchemaField* field = node.fields; field != node.fields + node.field_count && found == nullptr; field++) {
    if (same_string({quote + 1, source.end()}, {field->key, field->key + field->key_length})) found = field;
  }
  return true;
}

// Each method reads the value whose first token is `p`, and returns whether it fits.
class SchemaRunner {
 public:
  SKIM_INLINE explicit SchemaRunner(Feed& feed)
      : feed_(feed),
        source_(feed.source),
        workspace_(feed.workspace),
        cells_(feed.workspace.main),
        non_finite_(feed.workspace.scanner.has(Flag::NonFinite)) {}

  Cursor cursor;

  // Appends a value to the tape, or a row to its columns.
  [[gnu::noinline]] bool read(SchemaNode& node, const uint8_t* p) {
    if (node.nullable && *p == 'n') return push_valid(read_literal(source_.at(p)));
    switch (node.op) {
      case Op::String:
        return *p == '"' && push_valid(decode_string(source_, workspace_, p).cell);
      case Op::Number:
      case Op::Integer:
        return number(node, p);
      case Op::BigInt:
        return starts_number(*p) && bigint(p);
      case Op::Boolean:
        return (*p == 't' || *p == 'f') && push_valid(read_literal(source_.at(p)));
      case Op::Unknown:
        return push_value(feed_, cursor, p);
      case Op::Raw:
        return raw(p);
      case Op::Object:
        return object(node, p);
      case Op::Array:
      case Op::Tuple:
        return array(node, p);
      case Op::Record:
        return record(node, p);
      case Op::Float64Array:
        return floats<double>(node, p);
      case Op::Float32Array:
        return floats<float>(node, p);
      case Op::Columns:
        return columns(node, p);
      case Op::Row:
        return row(node, p);
      default:
        return column_item(node, p);
    }
  }

 private:
  SKIM_INLINE bool push_valid(Cell cell) { return cell != 0 && cells_.push(cell); }
  SKIM_INLINE size_t cell_count() const { return cells_.size() / sizeof(Cell); }
  SKIM_INLINE Cell& cell(size_t number) const { return reinterpret_cast<Cell*>(cells_.begin)[number]; }

  SKIM_INLINE bool close(size_t header, Tag tag, size_t aux) {
    cell(header) = make_cell(tag, smaller(aux, kMaxAux), cell_count() - header);
    return true;
  }

  // Calls `item` with the first token of each element or member.
  template <class Item>
  SKIM_INLINE bool each(const uint8_t* p, uint8_t opener, Item item) {
    if (*p != opener) return false;
    p = cursor.next(feed_);
    if (*p == opener + 2) return true;
    for (;; p = cursor.next(feed_)) {
      if (unlikely(!item(p))) return false;
      const uint8_t separator = *cursor.next(feed_);
      if (separator != ',') return separator == opener + 2;
    }
  }

  // `field` becomes null if the schema does not name the key.
  SKIM_INLINE bool find_field(const SchemaNode& node, const uint8_t* quote, SchemaField*& field) {
    const uint8_t* const view = source_.at(quote) + 1;
    const Chunk chunk(view);
    const size_t last = lowest_bit(uint64_t{1} << 31 |
                                   chunk.where([](Narrow v) SKIM_LAMBDA { return equal(v, '"') | equal(v, '\\'); }));
    if (unlikely(view[last] != '"')) {
      SchemaField* found = nullptr;
      const bool valid = find_unusual_field(source_, workspace_, node, quote, found);
      field = found;
      return valid;
    }
    for (size_t slot = hash_key(view, last + 1);; slot++) {
      field = node.slots[slot & node.slot_mask];
      if (field == nullptr || likely(lowest_bit(~chunk.equals(Chunk(field->key))) > last)) return true;
    }
  }

  SKIM_INLINE bool skip(const uint8_t* p) {
    const uint8_t kind = *p;
    if (is_opener(kind)) return cursor.skip_container(feed_) != nullptr;
    return !is_closer(kind);
  }

  // Calls `present` for each field that the object has, in the input's order, and then `absent` for the others.
  template <class Present, class Absent>
  SKIM_INLINE bool fields(SchemaNode& node, const uint8_t* p, Present present, Absent absent) {
    const uint64_t visit = ++node.visits;
    size_t seen = 0;
    const bool fits = each(p, '{', [&](const uint8_t* quote) SKIM_LAMBDA {
      SchemaField* field = nullptr;
      if (unlikely(*quote != '"' || !find_field(node, quote, field) || *cursor.next(feed_) != ':')) return false;
      const uint8_t* const value = cursor.next(feed_);
      if (field == nullptr) return skip(value);
      if (unlikely(field->seen == visit)) return false;
      field->seen = visit;
      seen++;
      return present(*field, value);
    });
    if (!fits || likely(seen == node.field_count)) return fits;
    for (const SchemaField* field = node.fields; field != node.fields + node.field_count; field++) {
      if (field->seen != visit && !(field->optional && absent(*field))) return false;
    }
    return true;
  }

  [[gnu::noinline]] bool object(SchemaNode& node, const uint8_t* p) {
    const size_t header = cell_count();
    const size_t size = (node.field_count + size_t{1}) * sizeof(Cell);
    if (!cells_.reserve(size)) return false;
    cells_.cursor += size;
    const auto slot = [&](const SchemaField& field)
                          SKIM_LAMBDA { return header + 1 + static_cast<size_t>(&field - node.fields); };
    const auto present = [&](const SchemaField& field, const uint8_t* value) SKIM_LAMBDA {
      const size_t at = cell_count();
      if (!read(*field.node, value)) return false;
      const bool single = cell_count() == at + 1;
      cell(slot(field)) = single ? cell(at) : make_cell(Tag::Ref, 0, at - slot(field));
      if (single) cells_.cursor -= sizeof(Cell);
      return true;
    };
    const auto absent = [&](const SchemaField& field) SKIM_LAMBDA {
      cell(slot(field)) = make_cell(Constant::Absent);
      return true;
    };
    return fields(node, p, present, absent) && close(header, Tag::Custom, node.id);
  }

  [[gnu::noinline]] bool array(SchemaNode& node, const uint8_t* p) {
    const size_t header = cell_count();
    const bool is_tuple = node.op == Op::Tuple;
    size_t length = 0;
    const auto element = [&](const uint8_t* value) SKIM_LAMBDA {
      const size_t field = is_tuple ? length : 0;
      length++;
      return field < node.field_count && read(*node.fields[field].node, value);
    };
    return cells_.push(Cell{}) && each(p, '[', element) && (!is_tuple || length == node.field_count) &&
           close(header, Tag::Array, length);
  }

  [[gnu::noinline]] bool record(SchemaNode& node, const uint8_t* p) {
    const size_t header = cell_count();
    const auto member = [&](const uint8_t* quote) SKIM_LAMBDA {
      return *quote == '"' && push_valid(decode_string(source_, workspace_, quote).cell) &&
             *cursor.next(feed_) == ':' && read(*node.fields->node, cursor.next(feed_));
    };
    return cells_.push(Cell{}) && each(p, '{', member) && close(header, Tag::Map, 0);
  }

  SKIM_INLINE bool any_double(const uint8_t* p, double& value) const {
    return likely(p != &Cursor::kNoToken) && read_double(source_, p, non_finite_, value);
  }

  // A whole number, however it is written, in the safe range or in 64 bits.
  [[gnu::noinline]] bool whole_number(const uint8_t* p, bool safe, int64_t& value) const {
    if (!starts_number(*p)) return false;
    const Decimal decimal = read_decimal(source_, p);
    if (decimal.length == 0 || !to_int64(decimal, value)) return false;
    return !safe || static_cast<uint64_t>(value) + kMaxSafeInteger <= 2 * kMaxSafeInteger;
  }

  SKIM_INLINE bool safe_integer(const uint8_t* p, double& value) const {
    int64_t whole = 0;
    if (!whole_number(p, true, whole)) return false;
    value = whole == 0 && *p == '-' ? -0.0 : static_cast<double>(whole);
    return true;
  }

  [[gnu::noinline]] bool number(const SchemaNode& node, const uint8_t* p) {
    double value = 0;
    if (!(node.op == Op::Integer ? safe_integer(p, value) : any_double(p, value))) return false;
    if (__builtin_fabs(value) <= INT32_MAX) {
      const auto small = static_cast<int32_t>(value);
      if (make_cell(static_cast<double>(small)) == make_cell(value)) {
        return cells_.push(make_cell(Tag::Int, 0, static_cast<size_t>(small)));
      }
    }
    return cells_.push(make_number_cell(value));
  }

  [[gnu::noinline]] bool bigint(const uint8_t* p) {
    const Decimal decimal = read_decimal(source_, p);
    return decimal.length != 0 && push_bigint(workspace_, decimal, p);
  }

  [[gnu::noinline]] bool raw(const uint8_t* p) {
    if (p == &Cursor::kNoToken) return false;
    const uint8_t* end = p;
    if (is_opener(*p)) {
      end = cursor.skip_container(feed_);
      if (end++ == nullptr) return false;
    } else if (*p == '"') {
      end = skip_string(p, source_.end());
    } else {
      while (end < source_.end() && !ends_atom(*end)) end++;
    }
    const Span text{p, static_cast<size_t>(end - p)};
    if (workspace_.scanner.has(Flag::Lenient)) {
      const Request request{text, workspace_.scanner.flags, static_cast<uint32_t>(Limit::Depth)};
      if (diagnose(request, workspace_.stack).problem != Problem::None) return false;
    }
    return push_valid(copy_text(Tag::Raw, workspace_.narrow, text));
  }

  // Reads an array whose elements each add `Width` bytes to the node's column, and appends where they begin and end.
  template <size_t Width, class Element>
  SKIM_INLINE bool column_range(const SchemaNode& node, const uint8_t* p, Element element) {
    const auto items = [&node]() SKIM_LAMBDA {
      const size_t count = node.column->size() / Width;
      return make_cell(static_cast<double>(count));
    };
    const size_t header = cell_count();
    if (!cells_.push(Cell{}) || !cells_.push(items()) || !cells_.push(Cell{}) || !each(p, '[', element)) return false;
    cell(header + 2) = items();
    return close(header, Tag::Custom, node.id);
  }

  template <class Float>
  [[gnu::noinline]] bool floats(SchemaNode& node, const uint8_t* p) {
    return column_range<sizeof(Float)>(node, p, [&](const uint8_t* token) SKIM_LAMBDA {
      double value = 0;
      return any_double(token, value) && node.column->push(static_cast<Float>(value));
    });
  }

  [[gnu::noinline]] bool columns(SchemaNode& node, const uint8_t* p) {
    return column_range<1>(node, p, [&](const uint8_t* token) SKIM_LAMBDA {
      return row(*node.fields->node, token) && node.column->push(uint8_t{});
    });
  }

  [[gnu::noinline]] bool row(SchemaNode& node, const uint8_t* p) {
    const auto present = [this](const SchemaField& field, const uint8_t* token) SKIM_LAMBDA {
      if (field.node->op != Op::NumberColumn) return read(*field.node, token);
      double value = 0;
      return any_double(token, value) && field.node->column->push(value);
    };
    return fields(node, p, present, [this](const SchemaField& field) SKIM_LAMBDA { return column_default(field); });
  }

  [[gnu::noinline]] bool column_default(const SchemaField& field) {
    Region* const column = field.node->column;
    if (column == nullptr) return false;
    if (field.node->op == Op::BooleanColumn) return column->push(static_cast<uint8_t>(field.column_default));
    if (field.node->op != Op::CellColumn) return column->push(field.column_default);
    return column->push(static_cast<uint32_t>(cell_count())) && cells_.push(make_cell(Constant::Absent));
  }

  SKIM_INLINE bool column_item(const SchemaNode& node, const uint8_t* p) {
    Region& column = *node.column;
    if (node.op == Op::CellColumn)
      return column.push(static_cast<uint32_t>(cell_count())) && read(*node.fields->node, p);
    if (node.op == Op::BooleanColumn) {
      return (*p == 't' || *p == 'f') && read_literal(source_.at(p)) != 0 &&
             column.push(static_cast<uint8_t>(*p == 't'));
    }
    int64_t whole = 0;
    double value = 0;
    if (node.op == Op::BigIntColumn) return whole_number(p, false, whole) && column.push(whole);
    return safe_integer(p, value) && column.push(value);
  }

  Feed& feed_;
  const Source& source_;
  Workspace& workspace_;
  Region& cells_;
  const bool non_finite_;
};

Status project(Workspace& workspace, const Request& request) {
  if (!TapeBuilder::prepare(workspace, request)) return Status::OutOfMemory;
  Feed feed(workspace, request,
            request.has(Flag::Lenient) ? scan_window < kStarts | kBrackets > : scan_window < kStarts | kStrict >);
  SchemaRunner runner(feed);
  const uint8_t* const first = runner.cursor.next(feed);
  const bool fits = runner.read(workspace.program.root(), first) && runner.cursor.is_at_end(feed);
  return fits ? Status::Ok : workspace.failure();
}

}  // namespace
}  // namespace skim
