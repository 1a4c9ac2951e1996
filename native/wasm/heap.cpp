// The module's allocator. The core asks for few blocks, and large ones, so the first hole that fits will do. The C
// library's allocator would be a fifteenth of the download.
//
//   __heap_base                                 top           the end of the memory
//   | block | hole | block | block | hole | block |  unused  |
#include <cstdlib>
#include <new>

#include "core/common.h"

// The linker puts this after the stack and the data, at a multiple of 16.
extern "C" uint8_t __heap_base;  // NOLINT(bugprone-reserved-identifier)

namespace {

// What stands before the bytes of a block or a hole.
struct alignas(16) Header {
  // The header is included.
  size_t size;
  // For a hole, the next one. They are in the order of their addresses, and none touches another or the top.
  Header* next;

  uint8_t* begin() { return reinterpret_cast<uint8_t*>(this); }
  uint8_t* end() { return begin() + size; }
};

constexpr uint64_t kPageBytes = 65536;

Header* holes = nullptr;
uint8_t* top = &__heap_base;

// The sum cannot wrap around, because it has 64 bits.
uint64_t with_header(size_t bytes) {
  return (uint64_t{bytes} + 2 * sizeof(Header) - 1) & ~uint64_t{sizeof(Header) - 1};
}

bool raise_top(uint64_t bytes) {
  const uint64_t wanted = (reinterpret_cast<uintptr_t>(top) + bytes + kPageBytes - 1) / kPageBytes;
  const size_t pages = __builtin_wasm_memory_size(0);
  if (wanted > pages && __builtin_wasm_memory_grow(0, static_cast<size_t>(wanted - pages)) == SIZE_MAX) return false;
  top += bytes;
  return true;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones

extern "C" void* malloc(size_t bytes) {
  const uint64_t size = with_header(bytes);
  for (Header** link = &holes; *link != nullptr; link = &(*link)->next) {
    Header* const hole = *link;
    if (hole->size < size) continue;
    const auto rest = static_cast<size_t>(hole->size - size);
    hole->size -= rest;
    *link = rest == 0 ? hole->next : new (hole->end()) Header{rest, hole->next};
    return hole + 1;
  }
  uint8_t* const begin = top;
  return raise_top(size) ? new (begin) Header{static_cast<size_t>(size), nullptr} + 1 : nullptr;
}

extern "C" void free(void* memory) {
  if (memory == nullptr) return;
  Header* freed = static_cast<Header*>(memory) - 1;
  Header** link = &holes;
  while (*link != nullptr && (*link)->end() < freed->begin()) link = &(*link)->next;

  Header* after = *link;
  if (after != nullptr && after->end() == freed->begin()) {
    after->size += freed->size;
    freed = after;
    after = after->next;
  }
  if (after != nullptr && after->begin() == freed->end()) {
    freed->size += after->size;
    after = after->next;
  }
  freed->next = after;
  *link = freed;
  if (freed->end() == top) {
    top = freed->begin();
    *link = nullptr;
  }
}

extern "C" void* realloc(void* memory, size_t bytes) {
  if (memory == nullptr) return malloc(bytes);
  Header* const block = static_cast<Header*>(memory) - 1;
  const uint64_t size = with_header(bytes);
  if (size <= block->size) return memory;
  if (block->end() == top && raise_top(size - block->size)) {
    block->size = static_cast<size_t>(size);
    return memory;
  }
  void* const moved = malloc(bytes);
  if (moved == nullptr) return nullptr;
  std::memcpy(moved, memory, block->size - sizeof(Header));
  free(memory);
  return moved;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

// The C++ library is not linked, because its own versions of these would need WASI to report a failure.
const std::nothrow_t std::nothrow{};
void* operator new[](size_t size, const std::nothrow_t&) noexcept { return malloc(size); }
void operator delete[](void* memory) noexcept { free(memory); }
void operator delete[](void* memory, size_t) noexcept { free(memory); }
