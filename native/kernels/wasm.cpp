#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kWasmKernel = skim::make_kernel("wasm");
