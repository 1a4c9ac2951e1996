// Scalar routines over text, for the paths that are too rare to need a kernel.
#pragma once

#include "core/region.h"

namespace skim {

// Yields the UTF-16 units of a JSON string. It is safe on any bytes, and exact on a valid string.
class UnitReader {
 public:
  // `p` is just past the opening quote.
  UnitReader(const uint8_t* p, const uint8_t* end);
  // The next unit, or -1 at the closing quote.
  int32_t next();

 private:
  const uint8_t* p_;
  const uint8_t* end_;
  int32_t pending_ = -1;
};

// Whether two strings are equal after unescaping.
bool same_string(UnitReader a, UnitReader b);

// A hash that is the same for strings that are equal after unescaping.
uint64_t hash_string(UnitReader units, uint64_t seed);

// The byte after the closing quote of the string that opens at `quote`, or `end`.
const uint8_t* skip_string(const uint8_t* quote, const uint8_t* end);

// Appends UTF-16 as WTF-8: UTF-8 in which a lone surrogate takes three bytes, like any other unit.
[[nodiscard]] bool encode_wtf8(const char16_t* units, size_t count, Region& out);

}  // namespace skim
