// Calls that scan a whole input and give a verdict, a fault, an index or text.
#include "binding/call.h"
#include "core/diagnose.h"
#include "core/key_policy.h"
#include "core/text.h"

namespace skim {
namespace {

// Lets `fill` write to the caller's buffer, and returns the bytes written. If that is more than the buffer holds,
// they wait in `Output::Main`.
template <size_t Count, class Fill>
napi_value fill_output(const Call<Count>& call, Buffer output, Fill fill) {
  Region& main = call.instance->workspace.main;
  main.borrow(output.data, output.size);
  const Status status = fill();
  const size_t size = main.size();
  if (status != Status::Ok || size <= output.size) {
    // Kernels reserve more than they keep, so what has spilled may fit after all.
    if (status == Status::Ok && main.spilled() && size != 0) std::memcpy(output.data, main.begin, size);
    main.trim();
  }
  return status == Status::Ok ? call.result(size) : call.result(status);
}

napi_value make_fault(napi_env env, const Fault& fault) {
  Napi::Array parts = Napi::Array::New(env, 3);
  const double numbers[] = {static_cast<double>(fault.problem), static_cast<double>(fault.expected),
                            static_cast<double>(fault.offset)};
  for (uint32_t i = 0; i < 3; i++) parts.Set(i, numbers[i]);
  return parts;
}

template <bool (*Kernel::*Test)(Span)>
napi_value test_bytes(napi_env env, napi_callback_info info) {
  Call<1> call(env, info);
  const Buffer input = call.buffer();
  return call.ok() ? Napi::Boolean::New(env, (call.instance->kernel->*Test)({input.data, input.size})) : napi_value{};
}

napi_value validate(napi_env env, napi_callback_info info) {
  Call<5> call(env, info);
  const Request request = call.request();
  if (!call.ok()) return nullptr;
  call.instance->workspace.main.trim();
  return call.result(call.instance->kernel->validate(call.instance->workspace, request));
}

template <Status (*Kernel::*Scan)(Workspace&, const Request&)>
napi_value scan_into(napi_env env, napi_callback_info info) {
  Call<7> call(env, info);
  const Request request = call.request();
  const Buffer output = call.rest();
  call.require_output(output, request.input);
  if (!call.ok()) return nullptr;
  return fill_output(call, output, [&] { return (call.instance->kernel->*Scan)(call.instance->workspace, request); });
}

napi_value encode(napi_env env, napi_callback_info info) {
  Call<3> call(env, info);
  napi_value text = call.value();
  const Buffer output = call.rest();
  size_t length = 0;
  call.require(napi_get_value_string_utf16(env, text, nullptr, 0, &length) == napi_ok);
  if (!call.ok()) return nullptr;
  Workspace& workspace = call.instance->workspace;
  return fill_output(call, output, [&] {
    workspace.wide.clear();
    if (!workspace.wide.reserve((length + 1) * 2)) return Status::OutOfMemory;
    auto* const units = reinterpret_cast<char16_t*>(workspace.wide.begin);
    napi_get_value_string_utf16(env, text, units, length + 1, &length);
    const bool encoded = encode_wtf8(units, length, workspace.main);
    workspace.wide.trim();
    return encoded ? Status::Ok : Status::OutOfMemory;
  });
}

napi_value find_fault(napi_env env, napi_callback_info info) {
  Call<5> call(env, info);
  const Request request = call.request();
  return call.ok() ? make_fault(env, diagnose(request, call.instance->workspace.stack)) : nullptr;
}

napi_value check_keys(napi_env env, napi_callback_info info) {
  Call<6> call(env, info);
  const Request request = call.request();
  const Buffer copy = call.buffer();
  call.require(copy.size == 0 || copy.size == request.input.size);
  if (!call.ok()) return nullptr;
  return make_fault(env,
                    apply_key_policy(request, copy.size == 0 ? nullptr : copy.data, call.instance->workspace.seed));
}

}  // namespace

void export_scans(Napi::Object exports, Instance* instance) {
  export_functions(exports, instance,
                   {{"isUtf8", test_bytes<&Kernel::is_utf8>},
                    {"mayNamePrototype", test_bytes<&Kernel::may_name_prototype>},
                    {"validate", validate},
                    {"index", scan_into<&Kernel::index>},
                    {"minify", scan_into<&Kernel::minify>},
                    {"encode", encode},
                    {"diagnose", find_fault},
                    {"checkKeys", check_keys}});
}

}  // namespace skim
