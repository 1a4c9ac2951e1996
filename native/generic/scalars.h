// Turns the scalars of the input into cells.
#pragma once

#include "core/text.h"
#include "generic/numbers.h"
#include "generic/strings.h"

namespace skim {
namespace {

SKIM_INLINE bool starts_number(uint8_t byte) { return is_digit(byte) || byte == '-'; }

SKIM_INLINE bool is_word(const uint8_t* view, const char (&word)[5]) {
  return load<uint32_t>(view) == load<uint32_t>(word) && ends_atom(view[4]);
}

// The cell of the literal that begins with `t`, `f` or `n` at `view`, or 0.
SKIM_INLINE Cell read_literal(const uint8_t* view) {
  if (*view == 'n') return is_word(view, "null") ? make_cell(Constant::Null) : 0;
  if (*view == 't') return is_word(view, "true") ? make_cell(Constant::True) : 0;
  return *view == 'f' && is_word(view + 1, "alse") ? make_cell(Constant::False) : 0;
}

// The byte after the string or atom at `p`, or the end of the input.
[[gnu::noinline]] const uint8_t* skip_scalar(const uint8_t* p, const uint8_t* end) {
  if (*p == '"') return skip_string(p, end);
  while (p < end && !ends_atom(*p)) p++;
  return p;
}

SKIM_INLINE Cell make_number_cell(double value) {
  return unlikely(value != value) ? make_cell(Constant::NaN) : make_cell(value);
}

// Appends an integer for JavaScript to make a bigint of.
[[gnu::noinline]] bool push_bigint(Workspace& workspace, const Decimal& decimal, const uint8_t* p) {
  int64_t value = 0;
  if (to_int64(decimal, value)) return workspace.main.push(make_cell(Tag::Int64, 0, 2)) && workspace.main.push(value);
  const size_t digits = decimal.length - (decimal.negative ? 1 : 0);
  if (!decimal.is_integer || digits > static_cast<size_t>(Limit::BigIntDigits)) return false;
  const Cell cell = copy_text(Tag::BigText, workspace.narrow, {p, decimal.length});
  return cell != 0 && workspace.main.push(cell);
}

// Appends any number, in the form that the flags ask for.
[[gnu::noinline]] bool push_number(const Source& source, Workspace& workspace, const uint8_t* p) {
  const Scanner& options = workspace.scanner;
  const Decimal decimal = read_decimal(source, p);
  const auto push_text = [&](size_t length) {
    const Cell cell = copy_text(Tag::NumberText, workspace.narrow, {p, length});
    return cell != 0 && workspace.main.push(cell);
  };
  if (decimal.length == 0) {
    double value = 0;
    const size_t length = options.has(Flag::NonFinite) ? read_non_finite(source.at(p), value) : 0;
    if (length == 0) return false;
    const bool as_text = options.has(Flag::NumberText) || options.has(Flag::ExactNumbers);
    return as_text ? push_text(length) : workspace.main.push(make_number_cell(value));
  }
  if (options.has(Flag::NumberText)) return push_text(decimal.length);
  if (is_small_integer(decimal))
    return workspace.main.push(make_cell(Tag::Int, 0, static_cast<size_t>(with_sign(decimal))));
  if (decimal.is_integer && decimal.mantissa > kMaxSafeInteger) {
    if (options.has(Flag::ExactNumbers)) return push_text(decimal.length);
    if (options.has(Flag::BigInts)) return push_bigint(workspace, decimal, p);
  }
  const double value = to_double(decimal, p);
  if (options.has(Flag::ExactNumbers) && !decimal.is_integer && __builtin_trunc(value) == value) {
    int64_t whole = 0;
    const bool fits =
        to_int64(decimal, whole) && whole == static_cast<int32_t>(whole) && (whole != 0 || !decimal.negative);
    return fits ? workspace.main.push(make_cell(Tag::Int, 1, static_cast<size_t>(whole))) : push_text(decimal.length);
  }
  return workspace.main.push(make_cell(value));
}

}  // namespace
}  // namespace skim
