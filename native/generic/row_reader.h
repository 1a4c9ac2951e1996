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

  SKIM_INLINE const uint8_t* column_number(const RowStep& step, const uint8_t* p, size_t row) const {
    const Decimal decimal = read_decimal(source_, p);
    if (unlikely(decimal.length == 0)) return nullptr;
    put_item(*step.node->column, row, to_double(decimal, p));
    return p + decimal.length;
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
  //
  // Each label is a `RowOp`, and ends with a jump of its own to the next. One shared jump would be predicted less well,
  // and would take two more to reach. Each hole goes on from a guess at its end, so that the processor can check and
  // convert the value while it walks on.
  [[gnu::noinline]] bool walk(RowStep* step) {
    static const void* const kLabels[] = {
        &&nothing, &&literal, &&string, &&string_or_null, &&whole,  &&whole_or_null, &&decimal, &&decimal_or_null,
        &&number, &&whole_column, &&column,  &&text, &&whole_cell,  &&atom,           &&open,   &&close,         &&absent,  &&mark,
        &&row_end, &&learn,   &&slide};
    constexpr size_t kSlide = static_cast<size_t>(RowOp::Learn) + 1;
    static_assert(sizeof kLabels / sizeof(void*) == kSlide + 1);
    const uint8_t* p = next_;
    const uint8_t* end = nullptr;
    size_t length = 0;
    int64_t whole = 0;
    int64_t worth = 0;
    RowStops::View stops = stops_.view();
    // Finds the first of `step` and its alternatives that matches, moves past its text and returns its label.
    const auto enter = [&]() SKIM_LAMBDA {
      while (unlikely(!matches(*step, p))) {
        p -= step->back;
        step = step->other;
        worth -= RowBudget::kMismatchCost;
      }
      // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past the end of its buffer
      __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(p) + RowStops::kWindow + 1024));
      p += step->length;
      worth += step->worth;
      return static_cast<size_t>(step->op);
    };
    const auto go_on = [&](const uint8_t* hole_end) SKIM_LAMBDA {
      p = hole_end;
      step = step->next;
      return unlikely(p > slide_after_) ? kSlide : enter();
    };
    const auto string_length = [&]() SKIM_LAMBDA { return lowest_bit(stops.in_string(p + 1)) + 2; };
    const auto atom_length = [&]() SKIM_LAMBDA { return lowest_bit(stops.in_atom(p)); };
    const auto is_guessed = [&]() SKIM_LAMBDA { return likely(opaque(length) == address_of(end) - address_of(p)); };
    if (p > slide_after_) goto slide;
    goto* kLabels[enter()];

  nothing:
    goto* kLabels[go_on(p)];
  literal:
    end = pass_literal(p);
    if (likely(end != nullptr)) goto* kLabels[go_on(end)];
    goto give_up;
  string:
    length = string_length();
    if (likely(length < 64 && p[length - 1] == '"')) goto* kLabels[go_on(p + length)];
  other_string:
    end = pass_string(p, limit_);
    goto after_hole;
  string_or_null:
    length = string_length();
    if (likely(either(is_null(p), 0, plain_string_faults(p, length)) == 0)) {
      goto* kLabels[go_on(p + either(is_null(p), 4, length))];
    }
    if (*p == '"') goto other_string;
    goto other_kind;
  whole:
    length = atom_length();
    if (likely(whole_number_faults(p, length) == 0)) goto* kLabels[go_on(p + length)];
    step->op = RowOp::Decimal;
  decimal:
    length = atom_length();
    if (likely(decimal_faults(p, length) == 0)) goto* kLabels[go_on(p + length)];
  number:
    length = atom_length();
    end = pass_number(p, source_.end());
    if (is_guessed()) goto* kLabels[go_on(p + length)];
    goto after_hole;
  whole_or_null:
    length = atom_length();
    if (likely(either(is_null(p), length ^ 4, whole_number_faults(p, length)) == 0)) goto* kLabels[go_on(p + length)];
    step->op = RowOp::DecimalOrNull;
  decimal_or_null:
    length = atom_length();
    if (likely(either(is_null(p), length ^ 4, decimal_faults(p, length)) == 0)) goto* kLabels[go_on(p + length)];
    if (is_null(p)) goto literal;
    if (starts_number(*p)) goto number;
  other_kind:
    p -= step->length;
    step = step->other;
    worth -= RowBudget::kMismatchCost;
    goto* kLabels[enter()];
  whole_column:
    length = atom_length();
    if (likely(read_whole_number(p, length, whole))) {
      put_item(*step->node->column, rows_, static_cast<double>(whole));
      goto* kLabels[go_on(p + length)];
    }
    if (step->node->op != Op::NumberColumn) goto general_atom;
    step->op = RowOp::NumberColumn;
  column:
    length = atom_length();
    end = column_number(*step, p, rows_);
    if (is_guessed()) goto* kLabels[go_on(p + length)];
    goto after_hole;
  text:
    length = string_length();
    end = writer_.text(*step, p);
    if (is_guessed()) goto* kLabels[go_on(p + length)];
    goto after_hole;
  whole_cell:
    length = atom_length();
    if (likely(read_whole_number(p, length, whole))) {
      if (likely(writer_.whole(*step, whole))) goto* kLabels[go_on(p + length)];
      goto give_up;
    }
  general_atom:
    step->op = RowOp::Atom;
  atom:
    length = atom_length();
    end = writer_.atom(*step, p, rows_);
    if (is_guessed()) goto* kLabels[go_on(p + length)];
  after_hole:
    if (likely(end != nullptr)) goto* kLabels[go_on(end)];
    goto give_up;
  open:
    if (likely(writer_.open(*step))) goto* kLabels[go_on(p)];
    goto give_up;
  close:
    writer_.close(*step);
    goto* kLabels[go_on(p)];
  absent:
    if (likely(writer_.absent(*step, rows_))) goto* kLabels[go_on(p)];
    goto give_up;
  mark:
    writer_.mark(*step->node->column, rows_);
    goto* kLabels[go_on(p)];
  row_end:
    if (likely(end_row(*step, p))) goto* kLabels[go_on(p)];
    workspace_.templates.budget.add(worth);
    return true;
  slide:
    if (!slide(p)) goto give_up;
    stops = stops_.view();
    goto* kLabels[enter()];
  learn:
    step = workspace_.templates.learn(*step, kind_, {p, static_cast<size_t>(source_.end() - p)});
    if (step != nullptr) goto* kLabels[enter()];
  give_up:
    // The text of the last row's strings stays behind, where no cell refers to it.
    workspace_.main.cursor = workspace_.main.begin + kept_cells_;
    workspace_.templates.budget.add(worth - 2 * (p - next_));
    return false;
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
