// Makes strings that keep their characters in memory of the core, which saves a copy into fresh pages of the heap.
#pragma once

#include <napi.h>

#include "host/handover.h"

namespace skim {

// How much memory such a string may take over now. It is 0 where the runtime has no such strings.
size_t room_for_external_text();

// The memory is freed when the string is collected. Call it only if there is room.
napi_value make_external_text(napi_env env, host::OwnedCharacters text);

}  // namespace skim
