#pragma once

#include "simd/x86.h"

namespace skim {
namespace {

using Wide = Bytes32;
using Narrow = Bytes32;
using Units = uint16_t __attribute__((vector_size(32)));

SKIM_INLINE Units widen(const uint8_t* p) { return Units(_mm256_cvtepu8_epi16(load<__m128i>(p))); }

}  // namespace
}  // namespace skim
