#include "core/shapes.h"

#include "core/characters.h"

namespace skim {
namespace {

constexpr uint64_t kNeverGuessed = uint64_t{1} << 32;

uint64_t hash_bytes(Span bytes, uint64_t state) {
  const uint8_t* const p = bytes.data;
  const size_t size = bytes.size;
  if (size < 4) return mix(state + (p[0] | p[size / 2] << 8 | size << 16), kHashMultiplier);
  if (size < 8) return mix(state + (load<uint32_t>(p) | uint64_t{load<uint32_t>(p + size - 4)} << 32), kHashMultiplier);
  for (size_t i = 0; i + 8 < size; i += 8) state = mix(state + load<uint64_t>(p + i), kHashMultiplier);
  return mix(state + load<uint64_t>(p + size - 8), kHashMultiplier);
}

// Whether the bytes are the rest of one string, up to and with its closing quote.
bool is_whole_key(const uint8_t* p, size_t size) {
  const uint8_t* const last = p + size - 1;
  for (; p < last; p++) {
    if (*p < 0x20 || *p == '"') return false;
    if (*p != '\\') continue;
    const uint8_t letter = *++p;
    const bool is_unit = letter == 'u' && last - p > 4 && read_hex4(p + 1) >= 0;
    if (!is_unit && kCharacters.unescaped[letter] == 0) return false;
  }
  return p == last && *p == '"';
}

}  // namespace

void ShapeTable::reset(uint64_t seed) {
  seed_ = seed;
  std::memset(slots_, 0, sizeof slots_);
  shapes_[0] = {{}, kNeverGuessed, {shapes_, shapes_}, 0, {}};
  details_[0] = {};
  count_ = 1;
  log_size_ = 0;
  // No slot leads to `kInMap`, and its key is there only to keep the log regular.
  const uint8_t quote = '"';
  add(0, {&quote, 1});
  generation_++;
  full_ = false;
}

uint16_t ShapeTable::add(uint16_t parent, Span key) {
  const auto id = static_cast<uint16_t>(count_++);
  const auto key_count = static_cast<uint8_t>(details_[parent].key_count + 1);
  const uint64_t ignored = key.size > sizeof(Shape::key_start) ? kNeverGuessed : UINT32_MAX & ~low_bits(key.size);
  shapes_[id] = {{}, ignored, {shapes_, shapes_}, id, {}};
  store(log_ + log_size_, parent);
  store(log_ + log_size_ + 2, static_cast<uint16_t>(key.size));
  details_[id] = {log_size_ + 4, parent, static_cast<uint8_t>(key.size), key_count, {}};
  std::memcpy(log_ + details_[id].key_offset, key.data, key.size);
  std::memcpy(shapes_[id].key_start, log_ + details_[id].key_offset, smaller(key.size, sizeof(Shape::key_start)));
  log_size_ += static_cast<uint32_t>(4 + key.size);
  return id;
}

uint32_t ShapeTable::intern(uint32_t guesser, Place place, Span key) {
  const auto parent = static_cast<uint16_t>(place == kAfterKey ? guesser : 0);
  if (key.size > kMaxKeyBytes || details_[parent].key_count == kMaxKeys) return 0;
  Details& from = details_[guesser];
  size_t slot = hash_bytes(key, seed_ + parent * kHashMultiplier) % kSlots;
  const auto is_wanted = [&](uint16_t id) {
    return details_[id].parent == parent && details_[id].key_length == key.size &&
           std::memcmp(log_ + details_[id].key_offset, key.data, key.size) == 0;
  };
  while (slots_[slot] != 0 && !is_wanted(slots_[slot])) slot = (slot + 1) % kSlots;
  if (slots_[slot] == 0) {
    // Every kind of document that a program reads starts at one of the first two, so there the only bound is the
    // table's.
    if (guesser > kInMap && from.added[place] == kMaxAdded) return 0;
    full_ |= count_ == kMaxShapes || log_size_ + 4 + key.size > kLogBytes;
    if (full_) return 0;
    // Another thread may have changed the input since the key was checked, and later documents rely on this copy.
    uint8_t copy[kMaxKeyBytes];
    std::memcpy(copy, key.data, key.size);
    if (!is_whole_key(copy, key.size)) return 0;
    from.added[place]++;
    slots_[slot] = add(parent, {copy, key.size});
  }
  learn(guesser, place, slots_[slot]);
  return slots_[slot];
}

}  // namespace skim
