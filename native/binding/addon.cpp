// The entry point, and the choice of kernel.
#include "binding/call.h"
#include "kernels/dispatch.h"

namespace skim {
namespace {

// (kernel: the place in `kernels`, seed)
napi_value configure(napi_env env, napi_callback_info info) {
  Call<2> call(env, info);
  const KernelList supported = supported_kernels();
  const size_t chosen = call.number(supported.count - 1);
  const uint64_t seed = call.number(INT64_MAX);
  if (!call.ok()) return nullptr;
  call.instance->kernel = supported.kernels[chosen];
  call.instance->workspace.seed = seed;
  return nullptr;
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  const KernelList supported = supported_kernels();
  auto* const instance = new (std::nothrow) Instance(supported.kernels[0]);
  if (instance == nullptr) {
    Napi::Error::New(env, "Not enough memory to load skimjson").ThrowAsJavaScriptException();
    return exports;
  }
  // Several copies of the package may load one binary, so the state belongs to these exports, not to the environment.
  napi_add_env_cleanup_hook(env, [](void* data) { delete static_cast<Instance*>(data); }, instance);

  Napi::Array names = Napi::Array::New(env);
  for (const Kernel* kernel : supported) names.Set(names.Length(), kernel->name);
  exports.Set("kernels", names);
  export_functions(exports, instance, {{"configure", configure}});
  export_lanes(exports, instance);
  export_records(exports, instance);
  export_scans(exports, instance);
  export_tapes(exports, instance);
  export_values(exports, instance);
  return exports;
}

}  // namespace

void export_functions(Napi::Object exports, Instance* instance, std::initializer_list<Export> functions) {
  for (const Export& entry : functions) {
    napi_value function = nullptr;
    if (napi_create_function(exports.Env(), entry.name, NAPI_AUTO_LENGTH, entry.function, instance, &function) ==
        napi_ok) {
      napi_set_named_property(exports.Env(), exports, entry.name, function);
    }
  }
}

}  // namespace skim

using skim::initialize;
NODE_API_MODULE(skimjson, initialize)
