// Calls that make one JavaScript value.
#include "binding/call.h"

namespace skim {
namespace {

// Returns null for text that is longer than the engine allows.
napi_value make_string(napi_env env, const uint8_t* text, size_t length, bool wide) {
  napi_value made = nullptr;
  const napi_status status = wide
                                 ? napi_create_string_utf16(env, reinterpret_cast<const char16_t*>(text), length, &made)
                                 : napi_create_string_latin1(env, reinterpret_cast<const char*>(text), length, &made);
  if (status != napi_ok) napi_get_null(env, &made);
  return made;
}

napi_value decode_string(napi_env env, napi_callback_info info) {
  Call<3> call(env, info);
  const Span input = call.range();
  if (!call.ok()) return nullptr;
  Workspace& workspace = call.instance->workspace;
  workspace.narrow.clear();
  workspace.wide.clear();
  const Cell cell = call.instance->kernel->string(workspace, input);
  napi_value made = nullptr;
  if (cell == 0) {
    made = call.result(workspace.failure());
  } else {
    const bool wide = cell >> 48 == static_cast<Cell>(Tag::Wide);
    const size_t aux = cell >> 32 & kMaxAux;
    made = make_string(env, (wide ? workspace.wide : workspace.narrow).begin,
                       aux < kMaxAux ? aux : static_cast<uint32_t>(cell), wide);
  }
  workspace.narrow.trim();
  workspace.wide.trim();
  return made;
}

napi_value decode_number(napi_env env, napi_callback_info info) {
  Call<4> call(env, info);
  const Span input = call.range();
  const bool non_finite = (call.number(UINT16_MAX) & static_cast<size_t>(Flag::NonFinite)) != 0;
  double value = 0;
  return call.ok() && call.instance->kernel->number(input, non_finite, value) ? call.result(value) : nullptr;
}

template <bool IsWide>
napi_value slice_text(napi_env env, napi_callback_info info) {
  Call<3> call(env, info);
  const Span text = call.range();
  call.require(!IsWide || reinterpret_cast<uintptr_t>(text.data) % 2 == 0);
  return call.ok() ? make_string(env, text.data, text.size / (IsWide ? 2 : 1), IsWide) : nullptr;
}

}  // namespace

void export_values(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"string", decode_string},
                    {"number", decode_number},
                    {"latin1", slice_text<false>},
                    {"utf16", slice_text<true>}});
}

}  // namespace skim
