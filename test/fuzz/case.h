// What every fuzz target shares: how its bytes become a request, and the memory that the core is given.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "kernels/dispatch.h"
#include "reference.h"

namespace fuzz {

using namespace skim;

// Ends the process, which makes libFuzzer save the input.
[[noreturn]] void fail(const char* what);

inline void require(bool condition, const char* what) {
  if (!condition) fail(what);
}

template <class... Flags>
constexpr uint32_t flags_of(Flags... flags) {
  return (static_cast<uint32_t>(flags) | ...);
}

inline std::string_view view(Span bytes) { return {reinterpret_cast<const char*>(bytes.data), bytes.size}; }
inline std::string_view view(const Region& region) { return view(Span{region.begin, region.size()}); }

// A copy in an allocation of exactly its size, so that AddressSanitizer sees the first byte past either end.
class Exact {
 public:
  explicit Exact(std::string_view bytes);
  uint8_t* data() const { return bytes_.get(); }
  Span span() const { return {bytes_.get(), size_}; }

 private:
  std::unique_ptr<uint8_t[]> bytes_;
  size_t size_;
};

// The first bytes of a fuzz input. The text follows.
struct Controls {
  uint8_t flags;
  // The high four bits choose a layout of the text, and the low four a depth limit.
  uint8_t layout;
  // Moves the text across the edges of blocks and windows.
  uint8_t shift;
  // The size of the buffers that are lent for output.
  uint8_t room;
  // Seeds the choices of the target. Its high byte also gives the flags that `flags` has no room for.
  uint16_t seed;
};

class Case {
 public:
  // The request has only those flags that are `allowed`. The workspace is new, so that a finding repeats.
  Case(const uint8_t* data, size_t size, uint32_t allowed);
  Case(const Case&) = delete;
  Case& operator=(const Case&) = delete;
  ~Case();

  // Calls `check` with each kernel that this CPU can run.
  template <class Check>
  void on_each_kernel(Check check) {
    static const KernelList kernels = supported_kernels();
    for (const Kernel* kernel : kernels) {
      current_kernel = kernel->name;
      check(*kernel);
    }
  }

  // The workspace, with empty outputs that begin in lent buffers.
  Workspace& emptied();

  // A number below `limit` that follows from the controls.
  size_t choose(size_t limit);

  std::string_view text() const { return view(request.input); }
  Rules rules() const { return {request.has(Flag::NonFinite), request.has(Flag::TrustUtf8), request.max_depth}; }

  static inline const char* current_kernel = "";
  // How many cases this process has run.
  static inline size_t count = 0;

  const Controls controls;
  Workspace& workspace;
  Request request{};
  Reading expected;

 private:
  const Exact input_;
  const Exact lent_[3];
  uint64_t random_;
};

// A path that may decline any one input, so that a target would pass if it never ran. Make it a static object. At the
// end of a run that has had all the seeds, it fails unless every kernel has taken the path often.
class FastPath {
 public:
  explicit FastPath(const char* failure) noexcept : failure_(failure) {}
  FastPath(const FastPath&) = delete;
  FastPath& operator=(const FastPath&) = delete;
  ~FastPath();

  // Counts for the current kernel.
  void note(bool has_run) { runs_[Case::current_kernel] += has_run ? 1 : 0; }

 private:
  const char* failure_;
  std::map<const char*, size_t> runs_;
};

}  // namespace fuzz
