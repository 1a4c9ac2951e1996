// Rules out, at vector speed, that an input has a key which `protoKeys` is about.
#pragma once

#include "generic/source.h"
#include "simd/block.h"

namespace skim {
namespace {

// Such a key is either spelt out, or has a `\u` escape of a character from 0x50 to 0x7F, so this looks for both.
bool may_name_prototype(Span input) {
  const Source source(input);
  for (size_t done = 0; done < input.size; done += 32) {
    const uint8_t* const view = source.at(input.data + done);
    uint64_t suspects = Chunk(view).where(
        [](Narrow first, Narrow third, Narrow fifth) SKIM_LAMBDA {
          return (equal(first, '\\') & equal(third, '0') & in_range(fifth, '5', '7')) |
                 (equal(first, '"') & (equal(third, 'p') | equal(third, 'o')));
        },
        Chunk(view + 3), Chunk(view + 4));
    for (; suspects != 0; suspects &= suspects - 1) {
      const uint8_t* const p = view + lowest_bit(suspects);
      if (std::memcmp(p, "\\u00", 4) == 0 || std::memcmp(p, "\"__proto__\"", 11) == 0 ||
          std::memcmp(p, "\"prototype\"", 11) == 0) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace
}  // namespace skim
