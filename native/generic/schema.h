// Runs a schema program over the tokens. It only says whether the input plainly fits. For a wrong type, a missing
// field, a repeated key, very deep recursion, or a container that the first option of a union for its type refuses,
// TypeScript reads the document again and gives the value or the error.
#pragma once

#include "core/diagnose.h"
#include "generic/pending_numbers.h"
#include "generic/row_switch.h"
#include "generic/schema_scalars.h"
#include "generic/tape.h"

namespace skim {
namespace {

// Each method reads the value at the cursor, and returns whether it fits.
class SchemaRunner {
 public:
  SKIM_INLINE SchemaRunner(Feed& feed, Crew* crew)
      : templates(feed, crew),
        feed_(feed),
        source_(feed.source),
        workspace_(feed.workspace),
        cells_(feed.workspace.main),
        scalars_(feed.workspace, feed.source),
        pending_(feed.source, feed.workspace.scanner.has(Flag::NonFinite)) {}

  Cursor cursor;
  RowSwitch templates;

  // Appends a value to the tape, or a row to its columns. The floats of columns are missing until `finish`.
  [[gnu::noinline]] bool read(SchemaNode& node) {
    const auto kind = static_cast<uint8_t>(cursor.peek(feed_, workspace_.scanner));
    if (unlikely(kind == 0)) return false;
    if (node.traits != 0) {
      if (kind == 'n' && node.has(Trait::Nullable)) return scalars_.null(node, take());
      if (kind == '"' && node.has(Trait::Quoted)) return scalars_.quoted(node, take());
      if (node.has(Trait::OrAny) && (node.op == Op::Array ? kind != '[' : kind != '{'))
        return push_value(feed_, cursor);
    }
    switch (node.op) {
      case Op::String:
        return kind == '"' && push_valid(decode_string(source_, workspace_, take()).cell);
      case Op::Number:
      case Op::Integer:
        return scalars_.number(node, take());
      case Op::BigInt:
        return scalars_.bigint(take());
      case Op::Boolean:
        return (kind == 't' || kind == 'f') && push_valid(read_literal(source_.at(take())));
      case Op::Unknown:
        return is_opener(kind) ? push_value(feed_, cursor) : scalars_.any(kind, take());
      case Op::Raw:
        return raw(kind, take());
      case Op::Object:
        return node.has_jump ? object<SlotMarks>(node) : object<VisitMarks>(node);
      case Op::Array:
      case Op::Tuple:
        return array(node);
      case Op::Record:
        return record(node);
      case Op::Choice:
        return scalars_.choice(node, take());
      case Op::Date:
        return scalars_.date(node, take());
      case Op::Union:
        return any_of(node, kind);
      case Op::Tagged:
        return tagged(node);
      case Op::Wrap:
        return wrap(node);
      case Op::Jump:
        return jump(node);
      case Op::Float64Array:
        return floats<double>(node);
      case Op::Float32Array:
        return floats<float>(node);
      case Op::Columns:
        return columns(node);
      case Op::Row:
        return nested_row(node);
      default:
        return column_item(node, kind);
    }
  }

  // Converts the floats that wait. Returns false if one of them is not a number after all.
  SKIM_INLINE bool finish() { return pending_.finish(); }

  // Does what `read` does for an `Op::Row`, for a loop that keeps its own cursor.
  SKIM_INLINE bool row(Cursor& here, SchemaNode& node) {
    const auto present = [&](const SchemaField& field, uint8_t kind) SKIM_LAMBDA {
      if (field.doubles == nullptr || unlikely(!starts_number(kind))) return child(here, *field.node);
      return pending_.add<double>(*field.doubles, workspace_.scanner.starts()[here.at++]);
    };
    const auto absent = [this](const SchemaField& field) SKIM_LAMBDA { return column_default(field); };
    const VisitMarks marks(*this, node);
    // The rows of a recursive schema would be mixed with those inside them.
    return fields(here, node, marks, present, absent) && likely(node.visits == marks.visit);
  }

 private:
  // These two tell which fields an object has had so far. This one keeps that in the program, and needs no clearing.
  struct VisitMarks {
    SKIM_INLINE VisitMarks(SchemaRunner&, SchemaNode& node) : visit(++node.visits) {}
    SKIM_INLINE bool has(const SchemaField& field) const { return field.seen == visit; }
    SKIM_INLINE void add(SchemaField& field) const { field.seen = visit; }

    const uint64_t visit;
  };

  // This one is for a node that may be at several objects at once. It goes by the cells of the fields, which must be
  // the last on the tape.
  struct SlotMarks {
    SKIM_INLINE SlotMarks(SchemaRunner& owner, SchemaNode& node)
        : runner(owner), first(owner.cell_count() - node.field_count) {
      for (size_t i = 0; i < node.field_count; i++) runner.cell(first + i) = make_cell(Constant::Absent);
    }
    SKIM_INLINE bool has(const SchemaField& field) const {
      return runner.cell(first + field.place) != make_cell(Constant::Absent);
    }
    SKIM_INLINE void add(SchemaField&) const {}

    SchemaRunner& runner;
    const size_t first;
  };

  // Steps over the next token and returns its text. `peek` must have shown that it is there.
  SKIM_INLINE const uint8_t* take() { return source_.begin() + workspace_.scanner.starts()[cursor.at++]; }
  SKIM_INLINE bool push_valid(Cell cell) { return cell != 0 && cells_.push(cell); }
  SKIM_INLINE size_t cell_count() const { return cells_.size() / sizeof(Cell); }
  SKIM_INLINE Cell& cell(size_t number) const { return reinterpret_cast<Cell*>(cells_.begin)[number]; }

  SKIM_INLINE bool close(size_t header, Tag tag, size_t aux) {
    cell(header) = make_cell(tag, smaller(aux, kMaxAux), cell_count() - header);
    return true;
  }

  // Runs `read` on the runner's cursor, for a loop that has its own.
  template <class Read>
  SKIM_INLINE bool lend(Cursor& here, Read read) {
    cursor = here;
    const bool fits = read();
    here = cursor;
    return fits;
  }

  SKIM_INLINE bool child(Cursor& here, SchemaNode& node) {
    return lend(here, [&]() SKIM_LAMBDA { return read(node); });
  }

  // Calls `item` with a cursor at each element or member, and the kinds there. It must move the cursor past it.
  template <class Item>
  SKIM_INLINE bool each(Cursor& here, uint8_t opener, Item item) {
    Feed& feed = feed_;
    Scanner& scanner = workspace_.scanner;
    const uint32_t first = here.peek(feed, scanner);
    if (static_cast<uint8_t>(first) != opener) return false;
    here.at++;
    if (static_cast<uint8_t>(first >> 8) == opener + 2) {
      here.at++;
      return true;
    }
    for (;;) {
      if (unlikely(!item(here.peek(feed, scanner)))) return false;
      const auto separator = static_cast<uint8_t>(here.peek(feed, scanner));
      here.at++;
      if (separator != ',') return separator == opener + 2;
    }
  }

  // Does the same on a copy of the runner's cursor, which can stay in a register.
  template <class Item>
  SKIM_INLINE bool each(uint8_t opener, Item item) {
    Cursor here = cursor;
    if (!each(here, opener, [&](uint32_t kinds) SKIM_LAMBDA { return item(here, kinds); })) return false;
    cursor = here;
    return true;
  }

  // Calls `present` with each field that the object has and the kind of its value, and then `absent` with the others.
  template <class Marks, class Present, class Absent>
  SKIM_INLINE bool fields(Cursor& here, SchemaNode& node, const Marks& marks, Present present, Absent absent) {
    const uint8_t* const input = source_.begin();
    size_t seen = 0;
    const bool fits = each(here, '{', [&](uint32_t kinds) SKIM_LAMBDA {
      if (unlikely(static_cast<uint16_t>(kinds) != pair_of('"', ':'))) return false;
      const auto [field, is_valid] =
          find_field(source_, workspace_, node, input + workspace_.scanner.starts()[here.at]);
      const auto kind = static_cast<uint8_t>(kinds >> 16);
      if (field == nullptr) {
        if (unlikely(!node.skips_others())) return lend(here, [&]() SKIM_LAMBDA { return keep_member(node); });
        here.at += 3;
        if (!is_valid || (is_opener(kind) ? here.skip_container(feed_) == nullptr : kind == 0 || is_closer(kind))) {
          return false;
        }
        here.at = pass_unnamed(feed_, node, here.at);
        return true;
      }
      here.at += 2;
      if (unlikely(marks.has(*field))) return false;
      marks.add(*field);
      seen++;
      return present(*field, kind);
    });
    if (!fits || likely(seen == node.field_count)) return fits;
    for (const SchemaField* field = node.fields; field != node.fields + node.field_count; field++) {
      if (!marks.has(*field) && !(field->optional && absent(*field))) return false;
    }
    return true;
  }

  [[gnu::noinline]] bool keep_member(const SchemaNode& node) {
    const uint8_t* const quote = take();
    cursor.at++;
    return node.has(Trait::KeepsOthers) && push_valid(decode_string(source_, workspace_, quote).cell) &&
           push_value(feed_, cursor);
  }

  template <class Marks>
  [[gnu::noinline]] bool object(SchemaNode& node) {
    const size_t header = cell_count();
    const size_t size = (node.field_count + size_t{1}) * sizeof(Cell);
    if (!cells_.reserve(size)) return false;
    cells_.cursor += size;
    Cursor here = cursor;
    const auto slot = [&](const SchemaField& field) SKIM_LAMBDA { return header + 1 + field.place; };
    const auto present = [&](const SchemaField& field, uint8_t) SKIM_LAMBDA {
      const size_t at = cell_count();
      if (!child(here, *field.node)) return false;
      const bool single = cell_count() == at + 1;
      cell(slot(field)) = single ? cell(at) : make_cell(Tag::Ref, 0, at - slot(field));
      if (single) cells_.cursor -= sizeof(Cell);
      return true;
    };
    const auto absent = [&](const SchemaField& field) SKIM_LAMBDA {
      cell(slot(field)) = make_cell(Constant::Absent);
      return true;
    };
    if (!fields(here, node, Marks(*this, node), present, absent)) return false;
    cursor = here;
    return close(header, Tag::Custom, node.id);
  }

  // The offset from which templates may take the elements of the array at the cursor.
  SKIM_INLINE size_t templates_due() const { return templates.due_after(workspace_.scanner.starts()[cursor.at]); }

  // If templates are due, lets them read the elements from the cursor on. Returns their number. An element is always
  // left for the caller.
  SKIM_INLINE size_t by_template(Cursor& here, uint32_t kinds, const SchemaNode& element, size_t& due) {
    if (!is_opener(static_cast<uint8_t>(kinds)) || likely(workspace_.scanner.starts()[here.at] < due)) return 0;
    cursor = here;
    const size_t rows = templates.read(cursor, workspace_.scanner.starts()[here.at], {element, true, nullptr});
    here = cursor;
    due = templates.due();
    return rows;
  }

  [[gnu::noinline]] bool array(SchemaNode& node) {
    const size_t header = cell_count();
    const bool is_tuple = node.op == Op::Tuple;
    size_t length = 0;
    size_t due = templates_due();
    const auto element = [&](Cursor& here, uint32_t kinds) SKIM_LAMBDA {
      if (!is_tuple) length += by_template(here, kinds, *node.fields->node, due);
      const size_t field = is_tuple ? length : 0;
      length++;
      return field < node.field_count && child(here, *node.fields[field].node);
    };
    return cells_.push(Cell{}) && each('[', element) && (!is_tuple || length == node.field_count) &&
           close(header, Tag::Array, length);
  }

  [[gnu::noinline]] bool record(SchemaNode& node) {
    const size_t header = cell_count();
    const auto member = [&](Cursor& here, uint32_t kinds) SKIM_LAMBDA {
      if (static_cast<uint16_t>(kinds) != pair_of('"', ':')) return false;
      const uint8_t* const quote = source_.begin() + workspace_.scanner.starts()[here.at];
      here.at += 2;
      return push_valid(decode_string(source_, workspace_, quote).cell) && child(here, *node.fields->node);
    };
    return cells_.push(Cell{}) && each('{', member) && close(header, Tag::Map, 0);
  }

  // A scalar is one token, so options can be tried on it in turn.
  [[gnu::noinline]] bool any_of(const SchemaNode& node, uint8_t kind) {
    const auto type = static_cast<uint8_t>(ScalarReader::type_of(kind));
    const Cursor start = cursor;
    const size_t size = cells_.size();
    for (const SchemaField* option = node.fields; option != node.fields + node.field_count; option++) {
      if ((static_cast<uint8_t>(option->types) & type) == 0) continue;
      scalars_.is_misfit = false;
      if (read(*option->node)) return true;
      if (is_opener(kind) || !scalars_.is_misfit) return false;
      cursor = start;
      cells_.cursor = cells_.begin + size;
    }
    return scalars_.misfit();
  }

  // Looks ahead to the tag, and then comes back to read the object as the option that it names.
  [[gnu::noinline]] bool tagged(const SchemaNode& node) {
    SchemaNode& holder = *node.fields->node;
    const SchemaField* tag = nullptr;
    Cursor here = cursor;
    const auto stop_at_tag = [&](const SchemaField& field, uint8_t kind) SKIM_LAMBDA {
      if (kind != 0) tag = scalars_.find_choice(*field.node, source_.begin() + workspace_.scanner.starts()[here.at]);
      return false;
    };
    feed_.mark(here.at);
    fields(here, holder, VisitMarks(*this, holder), stop_at_tag, [](const SchemaField&) SKIM_LAMBDA { return false; });
    cursor.at = feed_.rewind();
    return tag != nullptr ? read(*node.fields[tag->answer].node) : node.has(Trait::OrAny) && push_value(feed_, cursor);
  }

  [[gnu::noinline]] bool wrap(const SchemaNode& node) {
    const size_t header = cell_count();
    return cells_.push(Cell{}) && read(*node.fields->node) && close(header, Tag::Custom, node.id);
  }

  // Both this runner and the reader of its tape recurse, so their depth is bounded.
  [[gnu::noinline]] bool jump(const SchemaNode& node) {
    const ptrdiff_t before = jumped_;
    if (before + node.depth > static_cast<ptrdiff_t>(Limit::SchemaDepth)) return false;
    jumped_ += node.depth + 1 - node.target->depth;
    const bool fits = read(*node.target);
    jumped_ = before;
    return fits;
  }

  [[gnu::noinline]] bool raw(uint8_t kind, const uint8_t* p) {
    const uint8_t* end = p;
    if (is_opener(kind)) {
      end = cursor.skip_container(feed_);
      if (end == nullptr) return false;
      end++;
    } else {
      end = skip_scalar(p, source_.end());
    }
    const Span text{p, static_cast<size_t>(end - p)};
    if (workspace_.scanner.has(Flag::Lenient)) {
      const uint32_t flags = workspace_.scanner.flags & ~static_cast<uint32_t>(Flag::BigInts);
      if (diagnose({text, flags, static_cast<uint32_t>(Limit::Depth)}, workspace_.stack).problem != Problem::None)
        return false;
    }
    return push_valid(copy_text(Tag::Raw, workspace_.narrow, text));
  }

  // Queues a number for its column. Any other kind of token is refused now, so that a wrong type is found at its own
  // record.
  template <class Float>
  SKIM_INLINE bool column_float(Cursor& here, uint8_t kind, Region& column) {
    if (unlikely(!starts_number(kind)) && kind != 'N' && kind != 'I') return false;
    return pending_.add<Float>(column, workspace_.scanner.starts()[here.at++]);
  }

  // Reads an array whose elements each add `Width` bytes to the node's column, and appends where they begin and end.
  template <size_t Width, class Element>
  SKIM_INLINE bool column_range(const SchemaNode& node, Element element) {
    const auto items = [&node]() SKIM_LAMBDA {
      const size_t count = node.column->size() / Width;
      return make_cell(static_cast<double>(count));
    };
    const size_t header = cell_count();
    if (!cells_.push(Cell{}) || !cells_.push(items()) || !cells_.push(Cell{}) || !each('[', element)) return false;
    cell(header + 2) = items();
    return close(header, Tag::Custom, node.id);
  }

  template <class Float>
  [[gnu::noinline]] bool floats(SchemaNode& node) {
    Region& column = *node.column;
    return column_range<sizeof(Float)>(node, [&](Cursor& here, uint32_t kinds) SKIM_LAMBDA {
      // Short arrays are better off sharing a batch.
      constexpr size_t kShortestRun = 16;
      Scanner& scanner = workspace_.scanner;
      for (size_t run = 0; (run = here.count_listed_numbers(feed_)) >= kShortestRun;
           kinds = here.peek(feed_, scanner)) {
        if (!pending_.add_run<Float>(column, scanner.starts() + here.at, run)) return false;
        here.at += static_cast<ptrdiff_t>(2 * run);
      }
      return column_float<Float>(here, static_cast<uint8_t>(kinds), column);
    });
  }

  [[gnu::noinline]] bool columns(SchemaNode& node) {
    SchemaNode& fields = *node.fields->node;
    Region& marks = *node.column;
    size_t due = templates_due();
    return column_range<1>(node, [&](Cursor& here, uint32_t kinds) SKIM_LAMBDA {
      if (const size_t rows = by_template(here, kinds, fields, due); unlikely(rows != 0)) {
        if (!marks.reserve(rows)) return false;
        std::memset(marks.cursor, 0, rows);
        marks.cursor += rows;
      }
      return row(here, fields) && marks.push(uint8_t{});
    });
  }

  [[gnu::noinline]] bool nested_row(SchemaNode& node) {
    Cursor here = cursor;
    if (!row(here, node)) return false;
    cursor = here;
    return true;
  }

  [[gnu::noinline]] bool column_default(const SchemaField& field) {
    Region* const column = field.node->column;
    if (column == nullptr) return false;
    if (field.node->op != Op::CellColumn) return ScalarReader::item(*field.node, field.value);
    return column->push(static_cast<uint32_t>(cell_count())) && cells_.push(make_cell(Constant::Absent));
  }

  // Reads one field of a row into its column. `row` itself takes the plain numbers of an `Op::NumberColumn`.
  SKIM_INLINE bool column_item(const SchemaNode& node, uint8_t kind) {
    Region& column = *node.column;
    if (node.op == Op::CellColumn) return column.push(static_cast<uint32_t>(cell_count())) && read(*node.fields->node);
    if (node.op == Op::BooleanColumn) {
      return (kind == 't' || kind == 'f') && read_literal(source_.at(take())) != 0 &&
             column.push(static_cast<uint8_t>(kind == 't'));
    }
    return scalars_.number_item(node, take());
  }

  Feed& feed_;
  const Source& source_;
  Workspace& workspace_;
  Region& cells_;
  ScalarReader scalars_;
  PendingNumbers pending_;
  // How many more nodes are at work than the depth of the current one says.
  ptrdiff_t jumped_ = 0;
};

// What a schema skips is checked by the scanner alone.
SKIM_INLINE Feed::Scan scan_for_schema(const Request& request) {
  return request.has(Flag::Lenient) ? scan_window<(kStarts | kBrackets)> : scan_window<(kStarts | kStrict)>;
}

Status project(Workspace& workspace, const Request& request) {
  if (!prepare_tape(workspace, request)) return Status::OutOfMemory;
  Feed feed(workspace, request, scan_for_schema(request));
  SchemaRunner runner(feed, request.crew);
  const bool fits = runner.read(workspace.program.root()) && runner.finish() && runner.cursor.is_at_end(feed);
  return fits ? Status::Ok : workspace.failure();
}

}  // namespace
}  // namespace skim
