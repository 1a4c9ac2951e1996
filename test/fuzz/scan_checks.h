// What the scans must give for a valid document.
#pragma once

#include "case.h"

namespace fuzz {

// An index has each token's offset, and for a bracket the distance to its partner.
struct Entry {
  uint32_t start;
  uint32_t link;
};

inline Entry entry_of(const Region& index, size_t token) { return load<Entry>(index.begin + token * sizeof(Entry)); }

// TypeScript follows these links unchecked, so they must be sound for every input that gets an index.
inline void check_links(const Region& index, std::string_view text) {
  std::vector<size_t> open;
  require(index.size() != 0 && index.size() % sizeof(Entry) == 0, "the size of the index");
  for (size_t token = 0; token < index.size() / sizeof(Entry); token++) {
    const auto [start, link] = entry_of(index, token);
    require(start < text.size() && (token == 0 || start > entry_of(index, token - 1).start), "an offset in the index");
    require(token == 0 || !open.empty(), "a second root in the index");
    if (text[start] == '[' || text[start] == '{') {
      open.push_back(token);
    } else if (text[start] == ']' || text[start] == '}') {
      require(!open.empty(), "a closer without an opener");
      const Entry opener = entry_of(index, open.back());
      require(link == token - open.back() && opener.link == link && text[opener.start] + 2 == text[start], "a link");
      open.pop_back();
    } else {
      require(link == 0, "a link on a token that is no bracket");
    }
  }
  require(open.empty(), "an opener without a closer");
}

inline void check_index(const Region& index, const Case& test) {
  const std::vector<size_t>& tokens = test.expected.tokens;
  require(index.size() == tokens.size() * sizeof(Entry), "the number of tokens");
  for (size_t i = 0; i < tokens.size(); i++) require(entry_of(index, i).start == tokens[i], "the offset of a token");
  check_links(index, test.text());
}

}  // namespace fuzz
