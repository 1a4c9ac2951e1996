#pragma once

#include "core/request.h"

namespace skim {

// Applies `Flag::RejectDuplicates`, `Flag::RejectProto` and `Flag::RemoveProto` to valid JSON, which may be a sequence
// of documents. Members are removed by overwriting them with spaces in `copy`, which holds the same bytes as the
// input, so that every offset stays as it was. With a null `copy`, nothing is removed.
[[nodiscard]] Fault apply_key_policy(const Request& request, uint8_t* copy, uint64_t seed);

}  // namespace skim
