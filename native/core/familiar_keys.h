// Remembers how much input each key has come in. That decides whether our reader or the engine makes a document.
#pragma once

#include "core/common.h"

namespace skim {

// The table holds hashes alone, and new keys displace those that have come less lately. It only ever chooses between
// two ways to the same values, and a key that was displaced soon earns its place again.
class FamiliarKeys {
 public:
  // `sample` has to call `meet` for some keys of a document of this size, and return whether most were familiar.
  //
  // A sample costs a small document several percent of its time. So few of those are sampled while the latest verdicts
  // agree, and the others get the same verdict.
  template <class Sample>
  SKIM_INLINE bool judge(size_t size, Sample sample) {
    const size_t steps = count(size);
    if (size < kMostUnsampled && trend_ >= kSteady && !is_drawn()) return true;
    if (steps == 0 && trend_ == 0) return false;
    if (unlikely(!is_cleared_)) std::memset(pairs_, 0, sizeof pairs_);
    is_cleared_ = true;
    credit_ = steps;
    document_++;
    const bool is_familiar = sample() && total_ >= kFamiliarBytes;
    trend_ = is_familiar ? smaller(trend_ + 1, 2 * kSteady) : trend_ - smaller<size_t>(trend_, 3);
    return is_familiar;
  }

  // Returns whether the key was familiar, and credits it with the document unless that has been done.
  SKIM_INLINE bool meet(uint32_t hash) {
    Key* const pair = pairs_[hash % kPairs];
    const auto mark = static_cast<uint16_t>(hash >> 16);
    if (pair[0].mark != mark) {
      const Key other = pair[1];
      if (other.mark != mark && credit_ == 0) return false;
      pair[1] = pair[0];
      pair[0] = other.mark == mark ? other : Key{mark, 0, 0};
    }
    Key& key = pair[0];
    if (key.credit == kEnough) return true;
    if (key.credit == 0 || key.document != document_)
      key.credit = static_cast<uint8_t>(smaller(key.credit + credit_, kEnough));
    key.document = document_;
    return false;
  }

 private:
  // Until V8 has compiled the reader, and its code for some keys, it runs at about half the speed of `JSON.parse`. By
  // the workloads `real-new` and `rows-new`, that is earned back on about this much input.
  static constexpr size_t kFamiliarBytes = size_t{8} << 20;
  // Keys get their credit in this many steps.
  static constexpr size_t kEnough = 16;
  static constexpr size_t kStepBytes = kFamiliarBytes / kEnough;
  static constexpr size_t kLeastForStep = 4 << 10;
  static constexpr size_t kMostUnsampled = 32 << 10;
  // From this trend on, only one small document in `kDocumentsPerDraw` is sampled.
  static constexpr size_t kSteady = 8;
  static constexpr size_t kDocumentsPerDraw = 8;
  static constexpr size_t kPairs = 4096;

  struct Key {
    uint16_t mark;
    uint8_t credit;
    // The last document that it came in.
    uint8_t document;
  };

  // Returns the steps that a document is worth. A short one has to complete a step with others. A longer one is always
  // worth one, since the reader gains more on it, and the workload `mix` has kinds that come seldom.
  SKIM_INLINE size_t count(size_t size) {
    const uint64_t before = total_;
    total_ += size;
    if (size < kLeastForStep) return static_cast<size_t>(total_ / kStepBytes - before / kStepBytes);
    return smaller(larger<size_t>(size / kStepBytes, 1), kEnough);
  }

  // The draws have no period that the traffic could share.
  SKIM_INLINE bool is_drawn() { return ++draws_ * kHashMultiplier < UINT64_MAX / kDocumentsPerDraw; }

  // The bytes of all documents so far.
  uint64_t total_ = 0;
  // It rises with each document that was found familiar, and falls faster with each other one.
  size_t trend_ = 0;
  uint64_t draws_ = 0;
  size_t credit_ = 0;
  uint8_t document_ = 0;
  bool is_cleared_ = false;
  // The key that was met more lately is the first of its pair.
  Key pairs_[kPairs][2];
};

}  // namespace skim
