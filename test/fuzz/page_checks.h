// What the pages of an index must give: the same as the whole index, and counts that lead to each child.
#pragma once

#include <algorithm>

#include "core/directory.h"
#include "scan_checks.h"

namespace fuzz {

class PageChecker {
 public:
  // `directory` is the output of `survey` for the case's text.
  PageChecker(Case& test, std::string_view directory) : test_(test), directory_(directory) {}

  size_t count() const { return word(static_cast<size_t>(DirectoryHead::Pages)); }

  uint32_t field(size_t page, PageRow field) const {
    return word(static_cast<size_t>(DirectoryHead::Words) + page * static_cast<size_t>(PageRow::Words) +
                static_cast<size_t>(field));
  }

  // Indexes a page of `text`, which has the size of the case's. Without the spare entry, the index is left in
  // `entries`.
  Status index(const Kernel& kernel, std::string_view text, size_t page, std::string& entries) const {
    const size_t page_bytes = word(static_cast<size_t>(DirectoryHead::PageBytes));
    const size_t first_far = field(page, PageRow::FirstFar);
    const Exact own_text(text.substr(page * page_bytes, page_bytes));
    const Exact brackets(
        view(directory_.span()).substr(4 * first_far, 4 * (field(page + 1, PageRow::FirstFar) - first_far)));
    Region& out = test_.emptied().main;
    const Page given{own_text.span(), static_cast<uint32_t>(page * page_bytes), field(page, PageRow::Carries),
                     brackets.span()};
    const Status status = index_page(kernel, test_.workspace, given, out);
    if (status == Status::Ok) entries = view(out).substr(sizeof(Entry));
    return status;
  }

  // Compares each page's holder and its commas with a count over the whole index.
  void check_holders(std::string_view whole) const {
    struct Open {
      size_t opener;
      size_t commas;
    };
    std::vector<Open> open;
    for (size_t page = 0; page < count(); page++) {
      size_t floor = open.size();
      // The commas that the page adds to each container that was open before it.
      std::map<size_t, size_t> added;
      for (size_t token = field(page, PageRow::FirstToken); token < field(page + 1, PageRow::FirstToken); token++) {
        const char kind = test_.text()[load<Entry>(whole.data() + token * sizeof(Entry)).start];
        if (kind == '[' || kind == '{') open.push_back({token, 0});
        if (kind == ']' || kind == '}') open.pop_back();
        floor = smaller(floor, open.size());
        if (kind != ',' || open.empty()) continue;
        open.back().commas++;
        added[open.back().opener]++;
      }
      const bool is_held = floor != 0 && added[open[floor - 1].opener] != 0 && !test_.request.has(Flag::Lenient);
      require(field(page, PageRow::Holder) == (is_held ? open[floor - 1].opener : static_cast<size_t>(Far::None)),
              "the holder of a page");
      require(!is_held || field(page, PageRow::Commas) == open[floor - 1].commas - added[open[floor - 1].opener],
              "the commas before a page");
    }
  }

 private:
  uint32_t word(size_t place) const { return load<uint32_t>(directory_.data() + 4 * place); }

  Case& test_;
  const Exact directory_;
};

// `whole` is the index of the case's text, and is empty if that was refused.
inline void check_pages(Case& test, const Kernel& kernel, const std::string& whole) {
  Request request = test.request;
  if (test.choose(8) != 0) request.flags |= flags_of(Flag::TinyPages);
  require((kernel.survey(test.emptied(), request) == Status::Ok) == !whole.empty(), "the verdict of survey");
  if (whole.empty()) return;
  const PageChecker pages(test, view(test.workspace.main));
  std::string all;
  std::string entries;
  for (size_t page = 0; page < pages.count(); page++) {
    require(pages.field(page, PageRow::FirstToken) * sizeof(Entry) == all.size(), "the first token of a page");
    require(pages.index(kernel, test.text(), page, entries) == Status::Ok, "a page is refused");
    all += entries;
  }
  require(all == whole && pages.field(pages.count(), PageRow::FirstToken) * sizeof(Entry) == all.size(),
          "the pages differ from the whole index");
  pages.check_holders(whole);

  // The input can change before a page is indexed. That has no right answer, and must only stay within its memory.
  std::string changed(test.text());
  std::rotate(changed.begin(), changed.begin() + static_cast<ptrdiff_t>(test.choose(changed.size())), changed.end());
  (void)pages.index(kernel, changed, test.choose(pages.count()), entries);
}

}  // namespace fuzz
