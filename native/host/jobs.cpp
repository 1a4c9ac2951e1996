#include "host/jobs.h"

#include "core/key_policy.h"

namespace skim::host {
namespace {

template <Status (*Kernel::*Scan)(Workspace&, const Request&)>
Status scan(Lane& lane, const Job& job) {
  return (lane.kernel.*Scan)(lane.workspace, job.request);
}

template <Status (*Kernel::*Scan)(Workspace&, const Request&)>
Status build(Lane& lane, const Job& job) {
  const Status status = scan<Scan>(lane, job);
  return status == Status::Ok && !lane.workspace.finish_tape() ? Status::OutOfMemory : status;
}

Status report_fault(Workspace& workspace, const Fault& fault) {
  workspace.put(Report::Problem, fault.problem);
  workspace.put(Report::Expected, fault.expected);
  workspace.put(Report::Offset, fault.offset);
  return Status::Ok;
}

Status diagnose_input(Lane& lane, const Job& job) {
  return report_fault(lane.workspace, diagnose(job.request, lane.workspace.stack));
}

Status check_input_keys(Lane& lane, const Job& job) {
  const Request& request = job.request;
  const bool about_prototypes = request.has(Flag::RejectProto) || request.has(Flag::RemoveProto);
  const bool suspect = about_prototypes && lane.kernel.may_name_prototype(request.input);
  if (!suspect && !request.has(Flag::RejectDuplicates)) return Status::Ok;
  const Status status = scan<&Kernel::validate>(lane, job);
  if (status != Status::Ok) return status;

  Region copy;
  if (suspect && request.has(Flag::RemoveProto) && !copy.append(request.input)) return Status::OutOfMemory;
  const Fault fault = apply_key_policy(request, copy.begin, lane.workspace.seed);
  if (fault.problem == Problem::None) copy.move_to(lane.input.begin + (request.input.data - lane.input.begin));
  return report_fault(lane.workspace, fault);
}

Status clear(Lane& lane, const Job&) {
  Workspace& workspace = lane.workspace;
  lane.input.release();
  workspace.stack.release();
  for (size_t i = 0; i < workspace.output_count(); i++) workspace.output(i).release();
  return Status::Ok;
}

Status read_records(Lane& lane, const Job& job) {
  return read_batch(lane.kernel, lane.workspace, job.request, job.rules);
}

Input input_of(const Lane& lane, LaneInput input) {
  return {{{lane.input.begin, lane.input.size()}, input.start, input.end}, input.settings};
}

}  // namespace

Checked<Outcome> fill_lane(Lane& lane, uint64_t kept, uint64_t room, Range range) {
  Region& input = lane.input;
  if (kept > input.size() || room > UINT32_MAX || !range.is_valid()) return kWrongArguments;
  input.cursor = input.begin + kept;
  // At least one byte is reserved, so that even an empty input has an address.
  const bool filled = input.reserve(larger<size_t>(room, 1)) && input.append(range.span());
  return outcome_of(filled ? Status::Ok : Status::OutOfMemory);
}

Checked<Outcome> load_program(Lane& lane, Span program) {
  const Status status = lane.workspace.program.load(program);
  if (status == Status::Rejected) return kWrongArguments;
  return outcome_of(status);
}

bool can_run(const Lane& lane, Rules rules) {
  return rules.is_valid() && (!rules.needs_program() || lane.workspace.program.is_loaded());
}

Checked<Job> task_job(Lane& lane, uint64_t task, LaneInput input) {
  // These are in the order of `Task`.
  constexpr decltype(Job::work) kWorks[] = {
      scan<&Kernel::validate>, scan<&Kernel::index>, build<&Kernel::tape>,  build<&Kernel::project>,
      diagnose_input,          check_input_keys,     scan<&Kernel::survey>, clear};
  const Input text = input_of(lane, input);
  if (!is_up_to(task, Task::Clear) || !text.is_valid()) return kWrongArguments;
  if (lane.input.begin == nullptr && static_cast<Task>(task) != Task::Clear) return kWrongArguments;
  if (static_cast<Task>(task) == Task::Project && !lane.workspace.program.is_loaded()) return kWrongArguments;
  return Job{kWorks[task], text.request()};
}

Checked<Job> records_job(Lane& lane, LaneInput input, Rules rules) {
  const Input text = input_of(lane, input);
  if (lane.input.begin == nullptr || !text.is_valid() || !can_run(lane, rules)) return kWrongArguments;
  return Job{read_records, text.request(), rules.checked()};
}

Checked<Span> find_output(Lane& lane, uint64_t output) {
  if (output == static_cast<uint64_t>(Extra::Input)) return Span{lane.input.begin, lane.input.size()};
  return find_output(lane.workspace, output);
}

}  // namespace skim::host
