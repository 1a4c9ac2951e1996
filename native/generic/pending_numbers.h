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

  // Converts the waiting numbers and writes each to its place. Returns false if some text is no number.
  [[gnu::noinline]] bool flush() {
    const size_t count = count_;
    count_ = 0;
    Cell cells[kNumberBatch + 8];
    // The places stay unfilled, so not even the records that were read before this one may be used.
    failed_ |= !convert(starts_, count, cells);
    if (failed_) return false;
    for (size_t i = 0; i < count; i++) {
      uint8_t* const place = places_[i].column->begin + places_[i].tagged_offset / 2;
      if (places_[i].tagged_offset % 2 == 0) {
        store(place, cells[i]);
      } else {
        store(place, static_cast<float>(load<double>(cells + i)));
      }
    }
    return true;
  }

  // Appends a run of numbers from a long array. Only every other offset is a number's, since commas lie between.
  template <class Float>
  [[gnu::noinline]] bool add_run(Region& column, const uint32_t* token_starts, size_t count) {
    if (count == 0) return true;
    uint32_t starts[kNumberBatch];
    Cell cells[kNumberBatch + 8];
    for (size_t i = 0; i < count; i++) starts[i] = token_starts[2 * i];
    if (!convert(starts, count, cells) || !column.reserve(count * sizeof(Float))) return false;
    uint8_t* const out = column.cursor;
    for (size_t i = 0; i < count; i++) store(out + i * sizeof(Float), static_cast<Float>(load<double>(cells + i)));
    column.cursor += count * sizeof(Float);
    return true;
  }

  SKIM_INLINE bool finish() { return !failed_ && (count_ == 0 || flush()); }

 private:
  struct Place {
    Region* column;
    // This is twice the offset in the column, plus one if the number is a 32-bit float.
    size_t tagged_offset;
  };

  // Fills `cells` with the bits of doubles, and never with `Int` cells.
  SKIM_INLINE bool convert(const uint32_t* starts, size_t count, Cell* cells) const {
    convert_numbers<false>(source_, starts, count, 0, cells);
    for (size_t i = 0; i < count; i++) {
      if (likely(cells[i] != kDeclined)) continue;
      double value = 0;
      if (!read_double(source_, source_.begin() + starts[i], non_finite_, value)) return false;
      store(cells + i, value);
    }
    return true;
  }

  const Source& source_;
  const bool non_finite_;
  bool failed_ = false;
  size_t count_ = 0;
  uint32_t starts_[kNumberBatch];
  Place places_[kNumberBatch];
};

}  // namespace
}  // namespace skim
