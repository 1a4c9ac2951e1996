// Part of the binaries that zig links. Its C++ library would bring 170 kB of code only to name the type of an uncaught
// exception, and the addon throws none. This takes the place of that code.
#include <cstddef>

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the name is the C++ ABI's
extern "C" char* __cxa_demangle(const char*, char*, size_t*, int* status) {
  constexpr int kInvalidName = -2;
  if (status != nullptr) *status = kInvalidName;
  return nullptr;
}
