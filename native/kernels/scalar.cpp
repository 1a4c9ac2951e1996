#define SKIM_SCALAR
#include "generic/kernel.h"
#include "kernels/dispatch.h"

constinit const skim::Kernel skim::kScalarKernel = skim::make_kernel("scalar");
