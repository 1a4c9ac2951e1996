// Reads the rows of one array on several threads, in rounds. In each round every thread walks a template over its own
// share, and the shares that are confirmed (core/crew.h) are appended to the caller's outputs. The rest are dropped, so
// a wrong guess costs time and nothing else.
#pragma once

#include <initializer_list>

#include "core/crew.h"
#include "generic/row_reader.h"

namespace skim {
namespace {

// Appends a tape of rows to another. Its cells refer to text by offsets, which move.
bool append_cells(Workspace& to, const Workspace& from) {
  const size_t first = to.main.size();
  const size_t narrow_offset = to.narrow.size();
  const size_t wide_offset = to.wide.size() / 2;
  if (!to.main.append({from.main.begin, from.main.size()}) || !to.wide.append({from.wide.begin, from.wide.size()}) ||
      !to.narrow.append({from.narrow.begin, from.narrow.size()})) {
    return false;
  }
  for (size_t at = first; at < to.main.size(); at += sizeof(Cell)) {
    const auto cell = load<Cell>(to.main.begin + at);
    const auto tag = static_cast<Tag>(cell >> 48);
    const bool is_narrow = tag == Tag::Narrow || tag == Tag::NumberText || tag == Tag::BigText;
    const size_t offset = is_narrow ? narrow_offset : tag == Tag::Wide ? wide_offset : 0;
    store(to.main.begin + at, static_cast<uint32_t>(cell + offset));
    if (tag == Tag::Int64) at += sizeof(Cell);
  }
  return true;
}

class RowThreads {
 public:
  SKIM_INLINE RowThreads(Workspace& workspace, const Source& source, const RowKind& kind, Crew& crew)
      : workspace_(workspace), source_(source), kind_(kind), crew_(crew) {}

  // Reads as many rows as one `RowReader` might.
  RowRun read(const uint8_t* from) {
    // A share is never much longer than all that came before it, which bounds what is lost when the array ends.
    // The outputs of the largest still fit the memory that a workspace keeps.
    constexpr size_t kLargestShare = size_t{16} << 20;
    RowRun run{0, from};
    size_t alone = crew_.least_share / 8;
    for (bool goes_on = true; goes_on;) {
      const auto left = static_cast<size_t>(source_.end() - run.next);
      const size_t count = alone != 0 ? 1 : larger<size_t>(smaller(crew_.size, left / crew_.least_share), 1);
      const auto done = static_cast<size_t>(run.next - from);
      const size_t share = alone != 0 ? alone : smaller(larger(2 * done, crew_.least_share), kLargestShare);
      const size_t planned = plan({run.next, run.next + smaller(left, count * share)}, count);
      crew_.run(planned, read_share, this);
      const size_t confirmed = gather(planned, run);
      goes_on = !workspace_.scanner.state.failed && run.next >= shares_[confirmed - 1].end && run.next != source_.end();
      // After a wrong guess this thread reads on alone for a while, since the next guess may be no better.
      alone = confirmed == count ? 0 : share;
    }
    return run;
  }

 private:
  // Fills `shares_`, readies a workspace for each, and returns their number.
  size_t plan(Share whole, size_t count) {
    shares_[0] = whole;
    if (count == 1) return 1;
    const uint8_t* comma = whole.begin;
    while (comma != source_.begin() && *comma != ',') comma--;
    const Span input{source_.begin(), static_cast<size_t>(source_.end() - source_.begin())};
    count = divide(whole, count, landmark_around(input, comma), shares_);
    for (size_t i = 1; i < count; i++) {
      const uint8_t* row = shares_[i].begin;
      while (row != shares_[i].end && is_space(*row)) row++;
      shares_[i - 1].end = shares_[i].begin = row;
      Workspace* const helper = crew_.workspace(i);
      if (helper == nullptr || helper->program.load(workspace_.program.words()) != Status::Ok ||
          !helper->scanner.reset(workspace_.scanner.flags, 0)) {
        return i;
      }
      for (Region* output : {&helper->main, &helper->narrow, &helper->wide}) output->clear();
      helper->templates.budget.credit = RowBudget::kMost;
      helpers_[i] = helper;
    }
    return count;
  }

  // Nodes are numbered alike in every copy of a program.
  const SchemaNode& twin(const SchemaNode& node, size_t member) const {
    return (&helpers_[member]->program.root())[node.id];
  }

  static void read_share(void* context, size_t member) {
    RowThreads& self = *static_cast<RowThreads*>(context);
    RowKind kind = self.kind_;
    if (member != 0) kind.node = &self.twin(*kind.node, member);
    RowReader reader(member == 0 ? self.workspace_ : *self.helpers_[member], self.source_, kind, nullptr);
    self.runs_[member] = reader.read(self.shares_[member].begin, self.shares_[member].end);
  }

  // Adds the confirmed shares to the run, and returns their number.
  size_t gather(size_t count, RowRun& run) {
    size_t member = 0;
    for (; member < count && run.next == shares_[member].begin; member++) {
      if (member != 0) workspace_.scanner.state.failed |= helpers_[member]->scanner.state.failed || !append(member);
      run = {run.rows + runs_[member].rows, runs_[member].next};
    }
    return member;
  }

  bool append(size_t member) {
    const auto first_cell = static_cast<uint32_t>(workspace_.main.size() / sizeof(Cell));
    bool appended = append_cells(workspace_, *helpers_[member]);
    each_row_column(*kind_.node, [&](const SchemaNode& node, size_t) {
      const Region& items = *twin(node, member).column;
      for (uint8_t* item = items.begin; node.op == Op::CellColumn && item != items.cursor; item += sizeof(uint32_t)) {
        store(item, load<uint32_t>(item) + first_cell);
      }
      appended &= node.column->append({items.begin, items.size()});
    });
    return appended;
  }

  static constexpr auto kMost = static_cast<size_t>(Limit::Threads);

  Workspace& workspace_;
  const Source& source_;
  const RowKind kind_;
  Crew& crew_;
  Share shares_[kMost];
  RowRun runs_[kMost];
  Workspace* helpers_[kMost];
};

}  // namespace
}  // namespace skim
