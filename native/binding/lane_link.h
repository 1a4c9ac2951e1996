// Ties a lane to a Node environment.
#pragma once

#include "binding/call.h"
#include "binding/lane.h"

namespace skim {

// The thread-safe function owns the link, and frees it when it is finalized. It keeps the event loop alive only while
// a job runs.
struct LaneLink {
  // Null once it is closed.
  Lane* lane;
  LaneLink** place;
  napi_threadsafe_function on_done;

  void start(napi_env env, const Job& job) const {
    napi_ref_threadsafe_function(env, on_done);
    lane->start(job);
  }
};

// Reads the number of an open lane. It is null only if the call is not `ok`.
template <size_t Count>
LaneLink* read_lane(Call<Count>& call) {
  LaneLink* const link = call.instance->lanes[call.number(static_cast<size_t>(Limit::Lanes))];
  call.require(link != nullptr);
  return link;
}

// The same for a lane whose memory the call will touch.
template <size_t Count>
LaneLink* read_idle_lane(Call<Count>& call) {
  LaneLink* const link = read_lane(call);
  if (link != nullptr && link->lane->is_idle()) return link;
  call.require(false);
  return nullptr;
}

}  // namespace skim
