// The directory of an index that has several pages. It is made of 32-bit words: a head, a row for each page, a last row
// that stands for the end of the input, and then the far brackets of all pages in their order.
//
// A bracket is far if its partner lies on another page. It takes two words: a set of `Far`, and its link.
#pragma once

#include <cstdint>

namespace skim {

enum class Paging : uint16_t {
  // The input of one page. Set by the benchmarks `once-read` and `once-walk`.
  PageBytes = 16384,
  // The same with `Flag::TinyPages`.
  TinyPageBytes = 64,
};

enum class DirectoryHead : uint8_t {
  PageBytes = 0,
  Pages = 1,
  // The tokens of the page that has the most.
  MostTokens = 2,
  Words = 3,
};

enum class PageRow : uint8_t {
  // The tokens that begin on earlier pages.
  FirstToken = 0,
  // A set of `Carry`.
  Carries = 1,
  // The word of the directory at which the page's far brackets begin.
  FirstFar = 2,
  // The opener of the innermost container that is open all through the page, and how many of that container's own
  // commas
  // lie on earlier pages. `Holder` is `Far::None` unless the page has one of those commas, and after a lenient scan.
  Holder = 3,
  Commas = 4,
  // The core writes 0 here, and leaves the word to JavaScript.
  Cost = 5,
  Words = 6,
};

// What the first byte of a page goes on with.
enum class Carry : uint8_t {
  Escaped = 1,
  InString = 2,
  InAtom = 4,
};

enum class Far : uint32_t {
  // The bracket's place among the tokens of its page.
  Place = 0xffff,
  IsCloser = 0x10000,
  IsBrace = 0x20000,
  // No token has this number.
  None = 0xffffffff,
};

}  // namespace skim
