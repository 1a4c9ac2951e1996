#pragma once

#include "core/layout.h"

namespace skim::host {

class Lane;
struct Job;

// The lines of an open file that begin from `start` up to `end`.
struct FilePart {
  int descriptor;
  // The file's inode as JavaScript saw it. A match shows that the descriptor is the operating system's own, which not
  // every runtime promises.
  double inode;
  uint64_t start;
  uint64_t end;
  // Whether a line is known to begin at `start`.
  bool aligned;
};

// Reads the job's part as one batch, a window at a time, and reports where its first line begins as the `Offset`.
// It may stop early, at a line's end. It is `Rejected` if a line is bad or unusual, or if the file cannot be read.
Status read_file_part(Lane& lane, const Job& job);

}  // namespace skim::host
