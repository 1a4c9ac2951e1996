// The native threads that scan while JavaScript does something else. This folder needs an operating system,
// and the rest of host/ does not depend on it.
#pragma once

#include <condition_variable>
#include <mutex>

#include "host/lane.h"
#include "host/threads/thread.h"

namespace skim::host {

// A lane that runs its jobs on a thread of its own. It knows nothing of Node.
// From `start` until `is_idle` is true, the input and the workspace belong to the lane's thread, and others may only
// `cancel`. At all other times they belong to the thread that made the lane.
class ThreadedLane : public Lane {
 public:
  // Called on the lane's thread after each job.
  using Notify = void (*)(void* listener);

  ThreadedLane(const Kernel& chosen, uint64_t seed, Notify notify, void* listener);
  // Cancels the job, and waits for the thread to end.
  ~ThreadedLane();

  [[nodiscard]] bool open() { return thread_.start(this); }
  bool is_idle();
  void start(const Job& job);
  void cancel();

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

}  // namespace skim::host
