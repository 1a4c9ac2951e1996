#pragma once

#include "core/kernel.h"

namespace skim {

// Each is defined only on its own architecture.
extern const Kernel kAvx512Kernel;
extern const Kernel kAvx2Kernel;
extern const Kernel kSse42Kernel;
extern const Kernel kNeonKernel;
extern const Kernel kWasmKernel;
extern const Kernel kScalarKernel;

struct KernelList {
  const Kernel* kernels[4];
  size_t count;

  const Kernel* const* begin() const { return kernels; }
  const Kernel* const* end() const { return kernels + count; }
};

// The kernels that this CPU and this operating system can run, the fastest first.
KernelList supported_kernels();

}  // namespace skim
