// Ties a lane to a Node environment.
#pragma once

#include "binding/call.h"
#include "host/threads/threaded_lane.h"

namespace skim {

// The thread-safe function owns the link, and frees it when it is finalized. It keeps the event loop alive only while
// a job runs.
struct LaneLink {
  // This is null once the lane is closed.
  host::ThreadedLane* lane;
  // The entry of `Instance::lanes` that points here.
  LaneLink** place;
  napi_threadsafe_function on_done;

  void start(napi_env env, const host::Job& job) const {
    napi_ref_threadsafe_function(env, on_done);
    lane->start(job);
  }
};

// Starts a lane that calls `callback` after each job. Returns its number, or 0 if there can be no more lanes.
size_t open_link(napi_env env, Instance& instance, napi_value callback);

}  // namespace skim
