#include "core/shapes.h"

namespace skim {
namespace {

uint64_t hash_bytes(Span bytes, uint64_t state) {
  const uint8_t* const p = bytes.data;
  const size_t size = bytes.size;
  if (size < 4) return mix(state + (p[0] | p[size / 2] << 8 | size << 16), kHashMultiplier);
  if (size < 8) return mix(state + (load<uint32_t>(p) | uint64_t{load<uint32_t>(p + size - 4)} << 32), kHashMultiplier);
  for (size_t i = 0; i + 8 < size; i += 8) state = mix(state + load<uint64_t>(p + i), kHashMultiplier);
  return mix(state + load<uint64_t>(p + size - 8), kHashMultiplier);
}

}  // namespace

void ShapeTable::reset(uint64_t seed) {
  seed_ = seed;
  std::memset(slots_, 0, sizeof slots_);
  std::memset(log_, 0, 32);
  shapes_[0] = {};
  count_ = 1;
  log_size_ = 0;
  generation_++;
  full_ = false;
}

uint32_t ShapeTable::intern(uint32_t guesser, Place place, Span key) {
  const auto parent = static_cast<uint16_t>(place == kAfterKey ? guesser : 0);
  if (key.size > kMaxKeyBytes || shapes_[parent].key_count == kMaxKeys) return 0;
  Shape& from = shapes_[guesser];
  size_t slot = hash_bytes(key, seed_ + parent * kHashMultiplier) % kSlots;
  for (; slots_[slot] != 0; slot = (slot + 1) % kSlots) {
    const Shape& shape = shapes_[slots_[slot]];
    if (shape.parent == parent && shape.key_length == key.size &&
        std::memcmp(log_ + shape.key_offset, key.data, key.size) == 0) {
      return from.guess[place] = slots_[slot];
    }
  }

  // Every kind of document that a program reads starts at shape 0, so there the only bound is the table's.
  if (guesser != 0 && from.added[place] == kMaxAdded) return 0;
  if (count_ == kMaxShapes || log_size_ + 4 + key.size > kLogBytes) {
    full_ = true;
    return 0;
  }
  from.added[place]++;
  const auto length = static_cast<uint16_t>(key.size);
  store(log_ + log_size_, parent);
  store(log_ + log_size_ + 2, length);
  std::memcpy(log_ + log_size_ + 4, key.data, length);
  shapes_[count_] = {log_size_ + 4, length, parent, {}, {}, static_cast<uint8_t>(shapes_[parent].key_count + 1), 0};
  log_size_ += 4U + length;
  return from.guess[place] = slots_[slot] = static_cast<uint16_t>(count_++);
}

}  // namespace skim
