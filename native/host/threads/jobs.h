// Calls that give a lane its input and its work, and find its outputs. The lane must be idle.
#pragma once

#include "host/records.h"
#include "host/threads/lane.h"

namespace skim::host {

// Offsets into a lane's own input, and how to read the text between them.
struct LaneInput {
  uint64_t start;
  uint64_t end;
  Settings settings;
};

// A `FilePart` that has not been checked.
struct FileRange {
  uint64_t descriptor;
  double inode;
  uint64_t start;
  uint64_t end;
  uint64_t aligned;
};

// Cuts the lane's input to `kept` bytes, makes room for `room` more, and appends the range.
Checked<Outcome> fill_lane(Lane& lane, uint64_t kept, uint64_t room, Range range);

// Gives the lane the schema program that its later jobs run.
Checked<Outcome> load_program(Lane& lane, Buffer program);

// These three make a job for `Lane::start`: one `Task`, a batch of records, or a batch from a part of a file.
Checked<Job> task_job(Lane& lane, uint64_t task, LaneInput input);
Checked<Job> records_job(Lane& lane, LaneInput input, Rules rules);
Checked<Job> file_part_job(Lane& lane, Settings settings, Rules rules, FileRange range);

// Finds an output of the lane's workspace, or its input.
Checked<Span> find_output(Lane& lane, uint64_t output);

}  // namespace skim::host
