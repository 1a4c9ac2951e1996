// Judges by a sample of its keys whether our reader will make a document faster than the engine does.
//
// The sample is a few windows of the text, so it cannot tell what lies in a string, and takes any colon after a quote
// for that of a key. A wrong guess costs only time.
#pragma once

#include "core/familiar_keys.h"
#include "generic/repeats.h"

namespace skim {
namespace {

constexpr size_t kLeastSampled = static_cast<size_t>(Limit::LeastSampled);
constexpr size_t kSampleWindowBytes = 256;
constexpr size_t kMostSampleWindows = 128;

// Returns the share of a window's keys that are not familiar. The 64 bytes before it and 8 after it are readable.
//
// The reader has code for whole sequences of keys. So a key's hash also holds the three keys before it in its object.
SKIM_INLINE float strange_share(FamiliarKeys& keys, const uint8_t* window, bool is_string) {
  uint32_t chain = 0;
  size_t count = 0;
  size_t strange = 0;
  size_t separators = 0;
  const uint8_t* last = window - 64;
  for (const uint8_t* p = window; p < window + kSampleWindowBytes; p += 64) {
    const Block block(p);
    separators += count_bits(block.is(',') | block.is('\\'));
    uint64_t colons = block.is(':') & (Block(p - 1).is('"') | Block(p - 2).is('"'));
    for (; colons != 0; colons &= colons - 1, count++) {
      const uint8_t* const colon = p + lowest_bit(colons);
      const Block before(colon - 64);
      const size_t first = highest_bit((before.is('"') & low_bits(62)) | 1);
      if (before.is('{') >> (64 - smaller<size_t>(static_cast<size_t>(colon - last), 64)) != 0) chain = 0;
      last = colon;
      chain = chain << 8 ^ static_cast<uint32_t>(hash_ends(colon - 64 + first, 64 - first));
      strange += keys.meet(static_cast<uint32_t>(chain * kHashMultiplier >> 32)) ? 0 : 1;
    }
  }
  if (count != 0) return static_cast<float>(strange) / static_cast<float>(count);
  // The engine copies plain text out of a string faster than it could be encoded for the reader.
  const bool is_plain_text = separators < 4;
  // Windows without keys count as keys of their own, since the reader's code for their values has to be compiled too.
  return (is_plain_text && is_string) || !keys.meet(is_plain_text ? 0x10001 : 0x20002) ? 1 : 0;
}

bool is_familiar(FamiliarKeys& keys, Span input, bool is_string) {
  if (input.size < kLeastSampled) return false;
  keys.begin_document(input.size);
  const size_t windows = smaller(input.size / kLeastSampled, kMostSampleWindows);
  const size_t stride = input.size / windows;
  float strange = 0;
  for (size_t i = 0; i < windows; i++) strange += strange_share(keys, input.data + i * stride + stride / 2, is_string);
  return keys.is_busy() && 3 * strange <= static_cast<float>(windows);
}

}  // namespace
}  // namespace skim
