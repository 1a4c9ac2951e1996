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
      goes_on = walk(start->first, first + smaller(left - kReach, kLongestRow));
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
  // A step reads its text and then up to 64 bytes of its hole.
  static constexpr size_t kReach = RowStep::kWidth + Source::kReach + 1;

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
    put_item(*step.column, row, to_double(decimal, p));
    return p + decimal.length;
  }

  // Does what the rarer steps do. Returns where the next step begins, or null if the row must be given up.
  SKIM_INLINE const uint8_t* write(const RowStep& step, const uint8_t* p) {
    switch (step.op) {
      case RowOp::Scalar:
        return writer_.scalar(step, p, rows_);
      case RowOp::Open:
        return writer_.open(step) ? p : nullptr;
      case RowOp::Close:
        writer_.close(step);
        return p;
      case RowOp::Absent:
        return writer_.absent(step, rows_) ? p : nullptr;
      default:
        writer_.mark(*step.column, rows_);
        return p;
    }
  }

  // Keeps the row that has just ended. The next begins at `p`. Returns whether the stretch goes on.
  SKIM_INLINE bool end_row(const RowStep& step, const uint8_t* p) {
    const auto offset = [this](const uint8_t* at) SKIM_LAMBDA { return static_cast<uint32_t>(at - source_.begin()); };
    row_spans_[rows_++] = {offset(next_), offset(p - step.detail)};
    next_ = p;
    kept_cells_ = workspace_.main.size();
    return p < stretch_end_ && rows_ != kStretchRows;
  }

  // Reads one stretch from `next_`. No step begins past `limit`. Returns false if a row was given up.
  //
  // Each label is a `RowOp`, and ends with a jump of its own to the next. One shared jump would be predicted less well,
  // and would take two more to reach.
  [[gnu::noinline]] bool walk(RowStep* step, const uint8_t* limit) {
    static const void* const kLabels[] = {&&nothing,        &&string, &&number,  &&literal, &&string_or_null,
                                          &&number_or_null, &&column, &&other,   &&other,   &&other,
                                          &&other,          &&other,  &&row_end, &&learn,   &&give_up};
    constexpr size_t kGiveUp = static_cast<size_t>(RowOp::Learn) + 1;
    static_assert(sizeof kLabels / sizeof(void*) == kGiveUp + 1);
    const uint8_t* p = next_;
    const uint8_t* end = nullptr;
    int64_t worth = 0;
    // Finds the first of `step` and its alternatives that matches, moves past its text and returns its label.
    const auto enter = [&]() SKIM_LAMBDA {
      while (unlikely(!matches(*step, p))) {
        p -= step->back;
        step = step->other;
        worth -= RowBudget::kMismatchCost;
      }
      // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past the end of its buffer
      __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(p) + 2048));
      p += step->length;
      worth += step->worth;
      return static_cast<size_t>(step->op);
    };
    // Goes on after a hole. A null `hole_end` wraps round to the highest address.
    const auto go_on = [&](const uint8_t* hole_end) SKIM_LAMBDA {
      if (unlikely(reinterpret_cast<uintptr_t>(hole_end) - 1 >= reinterpret_cast<uintptr_t>(limit))) return kGiveUp;
      p = hole_end;
      step = step->next;
      return enter();
    };
    goto* kLabels[enter()];

  nothing:
    goto* kLabels[go_on(p)];
  string:
    goto* kLabels[go_on(pass_string(p, limit))];
  number:
    goto* kLabels[go_on(pass_number<false>(p, source_.end()))];
  literal:
    goto* kLabels[go_on(pass_literal(p))];
  string_or_null:
    end = pass_string_or_null(p, limit);
    if (likely(end != nullptr)) goto* kLabels[go_on(end)];
    goto other_kind;
  number_or_null:
    end = pass_number<true>(p, source_.end());
    if (likely(end != nullptr)) goto* kLabels[go_on(end)];
  other_kind:
    p -= step->length;
    step = step->other;
    worth -= RowBudget::kMismatchCost;
    goto* kLabels[enter()];
  column:
    goto* kLabels[go_on(column_number(*step, p, rows_))];
  other:
    goto* kLabels[go_on(write(*step, p))];
  row_end:
    if (likely(end_row(*step, p))) goto* kLabels[go_on(p)];
    workspace_.templates.budget.add(worth);
    return true;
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
  // The complete rows of this stretch: their number, the start of the next one, and the size of the tape after them.
  size_t rows_ = 0;
  const uint8_t* next_ = nullptr;
  size_t kept_cells_ = 0;
  RowWriter writer_;
  RecordSpan row_spans_[kStretchRows];
};

}  // namespace
}  // namespace skim
