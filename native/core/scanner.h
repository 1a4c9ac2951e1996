// The state of the scanner. The kernels hold its code (generic/scan.h).
#pragma once

#include "core/region.h"
#include "core/request.h"

namespace skim {

// Input is scanned this many bytes at a time, so that what the passes hand on stays in the first-level cache.
constexpr size_t kWindowBytes = 8192;

// Each pass has carries: the bits that the last block of a window leaves for the first block of the next. A carry that
// has the name of a mask is the `end` of that mask's `Trail` (generic/masks.h).
struct ByteCarries {
  uint64_t escaped;
  uint64_t in_string;
  uint64_t atom;
  uint64_t needs_hex;
};

struct AtomCarries {
  uint64_t atom;
  uint64_t literal_start;
  uint64_t false_start;
  uint64_t leading_minus;
  uint64_t leading_zero;
  uint64_t integer;
  uint64_t exponent_mark;
  uint64_t exponent;
  uint64_t needs_digit;
};

struct TokenCarries {
  uint64_t opener;
  uint64_t key_lead;
  uint64_t key;
  uint64_t value_end;
};

// All that passes from one window to the next, except for the stack of open brackets. A copy is a checkpoint.
struct ScanState {
  ByteCarries bytes;
  AtomCarries atoms;
  TokenCarries tokens;
  // Bytes and tokens in the earlier windows.
  uint64_t offset;
  uint64_t token_count;
  // Values that began outside any container.
  uint64_t root_count;
  size_t depth;
  size_t pending_atom_bytes;
  // The last four bytes, for UTF-8.
  uint32_t last_bytes;
  bool failed;
};

// One token of an index: its offset and, for a bracket, the number of tokens to its partner.
struct IndexEntry {
  uint32_t start;
  uint32_t link;
};

// What a scan that writes a directory knows about one depth. Brackets are given by the numbers of their tokens.
struct Level {
  // The container that is open at this depth: its opener, and its own commas so far.
  uint32_t opener;
  uint32_t commas;
  // The rest is about the container that was open at this depth when the page began. The scan sets only its closer.
  uint32_t far_opener;
  uint32_t far_closer;
  uint32_t earlier_commas;
  // Where the directory has its opener.
  uint32_t far_word;
};

// A token is an operator, the opening quote of a string, or the first byte of an atom: a number or a literal.
struct Scanner {
  // Buffers are larger than a window, because passes write whole vectors and the last window gains a block of spaces.
  static constexpr size_t kRoom = kWindowBytes + 320;
  // Atom bytes that stay readable before the pending ones.
  static constexpr size_t kAtomHistory = 64;

  // A reader sees this many tokens at once. The same number of places before a window hold the tokens that it had not
  // yet read in the last one.
  static constexpr ptrdiff_t kLookAhead = 4;

  ScanState state;
  uint32_t flags;
  size_t max_depth;
  // Another thread may set this, to fail the scan at its next window. Every access is atomic.
  bool cancelled = false;
  // For each depth, whether the open container is an object, and the number of its token.
  Region open_kinds;
  Region open_tokens;
  // While a directory is written: a level for each depth, and the least depth since the page began.
  Level* levels;
  size_t floor;

  // The tokens of the last window: their first bytes, and their offsets modulo 2^32.
  size_t count = 0;
  // Whether the window before had many tokens. Then this one's are listed in a way that is quicker for many.
  bool is_dense;
  alignas(64) uint8_t kind_room[64 + kRoom];
  alignas(64) uint32_t start_room[16 + kRoom];
  // The bytes of atoms, each followed by at least one byte that ends it.
  alignas(64) uint8_t atoms[kAtomHistory + kRoom];

  SKIM_INLINE uint8_t* kinds() { return kind_room + 64; }
  SKIM_INLINE uint32_t* starts() { return start_room + 16; }
  SKIM_INLINE bool has(Flag flag) const { return (flags & static_cast<uint32_t>(flag)) != 0; }

  [[nodiscard]] SKIM_INLINE bool reset(uint32_t new_flags, size_t depth_limit) {
    if (!open_kinds.reserve(depth_limit + 2) || !open_tokens.reserve((depth_limit + 2) * 4)) return false;
    // The state is cleared piece by piece, because compilers clear a larger block with an instruction that is slow to
    // start.
    state.bytes = {};
    state.atoms = {};
    state.tokens = {};
    state.offset = state.token_count = state.root_count = 0;
    state.depth = state.pending_atom_bytes = 0;
    state.last_bytes = 0;
    state.failed = false;
    flags = new_flags;
    max_depth = depth_limit;
    count = 0;
    open_kinds.begin[0] = 0;
    store<uint16_t>(atoms + kAtomHistory - 2, 0x2020);
    return true;
  }

  // After the last window: whether everything that opened has closed, and no check has failed.
  SKIM_INLINE bool is_complete() const { return !state.failed && state.bytes.in_string == 0 && state.depth == 0; }
};

}  // namespace skim
