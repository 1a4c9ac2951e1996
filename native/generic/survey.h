// Checks a document as an index does, but writes only the directory of its pages.
#pragma once

#include "core/directory.h"
#include "generic/scan.h"

namespace skim {
namespace {

static_assert(static_cast<size_t>(Paging::PageBytes) % kWindowBytes == 0, "A page must end where a window does");

Status survey(Workspace& workspace, const Request& request) {
  Scanner& scanner = workspace.scanner;
  const bool is_tiny = request.has(Flag::TinyPages);
  const auto page_bytes = static_cast<size_t>(is_tiny ? Paging::TinyPageBytes : Paging::PageBytes);
  const auto scan = request.has(Flag::Lenient) ? scan_window<kPages> : scan_window < kPages | kStrict > ;
  DirectoryWriter directory(workspace);
  if (!scanner.reset(request.flags, request.depth_limit()) || !directory.begin(request.input.size, page_bytes)) {
    return Status::OutOfMemory;
  }
  for (Span rest = request.input; rest.size != 0;) {
    const size_t offered = is_tiny ? smaller(rest.size, page_bytes) : rest.size;
    const size_t taken = scan(scanner, {rest.data, offered}, offered == rest.size, nullptr);
    if (scanner.state.failed) return Status::Rejected;
    rest = {rest.data + taken, rest.size - taken};
    const bool ends_page = rest.size == 0 || (scanner.state.offset & (page_bytes - 1)) == 0;
    if (ends_page && !directory.end_page()) return Status::OutOfMemory;
  }
  return scanner.is_complete() && scanner.state.root_count == 1 ? Status::Ok : Status::Rejected;
}

}  // namespace
}  // namespace skim
