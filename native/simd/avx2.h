#pragma once

#include "simd/x86.h"

namespace skim {
namespace {

using Wide = Bytes32;
using Narrow = Bytes32;
using Units = Units8;

SKIM_INLINE Units widen(const uint8_t* p) { return Units(_mm_cvtepu8_epi16(_mm_cvtsi64_si128(load<int64_t>(p)))); }

}  // namespace
}  // namespace skim
