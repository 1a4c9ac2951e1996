// The calls that run on the JavaScript thread.
#include "binding/call.h"
#include "host/pieces.h"
#include "host/scans.h"
#include "host/tapes.h"

namespace skim {
namespace {

// `Forward<f>::run` is the JavaScript function for a function `f` of host/. It takes the arguments that `f` takes
// after the engine, in the same order.
template <auto Function>
struct Forward;

template <class Result, class... Arguments, host::Checked<Result> (*Function)(host::Engine&, Arguments...)>
struct Forward<Function> {
  static napi_value run(napi_env env, napi_callback_info info) {
    Call<(kWidth<Arguments> + ... + 0)> call(env, info);
    return read_rest<Arguments...>(call);
  }

  // Reads one argument at a time, since C++ evaluates the arguments of a single call in no fixed order.
  template <class Next, class... Rest>
  SKIM_INLINE static napi_value read_rest(auto& call, const auto&... earlier) {
    const Next next = call.template read<Next>();
    if constexpr (sizeof...(Rest) > 0) {
      return read_rest<Rest...>(call, earlier..., next);
    } else {
      return call.ok() ? call.result(Function(call.instance->engine, earlier..., next)) : nullptr;
    }
  }
};

napi_value discard(napi_env env, napi_callback_info info) {
  const Call<0> call(env, info);
  return call.result(host::discard(call.instance->engine));
}

napi_value encode(napi_env env, napi_callback_info info) {
  Call<1 + kWidth<host::Target>> call(env, info);
  napi_value text = call.value();
  const auto target = call.read<host::Target>();
  size_t length = 0;
  call.require(napi_get_value_string_utf16(env, text, nullptr, 0, &length) == napi_ok);
  if (!call.ok()) return nullptr;
  const auto copy_units = [=](char16_t* units) { napi_get_value_string_utf16(env, text, units, length + 1, nullptr); };
  return call.result(host::encode(call.instance->engine, length, copy_units, target));
}

napi_value decode_string(napi_env env, napi_callback_info info) {
  Call<kWidth<host::Range>> call(env, info);
  const auto range = call.read<host::Range>();
  if (!call.ok()) return nullptr;
  const auto decoded = host::decode_string(call.instance->engine, range);
  if (!decoded.has_value()) return call.refuse();
  napi_value made =
      decoded->status == Status::Ok ? call.make(decoded->characters) : call.make(host::outcome_of(decoded->status));
  host::release_string(call.instance->engine);
  return made;
}

}  // namespace

void export_engine_calls(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"configure", Forward<host::configure>::run},
                    {"isUtf8", Forward<host::is_utf8>::run},
                    {"mayNamePrototype", Forward<host::may_name_prototype>::run},
                    {"validate", Forward<host::validate>::run},
                    {"index", Forward<host::index>::run},
                    {"minify", Forward<host::minify>::run},
                    {"encode", encode},
                    {"diagnose", Forward<host::find_fault>::run},
                    {"checkKeys", Forward<host::check_keys>::run},
                    {"blankComments", Forward<host::blank_comments>::run},
                    {"tape", Forward<host::tape>::run},
                    {"project", Forward<host::project>::run},
                    {"waiting", Forward<host::waiting>::run},
                    {"take", Forward<host::take>::run},
                    {"discard", discard},
                    {"advise", Forward<host::advise>::run},
                    {"string", decode_string},
                    {"number", Forward<host::decode_number>::run},
                    {"latin1", Forward<host::slice_text<false>>::run},
                    {"utf16", Forward<host::slice_text<true>>::run},
                    {"records", Forward<host::records>::run},
                    {"follow", Forward<host::follow_input>::run},
                    {"select", Forward<host::select>::run},
                    {"count", Forward<host::count>::run}});
}

}  // namespace skim
