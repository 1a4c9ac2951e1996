#include "core/region.h"

#include <cstdlib>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace skim {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
// One huge page is faulted in as quickly as this many bytes of small ones. Set by the cold runs of the benchmark.
constexpr size_t kLargestSmall = size_t{512} << 10;
constexpr size_t kSmallestCapacity = 4096;

#ifdef __linux__
// Large regions are mappings of their own: they grow without a copy, and go back to the system when freed.
bool is_mapped(size_t capacity) { return capacity >= kHugePage; }

void* map_pages(void* old, size_t old_capacity, size_t capacity) {
  void* const pages = is_mapped(old_capacity)
                          ? mremap(old, old_capacity, capacity, MREMAP_MAYMOVE)
                          : mmap(nullptr, capacity, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return nullptr;
  madvise(pages, capacity, MADV_HUGEPAGE);
  return pages;
}
#endif

}  // namespace

Region::~Region() { release(); }

bool Region::append(Span bytes) {
  if (bytes.size == 0) return true;
  if (!reserve(bytes.size)) return false;
  std::memcpy(cursor, bytes.data, bytes.size);
  cursor += bytes.size;
  return true;
}

void Region::move_to(uint8_t* target) {
  advise_huge_pages(target, size());
  if (size() != 0) std::memcpy(target, begin, size());
  trim();
}

bool Region::grow(size_t bytes) {
  const size_t used = size();
  const uint8_t* const lent = spilled() ? nullptr : begin;
  // With the 32-bit sizes of WebAssembly, a larger region would make the sums below wrap around.
  constexpr size_t kLargest = PTRDIFF_MAX - kHugePage;
  if (used > kLargest || bytes > kLargest - used) {
    exhausted_ = true;
    return false;
  }
  if (used + bytes > capacity_ || owned_ == nullptr) {
    size_t capacity = larger(kSmallestCapacity, larger(used + bytes, smaller(used + used / 2, kLargest)));
    // Writers of cells stop when they meet the limit exactly, so it must fall on a whole cell.
    const size_t unit = capacity > kLargestSmall ? kHugePage : kSmallestCapacity;
    capacity = (capacity + unit - 1) & ~(unit - 1);
    if (!resize(capacity, lent == nullptr ? used : 0)) {
      exhausted_ = true;
      return false;
    }
  }
  if (lent != nullptr) std::memcpy(owned_, lent, used);
  begin = owned_;
  cursor = owned_ + used;
  limit = owned_ + capacity_;
  return true;
}

bool Region::resize(size_t capacity, [[maybe_unused]] size_t kept) {
  void* memory = nullptr;
#ifdef __linux__
  if (is_mapped(capacity)) {
    memory = map_pages(owned_, capacity_, capacity);
    if (memory != nullptr && !is_mapped(capacity_)) {
      if (owned_ != nullptr) std::memcpy(memory, owned_, kept);
      std::free(owned_);
    }
  } else {
    memory = std::realloc(owned_, capacity);
  }
#else
  memory = std::realloc(owned_, capacity);
#endif
  if (memory == nullptr) return false;
  owned_ = static_cast<uint8_t*>(memory);
  capacity_ = capacity;
  return true;
}

void Region::release() {
#ifdef __linux__
  if (is_mapped(capacity_)) {
    munmap(owned_, capacity_);
    owned_ = nullptr;
  }
#endif
  std::free(owned_);
  owned_ = nullptr;
  capacity_ = 0;
  clear();
}

size_t advise_huge_pages([[maybe_unused]] void* buffer, [[maybe_unused]] size_t size) {
#ifdef __linux__
  const size_t skipped = (kHugePage - reinterpret_cast<uintptr_t>(buffer) % kHugePage) % kHugePage;
  if (size < skipped + kHugePage) return 0;
  madvise(static_cast<uint8_t*>(buffer) + skipped, (size - skipped) & ~(kHugePage - 1), MADV_HUGEPAGE);
  return skipped;
#else
  return 0;
#endif
}

void touch_pages([[maybe_unused]] void* buffer, [[maybe_unused]] size_t size) {
#ifdef __linux__
  // This is `MADV_POPULATE_WRITE`, which older headers lack. Linux before 5.14 refuses it, and that does no harm.
  constexpr int kPopulateWrite = 23;
  const size_t before = reinterpret_cast<uintptr_t>(buffer) % static_cast<size_t>(getpagesize());
  madvise(static_cast<uint8_t*>(buffer) - before, before + size, kPopulateWrite);
#endif
}

}  // namespace skim
