// Validates one document on several threads. A share begins just after a comma, on the guess that the same containers
// are open there as at a comma near the start that has the same text around it. The guess is confirmed if the scan of
// all that comes before ends in just that state. If it is not, that scan goes on through the share itself.
#pragma once

#include "core/crew.h"
#include "generic/scan.h"

namespace skim {
namespace {

class ScanThreads {
 public:
  SKIM_INLINE ScanThreads(Workspace& workspace, const Request& request)
      : request_(request),
        crew_(*request.crew),
        main_(workspace.scanner),
        shared_(workspace.counter(Counter::SharedScans)) {}

  Status validate() {
    if (!main_.reset(request_.flags, request_.depth_limit())) return Status::OutOfMemory;
    const size_t count = plan();
    scanners_[0] = &main_;
    crew_.run(count, scan_share, this);
    Scanner* scanner = &main_;
    uint64_t roots = 0;
    for (size_t i = 1; i < count && !scanner->state.failed; i++) {
      if (is_as_guessed(*scanner)) {
        roots += scanner->state.root_count;
        scanner = scanners_[i];
        shared_++;
      } else {
        // The last window was padded with spaces, which change nothing after a comma, even in a string.
        restart_atoms(*scanner);
        scan(*scanner, shares_[i]);
      }
    }
    return scanner->is_complete() && roots + scanner->state.root_count == 1 ? Status::Ok : Status::Rejected;
  }

 private:
  static constexpr auto kMost = static_cast<size_t>(Limit::Threads);
  // Only commas that are in no more containers than this are looked at.
  static constexpr size_t kDeepest = 32;

  size_t probed_bytes() const { return crew_.least_share / 16; }

  static void scan(Scanner& scanner, Share share) {
    for (const uint8_t* p = share.begin; p != share.end && !scanner.state.failed;) {
      p += scan_window<kStrict>(scanner, {p, static_cast<size_t>(share.end - p)}, true);
    }
  }

  static void scan_share(void* context, size_t member) {
    ScanThreads& self = *static_cast<ScanThreads*>(context);
    scan(*self.scanners_[member], self.shares_[member]);
    // A fault under a guess may be none. One in the first share is certain, so the others can stop.
    for (size_t i = 1; member == 0 && self.main_.state.failed && i < self.count_; i++) {
      __atomic_store_n(&self.scanners_[i]->cancelled, true, __ATOMIC_RELAXED);
    }
  }

  // Scans one window, and returns its outermost comma whose container is still open at its end, or null. Sets the guess
  // if that comma is further out than any before.
  const uint8_t* probe(const uint8_t*& p) {
    p += scan_window<(kStarts | kStrict)>(main_, {p, probed_bytes() + 64}, false);
    const uint8_t* comma = nullptr;
    size_t depth = main_.state.depth;
    size_t least = depth;
    for (size_t i = main_.state.failed ? 0 : main_.count; i-- > 0;) {
      const uint8_t kind = main_.kinds()[i];
      depth += static_cast<size_t>(is_closer(kind)) - static_cast<size_t>(is_opener(kind));
      least = smaller(least, depth);
      if (kind != ',' || depth != least || depth == 0 || depth >= depth_) continue;
      comma = request_.input.data + main_.starts()[i];
      depth_ = depth;
    }
    if (comma != nullptr) std::memcpy(open_kinds_, main_.open_kinds.begin, depth_ + 1);
    return comma;
  }

  // Scans the start of the input, divides the rest, and returns the number of shares.
  size_t plan() {
    const uint8_t* p = request_.input.data;
    // The first windows may hold a header, whose commas are unlike the rest.
    const uint8_t* const header_end = p + probed_bytes();
    while (p < header_end && !main_.state.failed) {
      p += scan_window<kStrict>(main_, {p, probed_bytes() + 64}, false);
    }
    const uint8_t* comma = nullptr;
    const uint8_t* const probe_end = p + probed_bytes();
    while (p < probe_end && !main_.state.failed) {
      if (const uint8_t* const found = probe(p)) comma = found;
    }
    shares_[0] = {p, request_.end()};
    if (comma == nullptr || main_.state.failed) return 1;
    const size_t wanted = smaller(crew_.size, request_.input.size / crew_.least_share);
    const size_t count = divide(shares_[0], wanted, landmark_around(request_.input, comma), shares_);
    for (; count_ < count; count_++) {
      Workspace* const helper = crew_.workspace(count_);
      if (helper == nullptr || !helper->scanner.reset(request_.flags, request_.depth_limit())) break;
      Scanner& scanner = helper->scanner;
      std::memcpy(scanner.open_kinds.begin, open_kinds_, depth_ + 1);
      restart_after_comma(scanner, 0, depth_);
      scanners_[count_] = &scanner;
    }
    shares_[count_ - 1].end = request_.end();
    return count_;
  }

  // The scan has just passed a comma, which is a token unless it is in a string.
  bool is_as_guessed(const Scanner& scanner) const {
    return scanner.state.bytes.in_string == 0 && scanner.state.depth == depth_ &&
           std::memcmp(scanner.open_kinds.begin, open_kinds_, depth_ + 1) == 0;
  }

  const Request& request_;
  Crew& crew_;
  Scanner& main_;
  uint64_t& shared_;
  // The guess: how many containers are open, and which of them are objects.
  size_t depth_ = kDeepest;
  uint8_t open_kinds_[kDeepest];
  size_t count_ = 1;
  Share shares_[kMost];
  Scanner* scanners_[kMost];
};

Status validate(Workspace& workspace, const Request& request) {
  const bool is_shared = kHasThreads && request.crew != nullptr && request.input.size >= 2 * request.crew->least_share;
  return is_shared ? ScanThreads(workspace, request).validate() : scan_document<kStrict>(workspace, request);
}

}  // namespace
}  // namespace skim
