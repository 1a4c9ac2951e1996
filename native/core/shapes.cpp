#include "core/shapes.h"

#include "core/characters.h"

namespace skim {
namespace {

// There are at least four bytes.
uint64_t hash_bytes(Span bytes, uint64_t seed) {
  const uint8_t* const p = bytes.data;
  const size_t size = bytes.size;
  if (size < 8) return mix(seed + (load<uint32_t>(p) | uint64_t{load<uint32_t>(p + size - 4)} << 32), kHashMultiplier);
  uint64_t state = seed + size;
  size_t i = 0;
  for (; i + 16 <= size; i += 16)
    state = mix(state + load<uint64_t>(p + i), seed + kHashMultiplier + load<uint64_t>(p + i + 8));
  if (i + 8 < size) state = mix(state + load<uint64_t>(p + i), kHashMultiplier);
  return mix(state + load<uint64_t>(p + size - 8), kHashMultiplier);
}

}  // namespace

bool is_whole_key(Span text) {
  const uint8_t* p = text.data;
  const uint8_t* const last = p + text.size - 1;
  for (; p < last; p++) {
    if (*p < 0x20 || *p == '"') return false;
    if (*p != '\\') continue;
    const uint8_t letter = *++p;
    const bool is_unit = letter == 'u' && last - p > 4 && read_hex4(p + 1) >= 0;
    if (!is_unit && kCharacters.unescaped[letter] == 0) return false;
  }
  return p == last && *p == '"';
}

// The sightings stay, so a shape that is still in use comes back the first time that it is met.
void ShapeTable::reset(uint64_t seed) {
  generation_++;
  if (count_ == 0) {
    seed_ = seed;
    std::memset(sightings_, 0, sizeof sightings_);
  }
  std::memset(slots_, 0, sizeof slots_);
  std::memset(guesses_, 0, sizeof guesses_);
  std::memset(forks_, 0, sizeof forks_);
  std::memset(entries_, 0, 64);
  entries_[0] = KeyEntry::kEnd;
  starts_[0] = 0;
  starts_[1] = KeyEntry::kHeaderBytes;
  count_ = used_count_ = 1;
  is_crowded_ = false;
}

Span ShapeTable::entries_of(size_t shape) const {
  return {entries_ + starts_[shape], starts_[shape + 1] - starts_[shape] - KeyEntry::kHeaderBytes};
}

Span ShapeTable::entries_in_tape(size_t number) const { return entries_of(number == 0 ? 0 : used_[number]); }

uint16_t ShapeTable::find(Span entries) {
  const uint64_t hash = hash_bytes(entries, seed_);
  size_t slot = hash % kSlots;
  for (; slots_[slot] != 0; slot = (slot + 1) % kSlots) {
    const Span known = entries_of(slots_[slot]);
    if (known.size == entries.size && std::memcmp(known.data, entries.data, known.size) == 0) return slots_[slot];
  }

  // Two sequences may share a place among the sightings, and each has a second place so that both can be noticed.
  const auto mark = static_cast<uint16_t>(hash >> 48 | 1);
  uint16_t* const seen = sightings_ + (hash >> 16) % (kSlots / 2) * 2;
  if (seen[0] != mark && seen[1] != mark) {
    seen[1] = seen[0];
    seen[0] = mark;
    return 0;
  }

  const size_t start = starts_[count_];
  const size_t end = start + entries.size + KeyEntry::kHeaderBytes;
  if (count_ == kMaxShapes || end > kEntryBytes) return 0;
  const auto shape = static_cast<uint16_t>(count_++);
  std::memcpy(entries_ + start, entries.data, entries.size);
  entries_[start + entries.size] = KeyEntry::kEnd;
  store(entries_ + start + entries.size + 1, shape);
  starts_[count_] = static_cast<uint32_t>(end);
  numbers_[shape] = 0;
  // Whatever came before, each tape begins with a quarter of the table free.
  is_crowded_ = count_ > kMaxShapes / 4 * 3 || end > kEntryBytes / 4 * 3;
  return slots_[slot] = shape;
}

bool ShapeTable::append_list(Region& narrow) const {
  constexpr size_t kRowBytes = 4 * static_cast<size_t>(ShapeList::RowWords);
  size_t size = used_count_ * kRowBytes;
  for (size_t number = 1; number < used_count_; number++) size += entries_in_tape(number).size;
  const size_t padding = -(narrow.size() + size) % 8;
  if (!narrow.reserve(size + padding)) return false;

  uint8_t* rows = narrow.cursor + size + padding;
  const auto put_row = [&rows](size_t first, size_t second, size_t third) {
    const uint32_t words[] = {static_cast<uint32_t>(first), static_cast<uint32_t>(second),
                              static_cast<uint32_t>(third)};
    rows -= kRowBytes;
    std::memcpy(rows, words, sizeof words);
  };
  put_row(used_count_, generation_, narrow.size());
  for (size_t number = 1; number < used_count_; number++) {
    const Span entries = entries_in_tape(number);
    put_row(used_[number], narrow.size(), entries.size);
    std::memcpy(narrow.cursor, entries.data, entries.size);
    narrow.cursor += entries.size;
  }
  std::memset(narrow.cursor, 0, padding);
  narrow.cursor = rows + used_count_ * kRowBytes;
  return true;
}

}  // namespace skim
