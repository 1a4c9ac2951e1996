#include "host/threads/lane.h"

#include "host/outputs.h"

namespace skim::host {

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

}  // namespace skim::host
