// Finds out whether a document has a key with an escape, which some JavaScript engines misread.
#pragma once

#include "generic/source.h"
#include "simd/block.h"

namespace skim {
namespace {

// The offset of the next backslash or `other` byte, or else the size of the input.
SKIM_INLINE size_t find_backslash_or(char other, const Source& source, Span input, size_t from) {
  for (; from < input.size; from += 32) {
    const Chunk chunk(source.at(input.data + from));
    const uint64_t found = chunk.is('\\') | chunk.is(other);
    if (found != 0) return smaller(from + lowest_bit(found), input.size);
  }
  return input.size;
}

// In valid JSON a backslash lies in a string, and that string is a key if a colon follows it.
bool has_escaped_key(Span input) {
  const Source source(input);
  for (size_t at = 0; (at = find_backslash_or('\\', source, input, at)) < input.size;) {
    do {
      at = find_backslash_or('"', source, input, at + 2);
    } while (at < input.size && input.data[at] != '"');
    do {
      at++;
    } while (at < input.size && input.data[at] <= ' ');
    if (at < input.size && input.data[at] == ':') return true;
  }
  return false;
}

}  // namespace
}  // namespace skim
