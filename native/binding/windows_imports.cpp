// Binds the Node-API functions on Windows.
//
// An import library would name node.exe, and so fail in Electron and in any renamed executable. A call to a dllimport
// function goes through the pointer __imp_<name>; this file defines those pointers and fills them from whichever
// executable is running, while the library is loaded and before Node calls into it.
#ifdef _WIN32

#include <windows.h>

extern "C" {
#define SKIMJSON_IMPORT(name) FARPROC __imp_##name = nullptr;
#include "node_api_functions.inc"
#undef SKIMJSON_IMPORT
}

namespace {

// An application that embeds Node as a shared library does not export Node-API itself.
HMODULE find_host() {
  const wchar_t* const modules[] = {nullptr, L"libnode.dll", L"node.dll"};
  for (const wchar_t* name : modules) {
    HMODULE module = GetModuleHandleW(name);
    if (module != nullptr && GetProcAddress(module, "napi_create_function") != nullptr) return module;
  }
  return nullptr;
}

[[gnu::constructor]] void bind_imports() {
  HMODULE host = find_host();
  // Functions newer than the host stay null. NAPI_VERSION keeps the binding from calling them.
#define SKIMJSON_IMPORT(name) __imp_##name = GetProcAddress(host, #name);
#include "node_api_functions.inc"
#undef SKIMJSON_IMPORT

  // Keeps the code mapped after the last worker that loaded it has ended, for threads still leaving it.
  HMODULE self;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                     reinterpret_cast<LPCWSTR>(&bind_imports), &self);
}

}  // namespace

#endif
