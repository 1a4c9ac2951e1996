#pragma once

#include "core/scanner.h"

namespace skim {

// Tokens that a reader has looked ahead at, beyond the scanner's window. They wait here until it comes back for them,
// so that no byte is scanned twice.
class Backlog {
 public:
  SKIM_INLINE size_t size() const { return kinds_.size(); }
  SKIM_INLINE bool exhausted() const { return kinds_.exhausted() || starts_.exhausted(); }

  SKIM_INLINE void trim() {
    kinds_.trim();
    starts_.trim();
  }

  // Adds the tokens of the window from `first` up to `end`.
  [[nodiscard]] bool add(Scanner& scanner, ptrdiff_t first, ptrdiff_t end);

  // Forgets the first `count` tokens.
  void drop(size_t count);

  // Fills the window with some tokens from `first` on, and returns their number.
  size_t replay(Scanner& scanner, size_t first) const;

 private:
  Region kinds_;
  Region starts_;
};

}  // namespace skim
