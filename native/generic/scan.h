// The scanner: three small passes over one window at a time. Its state lives in `Scanner`, so the windows
// may come from one buffer or from a stream.
#pragma once

#include "core/workspace.h"
#include "generic/scan_atoms.h"
#include "generic/scan_tokens.h"

namespace skim {
namespace {

// Scans the next window, which begins at `rest`, and returns the bytes taken. `ends` says that no input follows `rest`:
// then taking all of it completes the scan. Otherwise only whole blocks are taken.
// `out` receives the index or the minified text, and must be empty at the first window.
template <unsigned Mode>
[[gnu::noinline]] size_t scan_window(Scanner& scanner, Span rest, bool ends, Region* out = nullptr) {
  ScanState& state = scanner.state;
  const bool last = ends && rest.size <= kWindowBytes;
  const size_t size = last ? rest.size : smaller(kWindowBytes, rest.size & ~size_t{63});
  // Each run of the first pass has a fixed cost, so a small input is copied whole and scanned in a single run.
  constexpr size_t kCopiedBytes = 512;
  const size_t in_place = rest.size < kCopiedBytes ? 0 : smaller(size, rest.size - 64) & ~size_t{63};
  const auto offset = static_cast<uint32_t>(state.offset);
  // Set by the benchmarks `validate` and `index`.
  constexpr size_t kDenseTokens = kWindowBytes / (includes(Mode, kStarts) ? 13 : 9);
  scanner.is_dense = scanner.count > kDenseTokens;
  scanner.count = 0;
  // Modes that differ only in what they do with brackets share the code of the first pass.
  constexpr unsigned kByteMode = (Mode & (kStarts | kStrict | kMinify)) | kBrackets;
  uint8_t* minified = nullptr;
  if constexpr (includes(Mode, kMinify)) {
    state.failed |= !out->reserve(size + 128);
    if (state.failed) return size;
    minified = out->cursor;
  }

  if (in_place != 0) scan_bytes<kByteMode>(scanner, rest.data, in_place, offset, minified);
  if (last || in_place != size) {
    // At the end, the spaces after the bytes finish an atom or show a character that is cut off.
    alignas(64) uint8_t padded[kCopiedBytes + 128];
    const size_t left = size - in_place;
    const size_t whole = left & ~size_t{63};
    for (size_t i = 0; i < whole; i += 64) Block(rest.data + in_place + i).store_to(padded + i);
    copy_and_pad(rest.data + in_place + whole, left - whole, padded + whole);
    const size_t blocks = last ? (left | 63) + 1 : left;
    scan_bytes<kByteMode>(scanner, padded, blocks, offset + static_cast<uint32_t>(in_place), minified);
  }

  if constexpr (includes(Mode, kMinify)) out->cursor = minified;
  if constexpr (includes(Mode, kStrict)) scan_atoms(scanner, last);
  if constexpr (includes(Mode, kLinks)) {
    state.failed |= !out->reserve(scanner.count * sizeof(IndexEntry) + sizeof(Wide));
    if (state.failed) return size;
    out->cursor += scanner.count * sizeof(IndexEntry);
    scan_tokens<kLinks | (Mode & kStrict)>(scanner, reinterpret_cast<IndexEntry*>(out->begin));
  } else if constexpr (includes(Mode, kBrackets)) {
    scan_tokens<Mode&(kStrict | kPages)>(scanner, nullptr);
  }
  state.failed |= __atomic_load_n(&scanner.cancelled, __ATOMIC_RELAXED);
  state.offset += size;
  state.token_count += scanner.count;
  return size;
}

// Forgets the atom bytes, which must have been checked.
SKIM_INLINE void restart_atoms(Scanner& scanner) {
  scanner.state.atoms = {};
  scanner.state.pending_atom_bytes = 0;
  store<uint16_t>(scanner.atoms + Scanner::kAtomHistory - 2, 0x2020);
}

// Makes the scan go on at `offset`, which follows a comma in the container that `open_kinds` has at `depth`, or lies
// between two values at the root. Whoever read the bytes in between has checked them, and any atom that the last window
// cut off.
[[gnu::noinline]] void restart_after_comma(Scanner& scanner, size_t offset, size_t depth) {
  ScanState& state = scanner.state;
  const uint8_t* const atoms = scanner.atoms + Scanner::kAtomHistory;
  while (state.pending_atom_bytes != 0 && !ends_atom(atoms[state.pending_atom_bytes - 1])) state.pending_atom_bytes--;
  scan_atoms(scanner, true);
  restart_atoms(scanner);
  state.bytes = {};
  state.tokens = {};
  state.tokens.key_lead = uint64_t{scanner.open_kinds.begin[depth]} << 63;
  state.last_bytes = 0;
  state.offset = offset;
  state.depth = depth;
}

// Scans a whole input. It is `Ok` if no check has failed and everything has closed; the caller counts the roots.
template <unsigned Mode>
SKIM_INLINE Status scan_all(Workspace& workspace, const Request& request) {
  Scanner& scanner = workspace.scanner;
  if (!scanner.reset(request.flags, request.depth_limit())) return Status::OutOfMemory;
  for (Span rest = request.input; rest.size != 0 && !scanner.state.failed;) {
    const size_t taken = scan_window<Mode>(scanner, rest, true, &workspace.main);
    rest = {rest.data + taken, rest.size - taken};
  }
  if (scanner.is_complete()) return Status::Ok;
  return workspace.main.exhausted() ? Status::OutOfMemory : Status::Rejected;
}

template <unsigned Mode>
Status scan_document(Workspace& workspace, const Request& request) {
  const Status status = scan_all<Mode>(workspace, request);
  return status == Status::Ok && workspace.scanner.state.root_count != 1 ? Status::Rejected : status;
}

// Most of a kernel's code follows this function, so its alignment keeps what is linked earlier from moving that code.
// On Intel's Skylake, which is slow on jumps at multiples of 32 bytes, a move of 16 bytes cost the benchmark `index`
// 5%. The option -mbranches-within-32B-boundaries avoids those jumps, but costs AMD's Zen 3 up to 4%.
[[gnu::aligned(64)]] Status build_index(Workspace& workspace, const Request& request) {
  return request.has(Flag::Lenient) ? scan_document<kLinks>(workspace, request)
                                    : scan_document < kLinks | kStrict > (workspace, request);
}

Status minify(Workspace& workspace, const Request& request) {
  const Region& out = workspace.main;
  if (request.has(Flag::Lenient)) {
    // This scan sees only brackets, so a document that is anything but one container takes the strict one.
    const Status status = scan_all<kMinify>(workspace, request);
    if (status != Status::Ok) return status;
    if (workspace.scanner.state.root_count == 1 && is_opener(*out.begin) && is_closer(out.cursor[-1])) return status;
    workspace.main.cursor = out.begin;
  }
  return scan_document < kMinify | kStrict > (workspace, request);
}

}  // namespace
}  // namespace skim
