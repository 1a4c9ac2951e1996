// The caller's memory, as a call sees it. Nothing points into it once the call has returned.
//
// The addon works in that memory itself. WebAssembly cannot reach it, so the type of an argument says what is copied:
//   Span, Range      are read, and are copied in
//   Outlet, Target   are written, and only what is written is copied out
//   Buffer           is both read and written, and all of it is copied in and out again
#pragma once

#include "core/region.h"

namespace skim::host {

struct Buffer {
  uint8_t* data;
  size_t size;

  SKIM_INLINE Span span() const { return {data, size}; }

  // An output that holds words must be aligned, and must not overlap the input.
  SKIM_INLINE bool can_take_output_of(Span input) const {
    const auto first = reinterpret_cast<uintptr_t>(data);
    const auto other = reinterpret_cast<uintptr_t>(input.data);
    return first % 8 == 0 && (size == 0 || first + size <= other || other + input.size <= first);
  }
};

#ifndef __wasm__

// Every place and size that a method is given must lie within the outlet.
struct Outlet : Buffer {
  // Whether `lend` lets a region write in place.
  static constexpr bool kLends = true;

  SKIM_INLINE Outlet from(size_t at) const { return {{data + at, size - at}}; }

  // Empties a region that is to make the output for `room` bytes from `at` on. If the region is `spilled` afterwards,
  // its bytes still have to be `put` here.
  SKIM_INLINE void lend(Region& region, size_t at, size_t room) const { region.borrow(data + at, room); }

  SKIM_INLINE void get(size_t at, void* bytes, size_t count) const { std::memcpy(bytes, data + at, count); }

  SKIM_INLINE void put(size_t at, const void* bytes, size_t count) const {
    if (count != 0) std::memcpy(data + at, bytes, count);
  }

  // Puts the contents of a region at the start, and trims the region.
  SKIM_INLINE void take(Region& region) const { region.move_to(data); }
};

#else

// These copy from and to the array that is the call's argument number `argument`. lib/wasm/instance.ts has them.
[[clang::import_module("host"), clang::import_name("read")]] void read_argument(size_t argument, double at, void* bytes,
                                                                                size_t count);
[[clang::import_module("host"), clang::import_name("write")]] void write_argument(size_t argument, double at,
                                                                                  const void* bytes, size_t count);

struct Outlet {
  static constexpr bool kLends = false;

  size_t argument;
  size_t offset;
  size_t size;

  SKIM_INLINE bool can_take_output_of(Span) const { return true; }
  SKIM_INLINE Outlet from(size_t at) const { return {argument, offset + at, size - at}; }
  SKIM_INLINE void lend(Region& region, size_t, size_t) const { region.clear(); }
  SKIM_INLINE void get(size_t at, void* bytes, size_t count) const {
    read_argument(argument, offset + at, bytes, count);
  }

  SKIM_INLINE void put(size_t at, const void* bytes, size_t count) const {
    if (count != 0) write_argument(argument, offset + at, bytes, count);
  }

  SKIM_INLINE void take(Region& region) const {
    put(0, region.begin, region.size());
    region.trim();
  }
};

#endif

}  // namespace skim::host
