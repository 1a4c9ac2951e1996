#include "core/backlog.h"

namespace skim {
namespace {

// About the tokens of a usual window.
constexpr size_t kReplayedTokens = kWindowBytes / 4;

void drop_bytes(Region& region, size_t bytes) {
  std::memmove(region.begin, region.begin + bytes, region.size() - bytes);
  region.cursor -= bytes;
}

}  // namespace

bool Backlog::add(Scanner& scanner, ptrdiff_t first, ptrdiff_t end) {
  const auto count = static_cast<size_t>(end - first);
  // The kinds come last, because they give the size.
  return starts_.append({reinterpret_cast<const uint8_t*>(scanner.starts() + first), count * sizeof(uint32_t)}) &&
         kinds_.append({scanner.kinds() + first, count});
}

void Backlog::drop(size_t count) {
  if (count == 0) return;
  drop_bytes(kinds_, count);
  drop_bytes(starts_, count * sizeof(uint32_t));
}

size_t Backlog::replay(Scanner& scanner, size_t first) const {
  const size_t count = smaller(size() - first, kReplayedTokens);
  std::memcpy(scanner.kinds(), kinds_.begin + first, count);
  std::memcpy(scanner.starts(), starts_.begin + first * sizeof(uint32_t), count * sizeof(uint32_t));
  return count;
}

}  // namespace skim
