#include "core/crew.h"

#include "core/characters.h"

namespace skim {
namespace {

// A landmark is cut short at this many bytes on either side of its comma.
constexpr size_t kLongestSide = 64;
// The search for a landmark gives up after this many bytes.
constexpr size_t kFurthestSearch = size_t{256} << 10;

// Returns the cut of the first landmark that lies wholly between `p` and `end`, or null.
const uint8_t* find(const Landmark& landmark, const uint8_t* p, const uint8_t* end) {
  const auto [text, size] = landmark.text;
  for (; static_cast<size_t>(end - p) >= size; p++) {
    if (*p == *text && std::memcmp(p, text, size) == 0) return p + landmark.cut;
  }
  return nullptr;
}

}  // namespace

Landmark landmark_around(Span input, const uint8_t* comma) {
  const uint8_t* const earliest = comma - smaller(kLongestSide, static_cast<size_t>(comma - input.data));
  const uint8_t* const latest = comma + smaller(kLongestSide, static_cast<size_t>(input.data + input.size - comma));
  const uint8_t* begin = comma;
  while (begin != earliest && is_space(begin[-1])) begin--;
  if (begin != earliest && is_closer(begin[-1])) begin--;

  const uint8_t* end = comma + 1;
  while (end != latest && is_space(*end)) end++;
  if (end != latest && *end == '{') {
    while (end != latest && *end != ':' && *end != '}') end++;
  } else if (end != latest && (*end == '[' || *end == '"')) {
    end++;
  }
  return {{begin, static_cast<size_t>(end - begin)}, static_cast<size_t>(comma + 1 - begin)};
}

size_t divide(Share whole, size_t count, const Landmark& landmark, Share* shares) {
  const size_t size = static_cast<size_t>(whole.end - whole.begin) / count;
  size_t found = 1;
  shares[0] = whole;
  for (size_t i = 1; i < count; i++) {
    const uint8_t* const from = whole.begin + i * size;
    const uint8_t* const cut = find(landmark, from, from + smaller(size, kFurthestSearch));
    if (cut == nullptr) continue;
    shares[found - 1].end = cut;
    shares[found++] = {cut, whole.end};
  }
  return found;
}

}  // namespace skim
