// Batches of records. A batch takes only records that need no special care: it stops before a record that is bad, cut
// off or unusual, and TypeScript reads that one alone.
#pragma once

#include "core/kernel.h"

namespace skim {

struct RecordSpan {
  uint32_t start;
  uint32_t end;
};

// The marker that a `Separation` stands for, or 0.
SKIM_INLINE constexpr uint8_t marker_of(Separation separation) {
  return separation < Separation::Lines ? static_cast<uint8_t>(separation) : 0;
}

struct RecordRules {
  Separation separation;
  Yield yield;
  size_t max_bytes;
  bool count_units;
};

// Fills the outputs and the report of a workspace, whose outputs must be empty. Each input begins where a record may.
class BatchReader {
 public:
  BatchReader(const Kernel& kernel, Workspace& workspace, const RecordRules& rules)
      : kernel_(kernel),
        workspace_(workspace),
        rules_(rules),
        has_lines_(rules.separation == Separation::Lines),
        has_commas_(rules.separation == Separation::Commas),
        marker_(marker_of(rules.separation)) {}

  // Reads the good records that the input begins with.
  [[nodiscard]] Status read(const Request& request);

  // Adds whole lines to those that were added before. Unless all are good it is `Rejected`, and the batch is spoilt.
  [[nodiscard]] Status add_lines(const Request& request);

  [[nodiscard]] Status finish();

 private:
  const RecordSpan* spans() const { return reinterpret_cast<const RecordSpan*>(workspace_.spans.begin); }
  size_t span_count() const { return workspace_.spans.size() / sizeof(RecordSpan); }
  size_t end_of(size_t count) const { return count == 0 ? 0 : spans()[count - 1].end; }

  Status scan(Request request);
  bool may_go_on(const Request& request, size_t from);
  size_t good_bytes(const Request& request, size_t from);
  size_t plain_lines(Span input) const;
  size_t well_separated(Span input, size_t count) const;
  size_t without_byte(Span input, size_t count, uint8_t byte) const;
  size_t with_allowed_keys(const Request& request, size_t count) const;
  size_t before_held_scalars(Span input, size_t count) const;
  size_t accept(const Request& request);
  void add(const TextCount& text, size_t bytes);

  const Kernel& kernel_;
  Workspace& workspace_;
  const RecordRules rules_;
  const bool has_lines_;
  const bool has_commas_;
  const uint8_t marker_;
  size_t records_ = 0;
  size_t consumed_ = 0;
  size_t depth_ = 0;
  TextCount text_{};
  bool hungry_ = false;
};

}  // namespace skim
