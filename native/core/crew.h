// The threads that one call may use. The core starts none itself: host/threads/call_crew.h does.
#pragma once

#include "core/common.h"

namespace skim {

// WebAssembly never has a crew, and its download is smaller without the code for one.
#ifdef __wasm__
constexpr bool kHasThreads = false;
#else
constexpr bool kHasThreads = true;
#endif

struct Workspace;

// A part of the input that one thread reads. All but the first begin on a guess, which is confirmed only if the share
// before it is, and ends exactly there.
struct Share {
  const uint8_t* begin;
  const uint8_t* end;
};

class Crew {
 public:
  using Work = void (*)(void* context, size_t member);

  // The caller's thread counts as member 0.
  const size_t size;
  // Reading this many bytes takes several times as long as starting a thread. Tests lower it, to no less than 128.
  size_t least_share = size_t{512} << 10;

  // Returns a workspace for a member, or null if memory has run out. It lasts until the call ends.
  virtual Workspace* workspace(size_t member) = 0;
  // Calls `work` once for each member below `count`, and returns when all are done.
  virtual void run(size_t count, Work work, void* context) = 0;
  // Lets other threads run, for a member that waits for one of them and has paused `tries` times already.
  virtual void pause(size_t tries) = 0;

 protected:
  explicit Crew(size_t members) : size(members) {}
  ~Crew() = default;
};

// Text that stands around one comma, and is expected around others of the same container.
struct Landmark {
  Span text;
  // Where in the text a share begins.
  size_t cut;
};

// Makes the landmark for the comma at `comma`: the text from the closer before it, if there is one, up to the first
// byte of the next token or, if that opens an object, through its first key. The cut is just after the comma.
Landmark landmark_around(Span input, const uint8_t* comma);

// Returns the cut of the first landmark that lies wholly in these bytes, or null. It gives up on a long search.
const uint8_t* find_landmark(const Landmark& landmark, Share bytes);

// Divides the bytes into up to `count` shares that begin at landmarks, and returns their number.
size_t divide(Share whole, size_t count, const Landmark& landmark, Share* shares);

}  // namespace skim
