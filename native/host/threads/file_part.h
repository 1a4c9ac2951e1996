#pragma once

#include "host/jobs.h"

namespace skim::host {

// A `FilePart` that has not been checked.
struct FileRange {
  uint64_t descriptor;
  double inode;
  uint64_t start;
  uint64_t end;
  uint64_t aligned;
  uint64_t keeps_text;
};

// Reads the job's part as one batch, a window at a time, and reports where its first line begins as the `Offset`.
// It may stop early, at a line's end. It is `Rejected` if a line is bad or unusual, or if the file cannot be read.
Status read_file_part(Lane& lane, const Job& job);

// Makes the job that does so.
Checked<Job> file_part_job(Lane& lane, Settings settings, Rules rules, FileRange range);

}  // namespace skim::host
