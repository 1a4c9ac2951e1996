// Reads the rows of one array on several threads. Each takes the next share of the input, and walks a template over it
// into outputs of its own. It then waits until the shares before have been added to the caller's outputs. If they end
// just where this one was guessed to begin, it is added too, and otherwise it is read again from where they do end. So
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
    // An array must show that it is long and regular before threads are started for it.
    RowReader alone(workspace_, source_, kind_, nullptr);
    const uint8_t* const until = from + smaller(left_from(from), crew_.least_share / 2);
    run_ = alone.read(from, until);
    if (run_.next < until || workspace_.scanner.state.failed) return run_;
    first_ = run_.next;
    share_count_ = left_from(first_) / crew_.least_share;
    size_t members = 0;
    while (share_count_ > 1 && members < smaller(crew_.size, share_count_) && prepare(members)) members++;
    if (members < 2) {
      const RowRun rest = alone.read(first_, source_.end());
      return {run_.rows + rest.rows, rest.next};
    }
    const uint8_t* comma = first_;
    while (comma != source_.begin() && *comma != ',') comma--;
    landmark_ = landmark_around({source_.begin(), left_from(source_.begin())}, comma);
    crew_.run(members, [](void* self, size_t member) { static_cast<RowThreads*>(self)->work(member); }, this);
    return run_;
  }

 private:
  // The turn after the last share that is of use.
  static constexpr size_t kEnded = SIZE_MAX;

  size_t left_from(const uint8_t* p) const { return static_cast<size_t>(source_.end() - p); }

  bool prepare(size_t member) {
    Workspace* const own = workspaces_[member] = crew_.workspace(member);
    if (own == nullptr) return false;
    own->templates.budget.credit = RowBudget::kMost;
    return own->program.load(workspace_.program.words()) == Status::Ok;
  }

  // Nodes are numbered alike in every copy of a program.
  static const SchemaNode& twin(const Workspace& own, const SchemaNode& node) { return (&own.program.root())[node.id]; }

  // Where a share would begin if rows could be cut anywhere.
  const uint8_t* edge(size_t share) const {
    return share == share_count_ ? source_.end() : first_ + share * crew_.least_share;
  }

  // Guesses at the first row that begins at or after an edge. Returns null if nothing there looks like one.
  const uint8_t* guess(size_t share) const {
    if (share == 0) return first_;
    const uint8_t* row = find_landmark(landmark_, {edge(share), edge(share + 1)});
    while (row != nullptr && row != source_.end() && is_space(*row)) row++;
    return row;
  }

  RowRun read_share(Workspace& own, const uint8_t* from, const uint8_t* until) const {
    for (Region* output : {&own.main, &own.narrow, &own.wide}) output->clear();
    own.program.trim_columns();
    if (from == nullptr || !own.scanner.reset(workspace_.scanner.flags, 0)) return {0, nullptr};
    return RowReader(own, source_, {&twin(own, *kind_.node), kind_.depth_room, kind_.commas}, nullptr)
        .read(from, until);
  }

  void work(size_t member) {
    Workspace& own = *workspaces_[member];
    int64_t& credit = own.templates.budget.credit;
    for (size_t share = 0; (share = __atomic_fetch_add(&taken_, 1, __ATOMIC_RELAXED)) < share_count_;) {
      const uint8_t* const from = guess(share);
      const uint8_t* const next_guess = share + 1 == share_count_ ? nullptr : guess(share + 1);
      const uint8_t* const until = next_guess != nullptr ? next_guess : edge(share + 1);
      const int64_t credit_before = credit;
      RowRun run = read_share(own, from, until);
      if (!wait_for_turn(share)) return;
      if (from != run_.next) {
        credit = credit_before;
        run = read_share(own, run_.next, until);
      } else if (share != 0) {
        workspace_.counter(Counter::SharedRows) += run.rows;
      }
      const bool goes_on = run.next != nullptr && add(own, run) && run.next >= until;
      if (!goes_on) workspace_.templates.budget.credit = credit;
      __atomic_store_n(&turn_, goes_on ? share + 1 : kEnded, __ATOMIC_RELEASE);
      if (!goes_on) return;
    }
  }

  // Returns false if the rows have ended before this share.
  bool wait_for_turn(size_t share) const {
    for (size_t tries = 0;; tries++) {
      const size_t turn = __atomic_load_n(&turn_, __ATOMIC_ACQUIRE);
      if (turn >= share) return turn == share;
      crew_.pause(tries);
    }
  }

  // Appends a confirmed share. Returns false, and fails the scan, if it has bad UTF-8 or memory has run out.
  bool add(const Workspace& own, RowRun run) {
    const auto first_cell = static_cast<uint32_t>(workspace_.main.size() / sizeof(Cell));
    bool is_sound = !own.scanner.state.failed && append_cells(workspace_, own);
    each_row_column(*kind_.node, [&](const SchemaNode& node, size_t) {
      const Region& items = *twin(own, node).column;
      for (uint8_t* item = items.begin; node.op == Op::CellColumn && item != items.cursor; item += sizeof(uint32_t)) {
        store(item, load<uint32_t>(item) + first_cell);
      }
      is_sound &= node.column->append({items.begin, items.size()});
    });
    run_ = {run_.rows + run.rows, run.next};
    workspace_.scanner.state.failed |= !is_sound;
    return is_sound;
  }

  Workspace& workspace_;
  const Source& source_;
  const RowKind kind_;
  Crew& crew_;
  const uint8_t* first_ = nullptr;
  size_t share_count_ = 0;
  Landmark landmark_{};
  Workspace* workspaces_[static_cast<size_t>(Limit::Threads)];
  // These two are atomic: the shares that threads have taken, and the one whose turn it is. Only the thread whose turn
  // it is touches `run_` and the caller's outputs.
  size_t taken_ = 0;
  size_t turn_ = 0;
  RowRun run_{};
};

}  // namespace
}  // namespace skim
