#include "binding/lane_link.h"

namespace skim {
namespace {

void end_thread(LaneLink& link) {
  delete link.lane;
  link.lane = nullptr;
  *link.place = nullptr;
}

// The thread ends first, so that it never calls a function that has been released.
void close_link(void* data) {
  LaneLink& link = *static_cast<LaneLink*>(data);
  end_thread(link);
  napi_release_threadsafe_function(link.on_done, napi_tsfn_abort);
}

// Node runs the cleanup hook before this. A runtime that does not finds the lane still open.
void finalize_link(napi_env env, void* data, void*) {
  auto* const link = static_cast<LaneLink*>(data);
  if (link->lane != nullptr) {
    napi_remove_env_cleanup_hook(env, close_link, link);
    end_thread(*link);
  }
  delete link;
}

void notify(void* link) {
  napi_call_threadsafe_function(static_cast<LaneLink*>(link)->on_done, nullptr, napi_tsfn_nonblocking);
}

void deliver(napi_env env, napi_value callback, void* context, void*) {
  if (env == nullptr) return;
  const LaneLink& link = *static_cast<LaneLink*>(context);
  napi_value receiver = nullptr;
  if (link.lane == nullptr || napi_get_undefined(env, &receiver) != napi_ok) return;
  if (link.lane->is_idle()) napi_unref_threadsafe_function(env, link.on_done);
  napi_call_function(env, receiver, callback, 0, nullptr, nullptr);
}

}  // namespace

size_t open_link(napi_env env, Instance& instance, napi_value callback) {
  size_t number = 1;
  while (number < std::size(instance.lanes) && instance.lanes[number] != nullptr) number++;
  if (number == std::size(instance.lanes)) return 0;

  auto* const link = new (std::nothrow) LaneLink{nullptr, instance.lanes + number, nullptr};
  if (link == nullptr) return 0;
  link->lane =
      new (std::nothrow) host::ThreadedLane(*instance.engine.kernel, instance.engine.workspace.seed, notify, link);
  napi_value name = nullptr;
  if (link->lane == nullptr || !link->lane->open() ||
      napi_create_string_latin1(env, "skimjson", NAPI_AUTO_LENGTH, &name) != napi_ok ||
      napi_create_threadsafe_function(env, callback, nullptr, name, 0, 1, link, finalize_link, link, deliver,
                                      &link->on_done) != napi_ok) {
    delete link->lane;
    delete link;
    return 0;
  }
  napi_unref_threadsafe_function(env, link->on_done);
  // Hooks run in reverse order, so this one comes before those of the function and of the instance.
  napi_add_env_cleanup_hook(env, close_link, link);
  *link->place = link;
  return number;
}

}  // namespace skim
