// Remembers how much input each key has come in. That decides whether our reader or the engine makes a document.
#pragma once

#include "core/common.h"

namespace skim {

// The table holds hashes alone, and a key that has not come for long loses its place. So it only ever chooses between
// two ways to the same values, and nothing in it lasts.
class FamiliarKeys {
 public:
  // Call it before the keys of a document of this size are met.
  SKIM_INLINE void begin_document(size_t size) {
    if (unlikely(!is_cleared_)) std::memset(pairs_, 0, sizeof pairs_);
    is_cleared_ = true;
    document_++;
    total_ = smaller(total_ + smaller(size, kFamiliarBytes), kFamiliarBytes);
    credit_ = smaller(larger<size_t>(size / kLeastBytes, 1), kEnough);
  }

  // Whether the thread has had so much input that compiling the reader itself is worth while.
  SKIM_INLINE bool is_busy() const { return total_ == kFamiliarBytes; }

  // Returns whether the key was familiar, and credits it with the document unless that has been done.
  SKIM_INLINE bool meet(uint32_t hash) {
    Key* const pair = pairs_[hash % kPairs];
    const auto mark = static_cast<uint16_t>(hash >> 16);
    if (pair[0].mark != mark) {
      const Key other = pair[1];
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
  // Until V8 has compiled the reader's code for some keys, the reader runs at about half the speed of `JSON.parse`.
  // By the workloads `real-new` and `rows-new`, one document earns that back from about this size on.
  static constexpr size_t kFamiliarBytes = size_t{8} << 20;
  // A smaller document counts as this much, since more of its kind are likely to follow.
  static constexpr size_t kLeastBytes = size_t{512} << 10;
  static constexpr size_t kEnough = kFamiliarBytes / kLeastBytes;
  static constexpr size_t kPairs = 4096;

  struct Key {
    uint16_t mark;
    uint8_t credit;
    // The last document that it came in.
    uint8_t document;
  };

  size_t total_ = 0;
  size_t credit_ = 0;
  uint8_t document_ = 0;
  bool is_cleared_ = false;
  // The key that was met more lately is the first of its pair.
  Key pairs_[kPairs][2];
};

}  // namespace skim
