// Reads rows by walking a template (core/row_template.h). It never rejects a row: it stops before one that is wrong or
// unusual, and the scanner then reads that row as if there were no templates.
#pragma once

#include "core/records.h"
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

// Quotes, backslashes and control characters. With bit 1 flipped, a quote comes just after the control characters.
SKIM_INLINE uint64_t find_string_stops(const uint8_t* p) {
  return Chunk(p).where([](Narrow v)
                            SKIM_LAMBDA { return less_signed(v ^ 0x82, splat<Narrow>(0xA1)) | equal(v, '\\'); });
}

// Checks the rest of a string, all but its UTF-8, and returns its end. Returns null if it is wrong or goes past
// `limit`.
SKIM_INLINE const uint8_t* pass_string(const uint8_t* p, const uint8_t* limit) {
  for (;;) {
    const uint64_t stops = find_string_stops(p);
    if (likely(stops != 0)) {
      p += lowest_bit(stops);
      if (likely(*p == '"')) return p + 1;
      if (*p != '\\' || read_escape(p, p) < 0) return nullptr;
    } else {
      p += 32;
    }
    if (unlikely(p > limit)) return nullptr;
  }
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
      const uint8_t* const stretch_end = first + smaller(kStretchBytes, static_cast<size_t>(until - first));
      goes_on = walk(start->first, first, stretch_end, first + smaller(left - kReach, kLongestRow));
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
  static constexpr size_t kLongestRow = size_t{256} << 10;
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

  SKIM_INLINE const uint8_t* pass_number(const uint8_t* p) const {
    NumberParts parts;
    if (likely(split_number(p, find_non_digits(p), parts))) return p + parts.length;
    const size_t length = scan_decimal(p, source_.end()).length;
    return length == 0 ? nullptr : p + length;
  }

  // The text that follows shows whether the word ends there.
  SKIM_INLINE static const uint8_t* pass_literal(const uint8_t* p) {
    const auto word = load<uint32_t>(p);
    if (word == load<uint32_t>("null") || word == load<uint32_t>("true")) return p + 4;
    return word == load<uint32_t>("fals") && p[4] == 'e' ? p + 5 : nullptr;
  }

  SKIM_INLINE const uint8_t* column_number(const RowStep& step, const uint8_t* p, size_t row) const {
    const Decimal decimal = read_decimal(source_, p);
    if (unlikely(decimal.length == 0)) return nullptr;
    put_item(*step.column, row, to_double(decimal, p));
    return p + decimal.length;
  }

  // Reads one stretch, and sets `rows_` and `next_`. No step begins past `limit`. Returns false if a row was given up.
  [[gnu::noinline]] bool walk(RowStep* step, const uint8_t* p, const uint8_t* stretch_end, const uint8_t* limit) {
    const auto offset = [this](const uint8_t* at) SKIM_LAMBDA { return static_cast<uint32_t>(at - source_.begin()); };
    size_t row = 0;
    int64_t worth = 0;
    next_ = p;
    kept_cells_ = workspace_.main.size();
    const uint8_t* reached = p;
    while (likely(p <= limit)) {
      if (unlikely(!matches(*step, p))) {
        p -= step->back;
        step = step->other;
        worth -= RowBudget::kMismatchCost;
        continue;
      }
      // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past the end of its buffer
      __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(p) + 2048));
      reached = p += step->length;
      worth += step->worth;
      switch (step->op) {
        case RowOp::Nothing:
          break;
        case RowOp::String:
          p = pass_string(p + 1, limit);
          break;
        case RowOp::Number:
          p = pass_number(p);
          break;
        case RowOp::Literal:
          p = pass_literal(p);
          break;
        case RowOp::NumberColumn:
          p = column_number(*step, p, row);
          break;
        case RowOp::Scalar:
          p = writer_.scalar(*step, p, row);
          break;
        case RowOp::Open:
          if (!writer_.open(*step)) p = nullptr;
          break;
        case RowOp::Close:
          writer_.close(*step);
          break;
        case RowOp::Absent:
          if (!writer_.absent(*step, row)) p = nullptr;
          break;
        case RowOp::Mark:
          writer_.mark(*step->column, row);
          break;
        case RowOp::EndRow:
          row_spans_[row++] = {offset(next_), offset(p - step->detail)};
          next_ = p;
          kept_cells_ = workspace_.main.size();
          if (likely(p < stretch_end && row != kStretchRows)) break;
          rows_ = row;
          workspace_.templates.budget.add(worth);
          return true;
        case RowOp::Learn:
          if (workspace_.templates.learn(*step, kind_, {p, static_cast<size_t>(source_.end() - p)})) continue;
          p = nullptr;
          break;
        default:
          __builtin_unreachable();
      }
      if (unlikely(p == nullptr)) break;
      step = step->next;
    }
    // The text of the last row's strings stays behind, where no cell refers to it.
    workspace_.main.cursor = workspace_.main.begin + kept_cells_;
    rows_ = row;
    workspace_.templates.budget.add(worth - 2 * (reached - next_));
    return false;
  }

  Workspace& workspace_;
  const Source& source_;
  const RowKind kind_;
  Region* const spans_;
  // The complete rows of this stretch: their number, the start of the next one, and the size of the tape after them.
  size_t rows_ = 0;
  const uint8_t* next_ = nullptr;
  size_t kept_cells_ = 0;
  RowWriter writer_;
  RecordSpan row_spans_[kStretchRows];
};

}  // namespace
}  // namespace skim
