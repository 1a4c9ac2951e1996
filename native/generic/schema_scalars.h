// Reads the strings, numbers and literals that a schema names.
#pragma once

#include "core/date.h"
#include "generic/schema_keys.h"
#include "generic/schema_numbers.h"

namespace skim {
namespace {

// Each method is given the first byte of a token. One that returns a `bool` appends the value to the tape or to the
// node's column, and says whether it has.
class ScalarReader {
 public:
  SKIM_INLINE ScalarReader(Workspace& workspace, const Source& source)
      : workspace_(workspace), source_(source), cells_(workspace.main) {}

  // Set when a value is refused because it certainly does not fit, so that a union may try its next option. After any
  // other refusal only the walk in TypeScript can tell.
  bool is_misfit = false;

  SKIM_INLINE bool misfit() {
    is_misfit = true;
    return false;
  }

  SKIM_INLINE bool null(const SchemaNode& node, const uint8_t* p) {
    return read_literal(source_.at(p)) != 0 &&
           (likely(!is_row_column(node.op)) ? cells_.push(node.for_null) : item(node, node.for_null));
  }

  // Appends the bytes of a typed column's item.
  SKIM_INLINE static bool item(const SchemaNode& node, uint64_t bytes) {
    return node.op == Op::BooleanColumn ? node.column->push(static_cast<uint8_t>(bytes)) : node.column->push(bytes);
  }

  // For `Op::Unknown`. The builder of tapes would take longer to start, and would convert the numbers that follow too.
  SKIM_INLINE bool any(uint8_t kind, const uint8_t* p) {
    if (kind != '"' && kind < 'f') return push_number(source_, workspace_, p);
    const Cell cell = kind == '"' ? decode_string(source_, workspace_, p).cell : read_literal(source_.at(p));
    return cell != 0 && cells_.push(cell);
  }

  // For `Op::Number` and `Op::Integer`.
  [[gnu::noinline]] bool number(const SchemaNode& node, const uint8_t* p) {
    double value = 0;
    const bool non_finite = workspace_.scanner.has(Flag::NonFinite);
    if (!(node.op == Op::Integer ? safe_integer(p, value) : read_double(source_, p, non_finite, value)))
      return misfit();
    return cells_.push(make_smallest_cell(value));
  }

  [[gnu::noinline]] bool bigint(const uint8_t* p) { return bigint(read_decimal(source_, p), p); }

  // For the three typed columns of numbers.
  SKIM_INLINE bool number_item(const SchemaNode& node, const uint8_t* p) {
    int64_t whole = 0;
    double value = 0;
    if (node.op == Op::BigIntColumn) return whole_number(p, whole) && node.column->push(whole);
    return (node.op == Op::IntegerColumn ? safe_integer(p, value) : any_double(p, value)) && node.column->push(value);
  }

  // The text between the quotes of a string, as it is written.
  SKIM_INLINE Span inside(const uint8_t* quote) const {
    return {quote + 1, larger<size_t>(static_cast<size_t>(skip_string(quote, source_.end()) - quote), 2) - 2};
  }

  // The number that is all of the text. Its length is 0 if there is none.
  SKIM_INLINE static Decimal decimal_of(Span text) {
    const Decimal decimal = scan_decimal(text.data, text.data + text.size);
    return decimal.length == text.size ? decimal : Decimal{};
  }

  // For a string at any node for numbers.
  [[gnu::noinline]] bool quoted(const SchemaNode& node, const uint8_t* quote) {
    const Span text = inside(quote);
    const Decimal decimal = decimal_of(text);
    if (decimal.length == 0 && std::memchr(text.data, '\\', text.size) != nullptr) return false;
    if (node.op == Op::BigInt) return bigint(decimal, text.data);
    int64_t whole = 0;
    if (node.op == Op::BigIntColumn) return decimal.length != 0 && to_int64(decimal, whole) && node.column->push(whole);
    double value = 0;
    if (node.op == Op::Integer || node.op == Op::IntegerColumn) {
      if (decimal.length == 0 || !to_safe_integer(decimal, value)) return misfit();
    } else if (decimal.length != 0) {
      value = to_double(decimal, text.data);
    } else if (!non_finite(text, value)) {
      return misfit();
    }
    return is_row_column(node.op) ? node.column->push(value) : cells_.push(make_smallest_cell(value));
  }

  [[gnu::noinline]] bool date(const SchemaNode& node, const uint8_t* p) {
    if (*p != '"') return misfit();
    Region& narrow = workspace_.narrow;
    const size_t narrow_size = narrow.size();
    const size_t wide_size = workspace_.wide.size();
    const Cell text = decode_string(source_, workspace_, p).cell;
    const size_t length = narrow.size() - narrow_size;
    if (text == 0 || length >= kMaxAux) return false;
    double time = 0;
    const bool is_date =
        static_cast<Tag>(text >> 48) == Tag::Narrow && read_date({narrow.begin + narrow_size, length}, time);
    narrow.cursor = narrow.begin + narrow_size;
    workspace_.wide.cursor = workspace_.wide.begin + wide_size;
    return is_date ? cells_.push(make_cell(Tag::Custom, node.id, 2)) && cells_.push(time) : misfit();
  }

  // Returns the field of an `Op::Choice` that has this value, or null.
  [[gnu::noinline]] const SchemaField* find_choice(const SchemaNode& node, const uint8_t* p) {
    const uint8_t first = *p;
    if (first == '"') {
      const auto [field, is_valid] = find_field(source_, workspace_, node, p);
      is_misfit = is_valid;
      return field;
    }
    is_misfit = true;
    double value = first == 't' ? 1 : 0;
    const Types type = type_of(first);
    const bool is_valid = type == Types::Number ? any_double(p, value) : read_literal(source_.at(p)) != 0;
    for (const SchemaField* field = node.fields; is_valid && field != node.fields + node.field_count; field++) {
      if (field->types == type && load<double>(&field->value) == value) return field;
    }
    return nullptr;
  }

  SKIM_INLINE bool choice(const SchemaNode& node, const uint8_t* p) {
    const SchemaField* const field = find_choice(node, p);
    if (field == nullptr) return false;
    is_misfit = false;
    return cells_.push(make_cell(Tag::Custom, field->answer, 1));
  }

  // Returns the type of the value that begins with this byte, if any does.
  SKIM_INLINE static Types type_of(uint8_t first) {
    if (first == '"') return Types::String;
    if (is_opener(first)) return first == '{' ? Types::Object : Types::Array;
    if (first == 'n') return Types::Null;
    return first == 't' || first == 'f' ? Types::Boolean : Types::Number;
  }

 private:
  // These two read a whole number, however it is written.
  [[gnu::noinline]] bool whole_number(const uint8_t* p, int64_t& value) const {
    const Decimal decimal = read_decimal(source_, p);
    return decimal.length != 0 && to_int64(decimal, value);
  }

  [[gnu::noinline]] bool safe_integer(const uint8_t* p, double& value) const {
    const Decimal decimal = read_decimal(source_, p);
    return decimal.length != 0 && to_safe_integer(decimal, value);
  }

  [[gnu::noinline]] bool any_double(const uint8_t* p, double& value) const {
    return read_double(source_, p, workspace_.scanner.has(Flag::NonFinite), value);
  }

  // The core leaves a whole number such as `1e30` to TypeScript.
  SKIM_INLINE bool bigint(const Decimal& decimal, const uint8_t* p) {
    if (decimal.length == 0) return misfit();
    if (push_bigint(workspace_, decimal, p)) return true;
    const double value = to_double(decimal, p);
    return __builtin_trunc(value) != value && misfit();
  }

  SKIM_INLINE bool non_finite(Span text, double& value) const {
    uint8_t word[16];
    if (!workspace_.scanner.has(Flag::NonFinite) || text.size == 0 || text.size >= sizeof word) return false;
    std::memset(word, ' ', sizeof word);
    std::memcpy(word, text.data, text.size);
    return read_non_finite(word, value) == text.size;
  }

  Workspace& workspace_;
  const Source& source_;
  Region& cells_;
};

}  // namespace
}  // namespace skim
