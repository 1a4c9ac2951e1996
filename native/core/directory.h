// Writes the directory of a paged index while the input is checked, and indexes one page from it. layout/index.h has
// the format. Directories of this kind are published as semi-indexing, by Giuseppe Ottaviano and Roberto Grossi (2011).
#pragma once

#include "core/kernel.h"

namespace skim {

// Call `begin`, then scan each page with `kPages` and call `end_page`. False means that memory has run out.
class DirectoryWriter {
 public:
  SKIM_INLINE explicit DirectoryWriter(Workspace& workspace)
      : scanner_(workspace.scanner), out_(workspace.main), levels_(workspace.stack) {}

  // The scanner must have been reset.
  [[nodiscard]] bool begin(size_t input_size, size_t page_bytes);
  [[nodiscard]] bool end_page();

 private:
  uint32_t& word(size_t place) { return reinterpret_cast<uint32_t*>(out_.begin)[place]; }
  uint32_t& in_row(PageRow field) { return word(row_ + static_cast<size_t>(field)); }
  void begin_row();

  Scanner& scanner_;
  Region& out_;
  Region& levels_;
  // The first word of the row of the page that is being scanned, and the depth at which that page begins.
  size_t row_ = static_cast<size_t>(DirectoryHead::Words);
  size_t first_depth_ = 0;
};

// One page of an input that has a directory. Any values are safe.
struct Page {
  Span text;
  // Where the text begins in the input.
  uint32_t offset;
  uint32_t carries;
  // Its far brackets, as the directory has them.
  Span far_brackets;
};

// Appends the page's index to `out`, after one entry that means nothing. It is rejected if its brackets are not those
// that the directory knows, which shows that the input has changed.
[[nodiscard]] Status index_page(const Kernel& kernel, Workspace& workspace, const Page& page, Region& out);

}  // namespace skim
