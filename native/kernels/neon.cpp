#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kNeonKernel = skim::make_kernel("neon");
