// What a reader of events asks of the core.
#pragma once

#include "core/bookmark.h"

namespace skim {

struct EventRules {
  // A set of `Wanted`.
  uint32_t wanted;
  // The reading stops before a longer key or value that would have to be decoded whole.
  size_t max_bytes;
  // With `Wanted::Skip`, the reading stops after the value that leaves this many containers open.
  size_t floor;
  bool ends;

  SKIM_INLINE bool wants(Wanted what) const { return (wanted & static_cast<uint32_t>(what)) != 0; }
};

}  // namespace skim
