// The calls that run on the JavaScript thread.
#include "binding/call.h"

namespace skim {
namespace {

// The JavaScript function for a function of host/.
template <auto Function>
napi_value forward(napi_env env, napi_callback_info info) {
  Call<Forward<Function>::kCount> call(env, info);
  return Forward<Function>::run(call, call.instance->engine);
}

// Readies a large buffer that is about to be filled, and returns where its first huge page begins.
host::Checked<size_t> advise(host::Engine&, host::Buffer buffer) { return advise_huge_pages(buffer.data, buffer.size); }

// A string argument, which host/ calls to have its UTF-16 units copied.
struct Units {
  template <size_t Count>
  SKIM_INLINE explicit Units(Call<Count>& call) : env(call.env), text(call.value()) {
    call.require(napi_get_value_string_utf16(env, text, nullptr, 0, &count) == napi_ok);
  }

  SKIM_INLINE void operator()(char16_t* units) const {
    napi_get_value_string_utf16(env, text, units, count + 1, nullptr);
  }

  napi_env env;
  napi_value text;
  size_t count = 0;
};

napi_value encode(napi_env env, napi_callback_info info) {
  Call<1 + kWidth<host::Target>> call(env, info);
  const Units text(call);
  const auto target = call.read<host::Target>();
  return call.ok() ? call.result(host::encode(call.instance->engine, text.count, text, target)) : nullptr;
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

napi_value text_to_hand_over(napi_env env, napi_callback_info info) {
  Call<2 + kWidth<host::Settings>> call(env, info);
  const auto bytes = call.read<Span>();
  const auto settings = call.read<host::Settings>();
  const auto asked = call.read<uint64_t>();
  call.require(settings.is_valid());
  if (!call.ok()) return nullptr;
  const auto make = [&call](auto result) SKIM_LAMBDA { return call.make(result); };
  const size_t most_kept = host::includes(asked, Handover::ExternalText) ? room_for_external_text() : 0;
  return host::text_to_hand_over(call.instance->engine, bytes, settings, asked, most_kept, make);
}

napi_value judge_string(napi_env env, napi_callback_info info) {
  Call<4 + kWidth<host::Settings>> call(env, info);
  const Units piece(call);
  const auto start = call.read<uint64_t>();
  const auto length = call.read<uint64_t>();
  const auto settings = call.read<host::Settings>();
  const auto asked = call.read<uint64_t>();
  if (!call.ok()) return nullptr;
  return call.result(host::judge_string(call.instance->engine, piece.count, piece, start, length, settings, asked));
}

}  // namespace

void export_engine_calls(Napi::Object exports, Instance* instance) {
#define SKIM_EXPORT(name, function) {#name, forward<function>},
  export_functions(exports, instance, {SKIM_CALLS(SKIM_EXPORT)});
  // WebAssembly has its own way to do each of these.
  export_functions(exports, instance,
                   {{"encode", encode},
                    {"textToHandOver", text_to_hand_over},
                    {"judgeString", judge_string},
                    {"advise", forward<advise>},
                    {"string", decode_string},
                    {"latin1", forward<host::slice_text<false>>},
                    {"utf16", forward<host::slice_text<true>>}});
}

}  // namespace skim
