// Hands the rows of a feed over to a template, and the rest of the input back to the scanner. Templates make
// the benchmarks `rows` and `coordinates` 1.8 times as fast, and `rows-lines` 1.6 times.
#pragma once

#include "generic/cursor.h"
#include "generic/row_threads.h"

namespace skim {
namespace {

// The rows that a reader is at.
struct RowSeries {
  const SchemaNode& node;
  // Whether a comma stands between two rows.
  bool commas;
  // Null, or the output that takes the `RecordSpan` of each row.
  Region* spans;
};

class RowSwitch {
 public:
  SKIM_INLINE RowSwitch(Feed& feed, Crew* crew)
      : feed_(feed),
        budget_(feed.workspace.templates.budget),
        crew_(crew),
        size_(static_cast<size_t>(feed.source.end() - feed.source.begin())) {
    budget_.add(static_cast<int64_t>(size_) / RowBudget::kScannedBytesPerCycle);
    rest_from(0);
  }

  // Returns the offset from which templates may take the rows of an array that begins at `start`. They gain nothing on
  // a short array, which the scanner has passed already.
  SKIM_INLINE size_t due_after(size_t start) const { return larger(start + budget_.least_bytes, due_); }
  SKIM_INLINE size_t due() const { return due_; }

  // Reads rows from the one at `offset`, which is the cursor's token or the first of the input. Moves the cursor to the
  // row after them, and returns their number.
  [[gnu::noinline]] size_t read(Cursor& cursor, size_t offset, const RowSeries& series) {
    Workspace& workspace = feed_.workspace;
    const Source& source = feed_.source;
    const uint8_t* const from = source.begin() + offset;
    if (size_ - offset < budget_.least_bytes) due_ = SIZE_MAX;
    if (offset < due_ || feed_.has_backlog()) return 0;
    const size_t depth = feed_.depth_at(cursor.at);
    if (depth > workspace.scanner.state.depth) {
      // The array ends in this window.
      due_ = workspace.scanner.state.offset;
      return 0;
    }
    // The rest has earned a start. What the scanner has read ahead is then lost.
    budget_.credit = larger(budget_.credit, RowBudget::kToStart);
    budget_.add(-static_cast<int64_t>(budget_.least_bytes));
    const RowKind kind{&series.node, workspace.scanner.max_depth - depth, series.commas};
    const RowRun run = kHasThreads && crew_ != nullptr
                           ? RowThreads(workspace, source, kind, *crew_).read(from)
                           : RowReader(workspace, source, kind, series.spans).read(from, source.end());
    const auto next = static_cast<size_t>(run.next - source.begin());
    if (run.rows != 0 || workspace.scanner.state.failed) cursor.at = feed_.skip_to(cursor.at, next, depth);
    rest_from(next + 1);
    workspace.counter(Counter::TemplateRows) += run.rows;
    return run.rows;
  }

 private:
  // Leaves the input to the scanner for as long as it takes to earn the credit for a start.
  SKIM_INLINE void rest_from(size_t offset) {
    const int64_t owed = larger<int64_t>(RowBudget::kToStart - budget_.credit, 0);
    due_ = offset + static_cast<size_t>(owed * RowBudget::kScannedBytesPerCycle);
  }

  Feed& feed_;
  RowBudget& budget_;
  Crew* const crew_;
  const size_t size_;
  size_t due_ = 0;
};

}  // namespace
}  // namespace skim
