// The addon's entry point.
#include "binding/call.h"
#include "kernels/dispatch.h"

namespace skim {
namespace {

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  const KernelList supported = supported_kernels();
  auto* const instance = new (std::nothrow) Instance;
  if (instance == nullptr) {
    Napi::Error::New(env, "Not enough memory to load skimjson").ThrowAsJavaScriptException();
    return exports;
  }
  // Several copies of the package may load one binary, so the state belongs to these exports, not to the environment.
  napi_add_env_cleanup_hook(env, [](void* data) { delete static_cast<Instance*>(data); }, instance);

  Napi::Array names = Napi::Array::New(env);
  for (const Kernel* kernel : supported) names.Set(names.Length(), kernel->name);
  exports.Set("kernels", names);
  export_engine_calls(exports, instance);
  export_lane_calls(exports, instance);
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
