#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kAvx512Kernel = skim::make_kernel("avx512");
