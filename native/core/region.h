#pragma once

#include "core/common.h"

namespace skim {

// An output that grows. It may begin in a buffer that the caller lends, and moves to memory of its own
// when that is full. Growth moves the bytes, so hold offsets across `reserve`, not pointers.
class Region {
 public:
  uint8_t* begin = nullptr;
  uint8_t* cursor = nullptr;
  uint8_t* limit = nullptr;

  Region() = default;
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region();

  SKIM_INLINE size_t size() const { return static_cast<size_t>(cursor - begin); }
  SKIM_INLINE bool spilled() const { return begin == owned_; }
  // Whether growth has failed since the region was last emptied.
  SKIM_INLINE bool exhausted() const { return exhausted_; }

  // Makes `bytes` writable at the cursor.
  [[nodiscard]] SKIM_INLINE bool reserve(size_t bytes) {
    return likely(static_cast<size_t>(limit - cursor) >= bytes) || grow(bytes);
  }

  template <class T>
  [[nodiscard]] SKIM_INLINE bool push(T value) {
    if (!reserve(sizeof value)) return false;
    uint8_t* const at = cursor;
    cursor = at + sizeof value;
    store(at, value);
    return true;
  }

  [[nodiscard]] bool append(Span bytes);

  // Empties the region. The loan lasts until the next `clear`, `trim` or `spill`.
  SKIM_INLINE void borrow(uint8_t* buffer, size_t room) {
    begin = cursor = buffer;
    limit = buffer + room;
    exhausted_ = false;
  }

  SKIM_INLINE void clear() { borrow(owned_, capacity_); }

  // Empties the region, and frees its memory if that is more than is worth keeping.
  SKIM_INLINE void trim() {
    if (unlikely(capacity_ > kKeptBytes)) release();
    clear();
  }

  // Empties the region, and frees its memory.
  void release();

  // Copies the contents to `target`, and trims.
  void move_to(uint8_t* target);

  // Moves the contents to the region's own memory.
  [[nodiscard]] bool spill() { return spilled() || grow(0); }

 private:
  // Faulting in fresh pages costs more than parsing into them, so the outputs of everyday documents stay.
#ifdef __wasm__
  // Freeing gives nothing back here, and growing again copies. JavaScript drops an instance that has become large.
  static constexpr size_t kKeptBytes = size_t{32} << 20;
#else
  static constexpr size_t kKeptBytes = size_t{4} << 20;
#endif

  [[nodiscard]] bool grow(size_t bytes);
  [[nodiscard]] bool resize(size_t capacity, size_t kept);

  uint8_t* owned_ = nullptr;
  size_t capacity_ = 0;
  bool exhausted_ = false;
};

// Asks Linux to back a large buffer with huge pages, which makes its first use several times faster. Returns the
// offset of the first such page, or 0.
size_t advise_huge_pages(void* buffer, size_t size);

// Asks Linux for all the pages of a buffer that is about to be filled. That is quicker than a fault for each.
void touch_pages(void* buffer, size_t size);

}  // namespace skim
