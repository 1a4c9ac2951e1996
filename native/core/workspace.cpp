#include "core/workspace.h"

namespace skim {

Status Workspace::failure() const {
  bool exhausted = main.exhausted() || narrow.exhausted() || wide.exhausted();
  for (size_t i = 0; i < program.column_count(); i++) exhausted |= program.column(i).exhausted();
  return exhausted ? Status::OutOfMemory : Status::Rejected;
}

}  // namespace skim
