#pragma once

#ifdef _WIN32
#include <process.h>
#include <windows.h>
#else
#include <pthread.h>
#include <sched.h>
#include <unistd.h>
#endif

namespace skim::host {

// A thread that may fail to start. Without exceptions, `std::thread` would end the process then.
class Thread {
 public:
  // Calls `owner->run()` on the new thread.
  template <class Owner>
  [[nodiscard]] bool start(Owner* owner) {
#ifdef _WIN32
    const auto enter = [](void* data) -> unsigned {
      static_cast<Owner*>(data)->run();
      return 0;
    };
    handle_ = reinterpret_cast<HANDLE>(
        _beginthreadex(nullptr, kStackBytes, enter, owner, STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr));
    started_ = handle_ != nullptr;
#else
    const auto enter = [](void* data) -> void* {
      static_cast<Owner*>(data)->run();
      return nullptr;
    };
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return false;
    pthread_attr_setstacksize(&attributes, kStackBytes);
    started_ = pthread_create(&handle_, &attributes, enter, owner) == 0;
    pthread_attr_destroy(&attributes);
#endif
    return started_;
  }

  void join() {
    if (!started_) return;
    started_ = false;
#ifdef _WIN32
    WaitForSingleObject(handle_, INFINITE);
    CloseHandle(handle_);
#else
    pthread_join(handle_, nullptr);
#endif
  }

  // Lets other threads have this processor, and with `sleeps` leaves it idle for a moment.
  static void give_way(bool sleeps) {
#ifdef _WIN32
    Sleep(sleeps ? 1 : 0);
#else
    sleeps ? usleep(100) : sched_yield();
#endif
  }

 private:
  // Schemas recurse up to `Limit::SchemaDepth`, which the default stack of musl could not hold.
  static constexpr unsigned kStackBytes = 2 << 20;

#ifdef _WIN32
  HANDLE handle_{};
#else
  pthread_t handle_{};
#endif
  bool started_ = false;
};

}  // namespace skim::host
