#pragma once

#include "core/backlog.h"
#include "core/familiar_keys.h"
#include "core/inspection.h"
#include "core/program.h"
#include "core/repeats.h"
#include "core/row_template.h"
#include "core/scanner.h"
#include "core/shapes.h"

namespace skim {

struct TextCount {
  size_t line_feeds;
  // Characters after the last line feed.
  size_t column;
  // UTF-16 units.
  size_t units;
};

// The scratch memory and caches of one thread. It is too large for a stack. Nothing in it refers to an input
// after a call has returned.
struct Workspace {
  // The outputs that `Output` names. Kernels append to them, so callers lend or clear them first.
  Region main;
  Region narrow;
  Region wide;
  Region spans;
  // The containers that are open while a tape is built or an input is diagnosed.
  Region stack;
  // The keys of the open objects whose shapes are not known yet.
  Region keys;
  // The index of a piece of a document.
  Region tokens;
  // The deepest nesting of plain values in the last tape.
  size_t depth = 0;
  Program program;
  Backlog backlog;
  RowTemplates templates;
  Scanner scanner;
  ShapeTable shapes;
  RepeatTable repeats;
  FamiliarKeys familiar;
  Inspection inspection;

  // For the hashes of keys. It should be unknown to whoever writes the input.
  uint64_t seed = 0;

  double report[static_cast<size_t>(Report::Words)] = {};

  uint64_t counters[static_cast<size_t>(Counter::Count)] = {};

  SKIM_INLINE uint64_t& counter(Counter which) { return counters[static_cast<size_t>(which)]; }

  template <class Number>
  SKIM_INLINE void put(Report word, Number value) {
    report[static_cast<size_t>(word)] = static_cast<double>(value);
  }

  void put(const TextCount& count);

  // Returns the output with this number in `Output`. The number must be below `output_count`.
  Region& output(size_t number);
  size_t output_count() const;
  void trim_outputs();
  // Ends the narrow text with the list of shapes. It fails if memory runs out, or if the tape is too large for cells
  // and text to be addressed with 32 bits.
  [[nodiscard]] bool finish_tape();

  // The status of a call that did not succeed.
  Status failure() const;
};

}  // namespace skim
