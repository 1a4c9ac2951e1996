// The calls that the addon and WebAssembly export alike, and how the arguments of a call are read.
#pragma once

#include "host/handover.h"
#include "host/jobs.h"
#include "host/pieces.h"
#include "host/records.h"
#include "host/scans.h"
#include "host/tapes.h"
#include "host/values.h"

// Each has the name that `Core` in lib/engine/core.ts declares, and a function that takes the engine and then the
// arguments. host/buffers.h says which type to give an array.
#define SKIM_CALLS(CALL)                           \
  CALL(configure, host::configure)                 \
  CALL(counted, host::counted)                     \
  CALL(isUtf8, host::is_utf8)                      \
  CALL(mayNamePrototype, host::may_name_prototype) \
  CALL(isFamiliar, host::is_familiar)              \
  CALL(validate, host::validate)                   \
  CALL(index, host::index)                         \
  CALL(survey, host::survey)                       \
  CALL(indexPage, host::index_one_page)            \
  CALL(mayHaveKey, host::may_have_key)             \
  CALL(minify, host::minify)                       \
  CALL(diagnose, host::find_fault)                 \
  CALL(checkKeys, host::check_keys)                \
  CALL(ruleOnKey, host::judge_key)                 \
  CALL(blankComments, host::blank_comments)        \
  CALL(tape, host::tape)                           \
  CALL(project, host::project)                     \
  CALL(waiting, host::waiting)                     \
  CALL(take, host::take)                           \
  CALL(discard, host::discard)                     \
  CALL(number, host::decode_number)                \
  CALL(records, host::records)                     \
  CALL(follow, host::follow_input)                 \
  CALL(select, host::select)                       \
  CALL(census, host::census)                       \
  CALL(events, host::events)                       \
  CALL(count, host::count)

namespace skim {

// How many JavaScript arguments stand for one argument of host/.
template <class Argument>
constexpr size_t kWidth = 1;
template <>
inline constexpr size_t kWidth<host::Range> = 3;
template <>
inline constexpr size_t kWidth<host::Target> = 2;
template <>
inline constexpr size_t kWidth<host::Settings> = 2;
template <>
inline constexpr size_t kWidth<host::Input> = 5;
template <>
inline constexpr size_t kWidth<host::Rules> = 4;
template <>
inline constexpr size_t kWidth<host::LaneInput> = 4;

// The base of each binding's `Call`, which has a `fill` for numbers, for each kind of buffer, and for a `Range`.
template <class Call>
class ArgumentReader {
 public:
  // Reads the next argument of host/. The members of a struct come as one JavaScript argument after another.
  template <class Argument>
  SKIM_INLINE Argument read() {
    Argument argument{};
    fill_each(argument);
    return argument;
  }

 protected:
  template <class... Members>
  SKIM_INLINE void fill_each(Members&... members) {
    (static_cast<Call*>(this)->fill(members), ...);
  }

  SKIM_INLINE void fill(host::Target& target) { fill_each(target.buffer, target.start); }
  SKIM_INLINE void fill(host::Settings& settings) { fill_each(settings.flags, settings.max_depth); }
  SKIM_INLINE void fill(host::Input& input) { fill_each(input.range, input.settings); }
  SKIM_INLINE void fill(host::Rules& rules) {
    fill_each(rules.separation, rules.yield, rules.max_bytes, rules.count_units);
  }
  SKIM_INLINE void fill(host::LaneInput& input) { fill_each(input.start, input.end, input.settings); }

 private:
  ArgumentReader() = default;
  friend Call;
};

// `Forward<f>::run` reads the arguments that `f` takes after its first, calls it, and has the binding give the result.
template <auto Function>
struct Forward;

template <class Result, class Owner, class... Arguments, host::Checked<Result> (*Function)(Owner&, Arguments...)>
struct Forward<Function> {
  static constexpr size_t kCount = (kWidth<Arguments> + ... + 0);

  SKIM_INLINE static auto run(auto& call, Owner& owner) { return read_rest(call, owner, List<Arguments...>{}); }

 private:
  template <class...>
  struct List {};

  // Reads one argument at a time, since C++ evaluates the arguments of a single call in no fixed order.
  template <class Next, class... Rest>
  SKIM_INLINE static auto read_rest(auto& call, Owner& owner, List<Next, Rest...>, const auto&... earlier) {
    const Next next = call.template read<Next>();
    return read_rest(call, owner, List<Rest...>{}, earlier..., next);
  }

  SKIM_INLINE static auto read_rest(auto& call, Owner& owner, List<>, const auto&... arguments) {
    return call.is_valid() ? call.result(Function(owner, arguments...)) : call.refuse();
  }
};

}  // namespace skim
