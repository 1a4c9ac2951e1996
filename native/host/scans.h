// Calls that scan a whole input and give a verdict, a fault, an index or text.
#pragma once

#include "core/diagnose.h"
#include "core/directory.h"
#include "core/key_policy.h"
#include "core/text.h"
#include "host/engine.h"
#include "host/threads/call_crew.h"

namespace skim::host {

// Lets `fill` write to the caller's buffer, and returns the number of bytes written. If that is more than the buffer
// holds, they wait in `Output::Main`.
template <class Fill>
SKIM_INLINE Outcome fill_output(Region& main, Outlet output, Fill fill) {
  output.lend(main, 0, output.size);
  const Status status = fill();
  const size_t size = main.size();
  if (status != Status::Ok || size <= output.size) {
    // Kernels reserve more than they keep, so what has spilled may fit after all.
    if (status == Status::Ok && main.spilled()) output.put(0, main.begin, size);
    main.trim();
  }
  return status == Status::Ok ? static_cast<Outcome>(size) : outcome_of(status);
}

SKIM_INLINE Checked<bool> is_utf8(Engine& engine, Span bytes) { return engine.kernel->is_utf8(bytes); }

SKIM_INLINE Checked<bool> may_name_prototype(Engine& engine, Span bytes) {
  return engine.kernel->may_name_prototype(bytes);
}

SKIM_INLINE Checked<Outcome> validate(Engine& engine, Input input, uint64_t threads) {
  if (!input.is_valid() || !is_thread_count(threads)) return kWrongArguments;
  engine.workspace.main.trim();
  const auto read = [&](const Request& request) { return engine.kernel->validate(engine.workspace, request); };
  return outcome_of(with_threads(threads, input.request(), read));
}

// Runs a scan that writes to `Output::Main`, with the target lent as that output.
SKIM_INLINE Checked<Outcome> scan_into(Workspace& workspace, Input input, Target target,
                                       Status (*scan)(Workspace&, const Request&)) {
  if (!input.is_valid() || !target.is_valid()) return kWrongArguments;
  const Request request = input.request();
  if (!target.room().can_take_output_of(request.input)) return kWrongArguments;
  return fill_output(workspace.main, target.room(), [&] { return scan(workspace, request); });
}

SKIM_INLINE Checked<Outcome> index(Engine& engine, Input input, Target target) {
  return scan_into(engine.workspace, input, target, engine.kernel->index);
}

inline Checked<Outcome> survey(Engine& engine, Input input, Target target) {
  const Checked<Outcome> outcome = scan_into(engine.workspace, input, target, engine.kernel->survey);
  engine.workspace.stack.trim();
  return outcome;
}

// The other arguments are those of `Page`. The target must have room for the index.
inline Checked<Outcome> index_one_page(Engine& engine, Range text, uint64_t offset, uint64_t carries, Range brackets,
                                       Target target) {
  if (!text.is_valid() || offset > UINT32_MAX || carries > UINT8_MAX || !brackets.is_valid()) return kWrongArguments;
  const Page page{text.span(), static_cast<uint32_t>(offset), static_cast<uint32_t>(carries), brackets.span()};
  if (page.text.size > static_cast<size_t>(Paging::PageBytes) || !target.is_valid()) return kWrongArguments;
  const Outlet room = target.room();
  if (!room.can_take_output_of(page.text) || !room.can_take_output_of(page.far_brackets)) return kWrongArguments;
  Region& main = engine.workspace.main;
  return fill_output(main, room, [&] {
    const Status status = index_page(*engine.kernel, engine.workspace, page, main);
    return status == Status::Ok && main.size() > room.size ? Status::Rejected : status;
  });
}

inline Checked<bool> may_have_key(Engine& engine, Range text, Span key) {
  if (!text.is_valid()) return kWrongArguments;
  return key.size == 0 || engine.kernel->may_have_key(text.span(), key);
}

SKIM_INLINE Checked<Outcome> minify(Engine& engine, Input input, Target target) {
  return scan_into(engine.workspace, input, target, engine.kernel->minify);
}

// Writes a string of `length` UTF-16 units to the target as WTF-8. `copy_units` must write the units to the pointer
// that it is given, which has room for a terminator too.
template <class CopyUnits>
SKIM_INLINE Checked<Outcome> encode(Engine& engine, uint64_t length, CopyUnits copy_units, Target target) {
  if (length >= SIZE_MAX / 2 || !target.is_valid()) return kWrongArguments;
  Workspace& workspace = engine.workspace;
  return fill_output(workspace.main, target.room(), [&] {
    workspace.wide.clear();
    if (!workspace.wide.reserve((length + 1) * 2)) return Status::OutOfMemory;
    auto* const units = reinterpret_cast<char16_t*>(workspace.wide.begin);
    copy_units(units);
    const bool encoded = encode_wtf8(units, length, workspace.main);
    workspace.wide.trim();
    return encoded ? Status::Ok : Status::OutOfMemory;
  });
}

inline Checked<Fault> find_fault(Engine& engine, Input input) {
  if (!input.is_valid()) return kWrongArguments;
  return diagnose(input.request(), engine.workspace.stack);
}

// Members are removed in `copy`, which is either empty or a copy of the input's range.
inline Checked<Fault> check_keys(Engine& engine, Input input, Buffer copy) {
  if (!input.is_valid() || (copy.size != 0 && copy.size != input.range.span().size)) return kWrongArguments;
  return apply_key_policy(input.request(), copy.size == 0 ? nullptr : copy.data, engine.workspace.seed);
}

// Returns the `Ruling` on the key that begins the range.
inline Checked<Outcome> judge_key(Engine& /*engine*/, Range range, uint64_t outer) {
  if (!range.is_valid() || range.span().size == 0 || !is_up_to(outer, Ruling::ForbidsOuter)) return kWrongArguments;
  return static_cast<Outcome>(rule_on_key(range.span(), static_cast<Ruling>(outer)));
}

// Blanks the comments and trailing commas in about `step` more bytes of `text`. A cursor is twice an offset, plus one
// inside a string. The first is 0; each call returns the next, or 0 at the end.
inline Checked<Outcome> blank_comments(Engine& engine, Buffer text, uint64_t flags, uint64_t cursor, uint64_t step) {
  if (flags > UINT16_MAX || cursor / 2 > text.size || step == 0 || step > UINT32_MAX) return kWrongArguments;
  const bool trusts_utf8 = (flags & static_cast<uint64_t>(Flag::TrustUtf8)) != 0;
  const BlankingPlace from{static_cast<size_t>(cursor / 2), cursor % 2 != 0};
  const auto stop = static_cast<size_t>(smaller<uint64_t>(from.at + step, text.size));
  const BlankingPlace next = engine.kernel->blank_comments(text.data, text.size, trusts_utf8, from, stop);
  return next.at == text.size ? 0 : 2 * static_cast<Outcome>(next.at) + (next.in_string ? 1 : 0);
}

}  // namespace skim::host
