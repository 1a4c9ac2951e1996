// Calls that give a lane its input and its work, and find its outputs. The lane must be idle.
#pragma once

#include "host/lane.h"
#include "host/records.h"

namespace skim::host {

// Offsets into a lane's own input, and how to read the text between them.
struct LaneInput {
  uint64_t start;
  uint64_t end;
  Settings settings;
};

// Cuts the lane's input to `kept` bytes, makes room for `room` more, and appends the range.
Checked<Outcome> fill_lane(Lane& lane, uint64_t kept, uint64_t room, Range range);

// Gives the lane the schema program that its later jobs run.
Checked<Outcome> load_program(Lane& lane, Span program);

// Whether the rules are valid, and the lane has the program that they need.
bool can_run(const Lane& lane, Rules rules);

// These two make a job: one `Task`, or a batch of records.
Checked<Job> task_job(Lane& lane, uint64_t task, LaneInput input);
Checked<Job> records_job(Lane& lane, LaneInput input, Rules rules);

// Finds an output of the lane's workspace, or its input.
Checked<Span> find_output(Lane& lane, uint64_t output);

}  // namespace skim::host
