// Reads rows by walking a template (core/row_template.h). It never rejects a row: it stops before one that is wrong or
// unusual, and the scanner then reads that row as if there were no templates.
#pragma once

#include "core/records.h"
#include "generic/row_holes.h"
#include "generic/row_writer.h"
#include "generic/utf8.h"

namespace skim {
namespace {

// Whether the 32 bytes at `p` are the step's text.
SKIM_INLINE bool matches(const RowStep& step, const uint8_t* p) {
  Narrow excess{};
#pragma GCC unroll 2
  for (size_t i = 0; i < RowStep::kWidth; i += sizeof(Narrow)) {
    excess |= subtract_saturated(load<Narrow>(p + i) - load<Narrow>(step.least + i), load<Narrow>(step.range + i));
  }
  return !any(excess);
}

SKIM_INLINE uintptr_t address_of(const uint8_t* p) { return reinterpret_cast<uintptr_t>(p); }

SKIM_INLINE bool takes_null(RowOp op) { return op == RowOp::StringOrNull || op == RowOp::DecimalOrNull; }

// The rows that were read, and where the next one begins.
struct RowRun {
  size_t rows;
  const uint8_t* next;
};

class RowReader {
 public:
  // The workspace's scanner must have been reset. If the rows hold bad UTF-8, the reader fails that scanner.
  // `spans` is null, or takes the `RecordSpan` of each row.
  SKIM_INLINE RowReader(Workspace& workspace, const Source& source, const RowKind& kind, Region* spans)
      : workspace_(workspace), source_(source), kind_(kind), spans_(spans), writer_(workspace, source) {}

  // Reads the rows that begin from `from` up to `until`, or fewer.
  RowRun read(const uint8_t* from, const uint8_t* until) {
    RowBudget& budget = workspace_.templates.budget;
    Scanner& scanner = workspace_.scanner;
    RowPlace* const start = workspace_.templates.start(workspace_.program, kind_);
    RowRun run{0, from};
    for (bool goes_on = start != nullptr; goes_on && run.next < until && budget.credit >= 0;) {
      const uint8_t* const first = run.next;
      const auto left = static_cast<size_t>(source_.end() - first);
      if (left <= kReach || !reserve()) break;
      rows_ = 0;
      next_ = first;
      kept_cells_ = workspace_.main.size();
      stretch_end_ = first + smaller(kStretchBytes, static_cast<size_t>(until - first));
      limit_ = first + smaller(left - kReach, kLongestRow);
      goes_on = (run.rows != 0 || slide(first)) && walk(start->first);
      const auto bytes = static_cast<size_t>(next_ - first);
      // The stretch is still in the cache, and one pass over it costs less than a test in each string.
      scanner.state.failed |= !scanner.has(Flag::TrustUtf8) && !is_utf8({first, bytes});
      scanner.state.failed |= __atomic_load_n(&scanner.cancelled, __ATOMIC_RELAXED);
      goes_on &= !scanner.state.failed;
      budget.add(static_cast<int64_t>(bytes / 2));
      commit();
      run = {run.rows + rows_, next_};
    }
    return run;
  }

 private:
  // Rows are read in stretches of up to this many bytes and rows. Room is reserved, and UTF-8 checked, once for each.
  static constexpr size_t kStretchBytes = 16384;
  static constexpr size_t kStretchRows = 256;
  // This bounds the work that is lost with a row that is given up.
  static constexpr size_t kLongestRow = size_t{64} << 10;
  // A step reads its text and then up to 66 bytes of its hole.
  static constexpr size_t kReach = RowStep::kWidth + 66;

  bool reserve() const {
    bool reserved = spans_ == nullptr || spans_->reserve(sizeof row_spans_);
    each_row_column(*kind_.node, [&reserved](const SchemaNode& node, size_t width) {
      reserved &= node.column->reserve(kStretchRows * width);
    });
    return reserved;
  }

  void commit() const {
    each_row_column(*kind_.node,
                    [this](const SchemaNode& node, size_t width) { node.column->cursor += rows_ * width; });
    if (spans_ == nullptr) return;
    std::memcpy(spans_->cursor, row_spans_, rows_ * sizeof(RecordSpan));
    spans_->cursor += rows_ * sizeof(RecordSpan);
  }

  // Keeps the row that has just ended. The next begins at `p`. Returns whether the stretch goes on.
  SKIM_INLINE bool end_row(const RowStep& step, const uint8_t* p) {
    const auto offset = [this](const uint8_t* at) SKIM_LAMBDA { return static_cast<uint32_t>(at - source_.begin()); };
    row_spans_[rows_++] = {offset(next_), offset(p - step.detail)};
    next_ = p;
    kept_cells_ = workspace_.main.size();
    return p < stretch_end_ && rows_ != kStretchRows;
  }

  // Moves the window of stops so that a step may begin at `p`, or returns false if that is past `limit_`.
  [[gnu::noinline]] bool slide(const uint8_t* p) {
    if (p > limit_) return false;
    // After a mismatch the walk goes back to the start of the edge.
    const uint8_t* const from = p - smaller(static_cast<size_t>(p - next_), RowStep::kLongestEdge);
    const uint8_t* const end = stops_.move_to(from, source_.end());
    if (end - p < static_cast<ptrdiff_t>(kReach)) return false;
    slide_after_ = end - kReach;
    return true;
  }

  // Reads one stretch from `next_`. Returns false if a row was given up.
  [[gnu::noinline]] bool walk(RowStep* step) {
    RowStops::View stops = stops_.view();
    const uint8_t* p = next_;
    int64_t worth = 0;
    for (;;) {
      if (unlikely(p > slide_after_)) {
        if (!slide(p)) break;
        stops = stops_.view();
      }
      while (unlikely(!matches(*step, p))) {
        p -= step->back;
        step = step->other;
        worth -= RowBudget::kMismatchCost;
      }
      prefetch<RowStops::kWindow + 1024>(p);
      p += step->length;
      worth += step->worth;
      const uint8_t* end = nullptr;
      if (likely(take(*step, p, stops, end))) {
        p = end;
        step = step->next;
        continue;
      }
      if (step->op == RowOp::EndRow) {
        workspace_.templates.budget.add(worth);
        return true;
      }
      if (step->op == RowOp::Learn) {
        step = workspace_.templates.learn(*step, kind_, {p, static_cast<size_t>(source_.end() - p)});
        if (step == nullptr) break;
      } else if (takes_null(step->op)) {
        p -= step->length;
        step = step->other;
        worth -= RowBudget::kMismatchCost;
      } else {
        break;
      }
    }
    // The text of the last row's strings stays behind, where no cell refers to it.
    workspace_.main.cursor = workspace_.main.begin + kept_cells_;
    workspace_.templates.budget.add(worth - 2 * (p - next_));
    return false;
  }

  // Does what the step does with the hole at `p`, and sets `end`. Returns false if the walk cannot simply go on.
  // Most holes end where the stops suggest, so the processor can walk on while it checks and converts their values.
  SKIM_INLINE bool take(RowStep& step, const uint8_t* p, RowStops::View stops, const uint8_t*& end) {
    const auto ends_at = [&](const uint8_t* found) SKIM_LAMBDA { return likely((end = found) != nullptr); };
    const auto has_length = [&](size_t length) SKIM_LAMBDA { return (end = p + length, true); };
    const auto ends_as_guessed = [&](const uint8_t* found, size_t length) SKIM_LAMBDA {
      return likely(opaque(length) == address_of(found) - address_of(p)) ? has_length(length) : ends_at(found);
    };
    size_t length = 0;
    int64_t whole = 0;
    end = p;
    switch (step.op) {
      case RowOp::Nothing:
        return true;
      case RowOp::Literal:
        return ends_at(pass_literal(p));
      case RowOp::String:
        length = stops.string_length(p);
        return likely(length < 64 && p[length - 1] == '"') ? has_length(length) : ends_at(pass_string(p, limit_));
      case RowOp::StringOrNull:
        length = stops.string_length(p);
        if (likely(either(is_null(p), 0, plain_string_faults(p, length)) == 0)) {
          return has_length(either(is_null(p), 4, length));
        }
        return *p == '"' && ends_at(pass_string(p, limit_));
      case RowOp::Whole:
        length = stops.atom_length(p);
        if (likely(whole_number_faults(p, length) == 0)) return has_length(length);
        step.op = RowOp::Decimal;
        [[fallthrough]];
      case RowOp::Decimal:
        length = stops.atom_length(p);
        if (likely(decimal_faults(p, length) == 0)) return has_length(length);
        [[fallthrough]];
      case RowOp::Number:
        return ends_as_guessed(pass_number(p, source_.end()), stops.atom_length(p));
      case RowOp::WholeOrNull:
        length = stops.atom_length(p);
        if (likely(either(is_null(p), length ^ 4, whole_number_faults(p, length)) == 0)) return has_length(length);
        step.op = RowOp::DecimalOrNull;
        [[fallthrough]];
      case RowOp::DecimalOrNull:
        length = stops.atom_length(p);
        if (likely(either(is_null(p), length ^ 4, decimal_faults(p, length)) == 0)) return has_length(length);
        return starts_number(*p) && ends_at(pass_number(p, source_.end()));
      case RowOp::WholeColumn:
        length = stops.atom_length(p);
        if (likely(read_whole_number(p, length, whole))) {
          put_item(*step.node->column, rows_, static_cast<double>(whole));
          return has_length(length);
        }
        if (step.node->op != Op::NumberColumn) return ends_at(writer_.atom(step, p, rows_));
        step.op = RowOp::NumberColumn;
        [[fallthrough]];
      case RowOp::NumberColumn:
        return ends_as_guessed(writer_.column_number(step, p, rows_), stops.atom_length(p));
      case RowOp::Text:
        return ends_as_guessed(writer_.text(step, p), stops.string_length(p));
      case RowOp::WholeCell:
        length = stops.atom_length(p);
        if (likely(read_whole_number(p, length, whole) && !writer_.keeps_digits(step))) {
          return writer_.whole(step, whole) && has_length(length);
        }
        step.op = RowOp::Atom;
        [[fallthrough]];
      case RowOp::Atom:
        return ends_as_guessed(writer_.atom(step, p, rows_), stops.atom_length(p));
      case RowOp::Open:
        return writer_.open(step);
      case RowOp::Close:
        writer_.close(step);
        return true;
      case RowOp::Absent:
        return writer_.absent(step, rows_);
      case RowOp::Mark:
        writer_.mark(*step.node->column, rows_);
        return true;
      case RowOp::EndRow:
        return end_row(step, p);
      case RowOp::Learn:
        return false;
    }
    __builtin_unreachable();
  }

  Workspace& workspace_;
  const Source& source_;
  const RowKind kind_;
  Region* const spans_;
  const uint8_t* stretch_end_ = nullptr;
  // A row is given up if it goes past the first of these. No step begins past the second until the window has moved.
  const uint8_t* limit_ = nullptr;
  const uint8_t* slide_after_ = nullptr;
  // The complete rows of this stretch: their number, the start of the next one, and the size of the tape after them.
  size_t rows_ = 0;
  const uint8_t* next_ = nullptr;
  size_t kept_cells_ = 0;
  RowWriter writer_;
  RowStops stops_;
  RecordSpan row_spans_[kStretchRows];
};

}  // namespace
}  // namespace skim
