#include "core/workspace.h"

namespace skim {

void Workspace::put(const TextCount& count) {
  put(Report::LineFeeds, count.line_feeds);
  put(Report::Column, count.column);
  put(Report::Units, count.units);
}

Region& Workspace::output(size_t number) {
  Region* const regions[] = {&main, &narrow, &wide, &spans};
  constexpr auto kFirstColumn = static_cast<size_t>(Output::Columns);
  return number < kFirstColumn ? *regions[number] : program.column(number - kFirstColumn);
}

size_t Workspace::output_count() const { return static_cast<size_t>(Output::Columns) + program.column_count(); }

void Workspace::trim_outputs() {
  for (size_t i = 0; i < output_count(); i++) output(i).trim();
}

bool Workspace::finish_tape() {
  return shapes.append_list(narrow) && main.size() / 8 <= INT32_MAX && narrow.size() <= UINT32_MAX &&
         wide.size() / 2 <= UINT32_MAX;
}

Status Workspace::failure() const {
  bool exhausted = main.exhausted() || narrow.exhausted() || wide.exhausted() || spans.exhausted() || keys.exhausted();
  exhausted |= backlog.exhausted();
  for (size_t i = 0; i < program.column_count(); i++) exhausted |= program.column(i).exhausted();
  return exhausted ? Status::OutOfMemory : Status::Rejected;
}

}  // namespace skim
