#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kSse42Kernel = skim::make_kernel("sse42");
