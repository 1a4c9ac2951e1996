// Part of the macOS binaries that zig links. Its linker ignores export lists, and its C++ library would export
// operator new and operator delete to the whole process. These hidden definitions take their place.
#include <cstdlib>
#include <new>

namespace {

using std::align_val_t;
using std::nothrow_t;
using std::size_t;

void* allocate(size_t size, align_val_t alignment = align_val_t{16}) {
  const auto wanted = static_cast<size_t>(alignment);
  void* memory = nullptr;
  return posix_memalign(&memory, wanted < 16 ? 16 : wanted, size == 0 ? 1 : size) == 0 ? memory : nullptr;
}

// The addon is built without exceptions, so std::bad_alloc would end the process too.
void* required(void* memory) {
  if (memory == nullptr) std::abort();
  return memory;
}

}  // namespace

#define SKIMJSON_DEFINE_OPERATORS(NEW, DELETE)                                                           \
  void* operator NEW(size_t size) { return required(allocate(size)); }                                   \
  void* operator NEW(size_t size, align_val_t alignment) { return required(allocate(size, alignment)); } \
  void* operator NEW(size_t size, const nothrow_t&) noexcept { return allocate(size); }                  \
  void* operator NEW(size_t size, align_val_t alignment, const nothrow_t&) noexcept {                    \
    return allocate(size, alignment);                                                                    \
  }                                                                                                      \
  void operator DELETE(void* memory) noexcept { std::free(memory); }                                     \
  void operator DELETE(void* memory, size_t) noexcept { std::free(memory); }                             \
  void operator DELETE(void* memory, align_val_t) noexcept { std::free(memory); }                        \
  void operator DELETE(void* memory, size_t, align_val_t) noexcept { std::free(memory); }                \
  void operator DELETE(void* memory, const nothrow_t&) noexcept { std::free(memory); }                   \
  void operator DELETE(void* memory, align_val_t, const nothrow_t&) noexcept { std::free(memory); }

SKIMJSON_DEFINE_OPERATORS(new, delete)
SKIMJSON_DEFINE_OPERATORS(new[], delete[])
