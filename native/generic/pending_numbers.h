// Numbers that have a place in a column, and wait to be converted together.
#pragma once

#include "core/region.h"
#include "generic/number_batch.h"

namespace skim {
namespace {

class PendingNumbers {
 public:
  SKIM_INLINE PendingNumbers(const Source& source, bool non_finite) : source_(source), non_finite_(non_finite) {}

  // Appends room for a `Float` to the column. Returns false if memory has run out, or an earlier text is no number.
  template <class Float>
  SKIM_INLINE bool add(Region& column, uint32_t start) {
    if (unlikely(!column.reserve(sizeof(Float)))) return false;
    const size_t count = count_;
    starts_[count] = start;
    places_[count] = {&column, column.size() * 2 + (sizeof(Float) == sizeof(float) ? 1 : 0)};
    column.cursor += sizeof(Float);
    count_ = count + 1;
    return likely(count + 1 != kNumberBatch) || flush();
  }

  // Fills the places. Returns false if some text is no number.
  [[gnu::noinline]] bool flush() {
    const size_t count = count_;
    count_ = 0;
    Cell cells[kNumberBatch + 8];
    convert_numbers<false>(source_, starts_, count, 0, cells);
    for (size_t i = 0; i < count; i++) {
      auto value = load<double>(cells + i);
      if (unlikely(cells[i] == kDeclined) && !read_double(source_, source_.begin() + starts_[i], non_finite_, value)) {
        failed_ = true;
        return false;
      }
      uint8_t* const place = places_[i].column->begin + places_[i].tagged_offset / 2;
      if (places_[i].tagged_offset % 2 == 0) {
        store(place, value);
      } else {
        store(place, static_cast<float>(value));
      }
    }
    return true;
  }

  // Returns false if this flush or an earlier one has failed.
  SKIM_INLINE bool finish() { return !failed_ && (count_ == 0 || flush()); }

 private:
  struct Place {
    Region* column;
    // Twice the offset, and one more for a 32-bit float.
    size_t tagged_offset;
  };

  const Source& source_;
  const bool non_finite_;
  bool failed_ = false;
  size_t count_ = 0;
  uint32_t starts_[kNumberBatch];
  Place places_[kNumberBatch];
};

}  // namespace
}  // namespace skim
