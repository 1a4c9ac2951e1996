// The scanner is inlined as in every kernel. For the rest, Clang may choose, which makes
// the download a tenth smaller. With only one kernel, the linker has no wrong copy to pick.
#include "generic/scan.h"
#undef SKIM_INLINE
#define SKIM_INLINE inline

#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kWasmKernel = skim::make_kernel("wasm");
