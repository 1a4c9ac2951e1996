// Judges by a sample of its keys whether our reader will make a document faster than the engine does.
//
// The sample is a few windows of the text, so it cannot tell what lies in a string, and takes any colon after a quote
// for that of a key. A wrong guess costs only time.
#pragma once

#include "core/familiar_keys.h"
#include "generic/repeats.h"

namespace skim {
namespace {

constexpr size_t kSampleWindowBytes = 256;
constexpr size_t kBytesPerSampleWindow = 8 << 10;
constexpr size_t kMostSampleWindows = 128;

// Returns the share of a window's keys that are not familiar. The 64 bytes before it and 8 after it are readable.
//
// The reader has code for whole sequences of keys. So a key's hash also holds the two keys before it in its object, and
// a key does not count if those lie before the window.
SKIM_INLINE float strange_share(FamiliarKeys& keys, const uint8_t* window, bool is_string) {
  uint32_t chain = 0;
  uint32_t keys_to_pass = 2;
  size_t count = 0;
  size_t strange = 0;
  size_t separators = 0;
  const uint8_t* last = window - 64;
  for (const uint8_t* p = window; p < window + kSampleWindowBytes; p += 64) {
    const Block block(p);
    separators += count_bits(block.is(',') | block.is('\\'));
    uint64_t colons = block.is(':') & (Block(p - 1).is('"') | Block(p - 2).is('"'));
    for (; colons != 0; colons &= colons - 1) {
      const uint8_t* const colon = p + lowest_bit(colons);
      const Block before(colon - 64);
      const bool opens_object = before.is('{') >> (64 - smaller<size_t>(static_cast<size_t>(colon - last), 64)) != 0;
      if (opens_object) chain = keys_to_pass = 0;
      last = colon;
      const size_t first = highest_bit((before.is('"') & low_bits(62)) | 1);
      chain = chain << 11 ^ static_cast<uint32_t>(hash_ends(colon - 64 + first, 64 - first));
      if (keys_to_pass != 0) {
        keys_to_pass--;
      } else {
        count++;
        strange += keys.meet(static_cast<uint32_t>(chain * kHashMultiplier >> 32)) ? 0 : 1;
      }
    }
  }
  if (count != 0) return static_cast<float>(strange) / static_cast<float>(count);
  // The engine copies plain text out of a string faster than it could be encoded for the reader.
  const bool is_plain_text = separators < 4;
  // Text and numbers count as two keys of their own, since the reader's code for them has to be compiled too.
  return (is_plain_text && is_string) || !keys.meet(is_plain_text ? 0x10001 : 0x20002) ? 1 : 0;
}

bool is_familiar(FamiliarKeys& keys, Span input, size_t document_size, bool is_string) {
  constexpr size_t kLeastStride = kSampleWindowBytes + size_t{2} * 64;
  static_assert(static_cast<size_t>(LeastForReader::Bytes) >= kLeastStride);
  if (input.size < static_cast<size_t>(is_string ? LeastForReader::String : LeastForReader::Bytes)) return false;
  return keys.judge(document_size, [&]() SKIM_LAMBDA {
    const size_t wanted = smaller(document_size / kBytesPerSampleWindow + 1, kMostSampleWindows);
    const size_t windows = smaller(wanted, input.size / kLeastStride);
    const size_t stride = input.size / windows;
    const uint8_t* const first = input.data + (stride - kSampleWindowBytes) / 2;
    float strange = 0;
    for (size_t i = 0; i < windows; i++) strange += strange_share(keys, first + i * stride, is_string);
    return 3 * strange <= static_cast<float>(windows);
  });
}

}  // namespace
}  // namespace skim
