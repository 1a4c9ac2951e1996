#include "kernels/dispatch.h"

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace skim {
namespace {

#ifdef __x86_64__
struct Registers {
  unsigned eax, ebx, ecx, edx;
};

// Returns all zeros for a leaf that the CPU lacks.
Registers cpuid(unsigned leaf) {
  Registers r{};
  __get_cpuid_count(leaf, 0, &r.eax, &r.ebx, &r.ecx, &r.edx);
  return r;
}

// The register files that the operating system saves on a context switch.
unsigned saved_registers() {
  unsigned low = 0;
  unsigned high = 0;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
}

bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

void add_vector_kernels(KernelList& list) {
  constexpr unsigned kYmmState = 0x06;
  constexpr unsigned kZmmState = 0xE6;
  const Registers basic = cpuid(1);
  const Registers extended = cpuid(7);
  const unsigned saved = has_all(basic.ecx, bit_OSXSAVE) ? saved_registers() : 0;

  const bool sse42 = has_all(basic.ecx, bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT);
  const bool avx2 = sse42 && has_all(saved, kYmmState) && has_all(basic.ecx, bit_AVX) &&
                    has_all(extended.ebx, bit_AVX2 | bit_BMI | bit_BMI2) && has_all(cpuid(0x80000001).ecx, bit_LZCNT);
  const bool avx512 = avx2 && has_all(saved, kZmmState) &&
                      has_all(extended.ebx, bit_AVX512F | bit_AVX512CD | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL) &&
                      has_all(extended.ecx, bit_AVX512VBMI | bit_AVX512VBMI2);
  if (avx512) list.kernels[list.count++] = &kAvx512Kernel;
  if (avx2) list.kernels[list.count++] = &kAvx2Kernel;
  if (sse42) list.kernels[list.count++] = &kSse42Kernel;
}
#elif defined(__aarch64__)
// NEON is part of the base architecture.
void add_vector_kernels(KernelList& list) { list.kernels[list.count++] = &kNeonKernel; }
#elif !defined(__wasm__)
void add_vector_kernels(KernelList&) {}
#endif

}  // namespace

KernelList supported_kernels() {
  KernelList list{};
#ifdef __wasm__
  // An engine without SIMD refuses the whole module, so a second kernel would never run.
  list.kernels[list.count++] = &kWasmKernel;
#else
  add_vector_kernels(list);
  list.kernels[list.count++] = &kScalarKernel;
#endif
  return list;
}

}  // namespace skim
