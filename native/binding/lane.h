#pragma once

#include <condition_variable>
#include <mutex>

#include "binding/file_part.h"
#include "binding/thread.h"
#include "core/records.h"

namespace skim {

class Lane;

struct Job {
  Status (*work)(Lane&, const Job&);
  // Its input lies in the lane's.
  Request request;
  RecordRules rules{};
  FilePart part{};
};

// A thread with an input and a workspace of its own, which runs one job at a time. It knows nothing of Node.
// From `start` until `is_idle`, all but `cancel` belongs to the thread; otherwise to the one thread that made the lane.
class Lane {
 public:
  // Called on the lane's thread after each job.
  using Notify = void (*)(void* listener);

  Lane(const Kernel& chosen, uint64_t seed, Notify notify, void* listener);
  // Cancels the job, and waits for the thread to end.
  ~Lane();

  [[nodiscard]] bool open() { return thread_.start(this); }
  bool is_idle();
  void start(const Job& job);
  void cancel();

  const Kernel& kernel;
  Region input;
  Workspace workspace;

 private:
  friend class Thread;
  void run();

  const Notify notify_;
  void* const listener_;
  Thread thread_;
  std::mutex mutex_;
  std::condition_variable wake_;
  Job job_{};
  bool busy_ = false;
  bool closing_ = false;
};

Job make_job(Task task, const Request& request);

// Completes the report of a workspace whose outputs are to be copied out.
void finish_report(Workspace& workspace, Status status);

}  // namespace skim
