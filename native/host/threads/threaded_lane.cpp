#include "host/threads/threaded_lane.h"

namespace skim::host {

ThreadedLane::ThreadedLane(const Kernel& chosen, uint64_t seed, Notify notify, void* listener)
    : Lane(chosen, seed), notify_(notify), listener_(listener) {}

ThreadedLane::~ThreadedLane() {
  cancel();
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

bool ThreadedLane::is_idle() {
  const std::lock_guard lock(mutex_);
  return !busy_;
}

void ThreadedLane::start(const Job& job) {
  __atomic_store_n(&workspace.scanner.cancelled, false, __ATOMIC_RELAXED);
  {
    const std::lock_guard lock(mutex_);
    job_ = job;
    busy_ = true;
  }
  wake_.notify_one();
}

void ThreadedLane::cancel() { __atomic_store_n(&workspace.scanner.cancelled, true, __ATOMIC_RELAXED); }

void ThreadedLane::run() {
  for (;;) {
    {
      std::unique_lock lock(mutex_);
      wake_.wait(lock, [this] { return busy_ || closing_; });
      if (closing_) return;
    }
    perform(job_);
    {
      const std::lock_guard lock(mutex_);
      busy_ = false;
    }
    notify_(listener_);
  }
}

}  // namespace skim::host
