#include "binding/lane.h"

#include "core/diagnose.h"
#include "core/key_policy.h"

namespace skim {
namespace {

template <Status (*Kernel::*Scan)(Workspace&, const Request&)>
Status scan(Lane& lane, const Job& job) {
  return (lane.kernel.*Scan)(lane.workspace, job.request);
}

template <Status (*Kernel::*Scan)(Workspace&, const Request&)>
Status build(Lane& lane, const Job& job) {
  const Status status = scan<Scan>(lane, job);
  return status == Status::Ok && !lane.workspace.is_tape_addressable() ? Status::OutOfMemory : status;
}

Status report_fault(Workspace& workspace, const Fault& fault) {
  workspace.put(Report::Problem, fault.problem);
  workspace.put(Report::Expected, fault.expected);
  workspace.put(Report::Offset, fault.offset);
  return Status::Ok;
}

Status find_fault(Lane& lane, const Job& job) {
  return report_fault(lane.workspace, diagnose(job.request, lane.workspace.stack));
}

Status check_keys(Lane& lane, const Job& job) {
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

}  // namespace

Job make_job(Task task, const Request& request) {
  // In the order of `Task`.
  constexpr decltype(Job::work) kWorks[] = {scan<&Kernel::validate>,
                                            scan<&Kernel::index>,
                                            build<&Kernel::tape>,
                                            build<&Kernel::project>,
                                            find_fault,
                                            check_keys,
                                            clear};
  return {kWorks[static_cast<size_t>(task)], request};
}

void finish_report(Workspace& workspace, Status status) {
  workspace.put(Report::Status, status);
  workspace.put(Report::Depth, workspace.depth);
  workspace.put(Report::ShapeGeneration, workspace.shapes.generation());
}

Lane::Lane(const Kernel& chosen, uint64_t seed, Notify notify, void* listener)
    : kernel(chosen), notify_(notify), listener_(listener) {
  workspace.seed = seed;
}

Lane::~Lane() {
  cancel();
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

bool Lane::is_idle() {
  const std::lock_guard lock(mutex_);
  return !busy_;
}

void Lane::start(const Job& job) {
  __atomic_store_n(&workspace.scanner.cancelled, false, __ATOMIC_RELAXED);
  {
    const std::lock_guard lock(mutex_);
    job_ = job;
    busy_ = true;
  }
  wake_.notify_one();
}

void Lane::cancel() { __atomic_store_n(&workspace.scanner.cancelled, true, __ATOMIC_RELAXED); }

void Lane::run() {
  for (;;) {
    {
      std::unique_lock lock(mutex_);
      wake_.wait(lock, [this] { return busy_ || closing_; });
      if (closing_) return;
    }
    workspace.trim_outputs();
    std::memset(workspace.report, 0, sizeof workspace.report);
    finish_report(workspace, job_.work(*this, job_));
    {
      const std::lock_guard lock(mutex_);
      busy_ = false;
    }
    notify_(listener_);
  }
}

}  // namespace skim
