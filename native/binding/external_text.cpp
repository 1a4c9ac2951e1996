#include "binding/external_text.h"

#include <atomic>

// Node has had these since 20.4. They are weak, so that the addon still loads in a runtime without them. Only Linux can
// touch many pages at once, which adds to the gain, and so other systems do without them.
#ifdef __linux__
extern "C" {
[[gnu::weak]] napi_status node_api_create_external_string_latin1(napi_env, char*, size_t, napi_finalize, void*,
                                                                 napi_value*, bool*);
[[gnu::weak]] napi_status node_api_create_external_string_utf16(napi_env, char16_t*, size_t, napi_finalize, void*,
                                                                napi_value*, bool*);
}
#endif

namespace skim {

#ifdef __linux__
namespace {

// Only a full collection frees such a string. The engine is not told of the memory, since that would bring on more of
// those collections. So the whole process keeps about this much at most, and beyond it text is copied.
constexpr size_t kMostKept = size_t{32} << 20;
std::atomic<size_t> kept = 0;

void release(napi_env, void* characters, void* size) {
  std::free(characters);
  kept.fetch_sub(reinterpret_cast<size_t>(size), std::memory_order_relaxed);
}

}  // namespace

size_t room_for_external_text() {
  if (node_api_create_external_string_latin1 == nullptr) return 0;
  return kMostKept - smaller(kept.load(std::memory_order_relaxed), kMostKept);
}

napi_value make_external_text(napi_env env, host::OwnedCharacters text) {
  kept.fetch_add(text.size, std::memory_order_relaxed);
  void* const data = const_cast<uint8_t*>(text.characters.data);
  const size_t length = text.characters.length;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the finalizer can be given nothing but a pointer
  void* const size = reinterpret_cast<void*>(text.size);
  // The calls fail only for a string that is too long, and none within the bound is.
  napi_value made = nullptr;
  bool is_copied = false;
  if (text.characters.is_wide) {
    node_api_create_external_string_utf16(env, static_cast<char16_t*>(data), length, release, size, &made, &is_copied);
  } else {
    node_api_create_external_string_latin1(env, static_cast<char*>(data), length, release, size, &made, &is_copied);
  }
  return made;
}
#else
size_t room_for_external_text() { return 0; }
napi_value make_external_text(napi_env, host::OwnedCharacters) { return nullptr; }
#endif

}  // namespace skim
