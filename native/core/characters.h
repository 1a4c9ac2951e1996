// The character classes and escapes of JSON, one byte at a time.
#pragma once

#include "core/common.h"

namespace skim {

struct CharacterTables {
  // White space, an operator or a quote: what may follow a number or a literal.
  bool ends_atom[256]{};
  // The byte that a backslash and this letter stand for, or 0.
  uint8_t unescaped[256]{};
  // The value of a hex digit, or -1.
  int8_t hex[256]{};

  consteval CharacterTables() {
    for (const char* c = " \t\n\r,:[]{}\""; *c != 0; c++) ends_atom[static_cast<uint8_t>(*c)] = true;
    for (const char* c = "\"\"\\\\//b\bf\fn\nr\rt\t"; *c != 0; c += 2) {
      unescaped[static_cast<uint8_t>(c[0])] = static_cast<uint8_t>(c[1]);
    }
    for (int8_t& value : hex) value = -1;
    for (int8_t i = 0; i < 10; i++) hex['0' + i] = i;
    for (int8_t i = 10; i < 16; i++) hex['a' + i - 10] = hex['A' + i - 10] = i;
  }
};

inline constexpr CharacterTables kCharacters;

SKIM_INLINE bool is_digit(uint8_t byte) { return static_cast<uint8_t>(byte - '0') < 10; }
SKIM_INLINE bool is_space(uint8_t byte) { return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t'; }
SKIM_INLINE bool is_opener(uint8_t byte) { return (byte | 0x20) == '{'; }
SKIM_INLINE bool is_closer(uint8_t byte) { return (byte | 0x20) == '}'; }
SKIM_INLINE bool ends_atom(uint8_t byte) { return kCharacters.ends_atom[byte]; }

// The value of four hex digits, or a negative number.
SKIM_INLINE int32_t read_hex4(const uint8_t* p) {
  const auto& hex = kCharacters.hex;
  return hex[p[0]] * 4096 | hex[p[1]] * 256 | hex[p[2]] * 16 | hex[p[3]];
}

// The two UTF-16 units of a four-byte UTF-8 sequence, the first in the low half.
SKIM_INLINE uint32_t read_surrogates(const uint8_t* p) {
  const uint32_t point = ((p[0] & 7U) << 18 | (p[1] & 63U) << 12 | (p[2] & 63U) << 6 | (p[3] & 63U)) - 0x10000;
  return (0xD800 | (point >> 10 & 0x3FF)) | (0xDC00 | (point & 0x3FF)) << 16;
}

}  // namespace skim
