// What is wrong with some input, and what should have stood there.
#pragma once

#include <cstdint>

namespace skim {

enum class Problem : uint8_t {
  None = 0,
  Empty = 1,
  UnexpectedToken = 2,
  TrailingContent = 3,
  Truncated = 4,
  InvalidUtf8 = 5,
  InvalidString = 6,
  InvalidNumber = 7,
  DuplicateKey = 8,
  ForbiddenKey = 9,
  Depth = 10,
  NumberTooLong = 11,
  OutOfMemory = 12,
};

// What the options about prototypes make of one key.
enum class Ruling : uint8_t {
  Allowed = 0,
  // It is allowed unless its value has a certain key.
  Watched = 1,
  Forbidden = 2,
  // It forbids the member whose value is this key's object.
  ForbidsOuter = 3,
};

enum class Expected : uint8_t {
  Value = 0,
  ValueOrBracket = 1,
  Key = 2,
  KeyOrBrace = 3,
  Colon = 4,
  CommaOrBracket = 5,
  CommaOrBrace = 6,
  End = 7,
  Digit = 8,
  NumberEnd = 9,
  Literal = 10,
  Character = 11,
  Escape = 12,
  HexDigit = 13,
};

}  // namespace skim
