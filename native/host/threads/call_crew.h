// The threads of one synchronous call. They run only inside `run`, so none outlives the call or its input.
#pragma once

#include <new>

#include "core/crew.h"
#include "core/workspace.h"
#include "host/arguments.h"

#ifndef __wasm__
#include "host/threads/thread.h"
#endif

namespace skim::host {

SKIM_INLINE bool is_thread_count(uint64_t threads) { return threads != 0 && is_up_to(threads, Limit::Threads); }

#ifdef __wasm__

// WebAssembly has no threads to give.
template <class Read>
SKIM_INLINE Status with_threads(uint64_t, const Request& request, Read read) {
  return read(request);
}

#else

class CallCrew final : public Crew {
 public:
  // There are at most `Limit::Threads` members.
  explicit CallCrew(size_t members) : Crew(members) {}
  CallCrew(const CallCrew&) = delete;
  CallCrew& operator=(const CallCrew&) = delete;

  ~CallCrew() {
    for (size_t i = 0; i < size; i++) delete workspaces_[i];
  }

  Workspace* workspace(size_t member) override {
    if (workspaces_[member] == nullptr) workspaces_[member] = new (std::nothrow) Workspace;
    return workspaces_[member];
  }

  void run(size_t count, Work work, void* context) override {
    Member members[kMost];
    for (size_t i = 1; i < count; i++) {
      members[i] = {work, context, i, {}};
      // If the system has no thread to give, this one does the work.
      if (!members[i].thread.start(members + i)) work(context, i);
    }
    work(context, 0);
    for (size_t i = 1; i < count; i++) members[i].thread.join();
  }

  // Most waits are shorter than a sleeping thread takes to wake.
  void pause(size_t tries) override {
    constexpr size_t kBusyTries = 1000;
    Thread::give_way(tries >= kBusyTries);
  }

 private:
  static constexpr auto kMost = static_cast<size_t>(Limit::Threads);

  struct Member {
    Work work;
    void* context;
    size_t number;
    Thread thread;

    void run() const { work(context, number); }
  };

  Workspace* workspaces_[kMost] = {};
};

// Calls `read` with the request, which may then use this many threads.
template <class Read>
SKIM_INLINE Status with_threads(uint64_t threads, Request request, Read read) {
  if (likely(threads == 1)) return read(request);
  CallCrew crew(threads);
  request.crew = &crew;
  return read(request);
}

#endif

}  // namespace skim::host
