#include "core/crew.h"

#include "core/characters.h"

namespace skim {
namespace {

// A landmark is cut short at this many bytes on either side of its comma.
constexpr size_t kLongestSide = 64;
// The search for a landmark gives up after this many bytes.
constexpr size_t kFurthestSearch = size_t{256} << 10;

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

const uint8_t* find_landmark(const Landmark& landmark, Share bytes) {
  const auto [text, size] = landmark.text;
  const uint8_t* const end = bytes.begin + smaller(static_cast<size_t>(bytes.end - bytes.begin), kFurthestSearch);
  for (const uint8_t* p = bytes.begin; static_cast<size_t>(end - p) >= size; p++) {
    if (*p == *text && std::memcmp(p, text, size) == 0) return p + landmark.cut;
  }
  return nullptr;
}

size_t divide(Share whole, size_t count, const Landmark& landmark, Share* shares) {
  const size_t size = static_cast<size_t>(whole.end - whole.begin) / count;
  size_t found = 1;
  shares[0] = whole;
  for (size_t i = 1; i < count; i++) {
    const uint8_t* const from = whole.begin + i * size;
    const uint8_t* const cut = find_landmark(landmark, {from, from + size});
    if (cut == nullptr) continue;
    shares[found - 1].end = cut;
    shares[found++] = {cut, whole.end};
  }
  return found;
}

}  // namespace skim
