// Tables for the instruction sets that cannot pack the chosen bytes of a vector by themselves.
#pragma once

#include <cstddef>
#include <cstdint>

namespace skim {

// For each mask of 8 bits, the shuffle that packs the chosen bytes, and the one that packs the chosen 16-bit units.
struct PackingTables {
  uint8_t bytes[256][8]{};
  alignas(16) uint8_t units[256][16]{};
  // The shuffle for the second 8 of 16 bytes, with 8 zeros before and after it.
  alignas(16) uint8_t later_bytes[257 * 16]{};

  consteval PackingTables() {
    for (size_t mask = 0; mask < 256; mask++) {
      size_t kept = 0;
      for (uint8_t place = 0; place < 8; place++) {
        if ((mask >> place & 1) == 0) continue;
        bytes[mask][kept] = place;
        later_bytes[16 * mask + 8 + kept] = static_cast<uint8_t>(8 + place);
        units[mask][2 * kept] = static_cast<uint8_t>(2 * place);
        units[mask][2 * kept + 1] = static_cast<uint8_t>(2 * place + 1);
        kept++;
      }
    }
  }
};

// It is only data, so it is safe for the kernels to share one copy.
inline constexpr PackingTables kPacking;

}  // namespace skim
