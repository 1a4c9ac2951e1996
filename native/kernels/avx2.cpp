#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kAvx2Kernel = skim::make_kernel("avx2");
