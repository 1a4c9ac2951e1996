#pragma once

#include "core/request.h"

namespace skim {

// Judges the key that begins a text, with its opening quote. `outer` is the ruling on the key whose value is this key's
// object. Whole documents and partial values both ask here.
Ruling rule_on_key(Span text, Ruling outer);

// Applies `Flag::RejectDuplicates`, `Flag::RejectProto` and `Flag::RemoveProto` to valid JSON, which may be a sequence
// of documents. Members are removed by overwriting them with spaces in `copy`, which holds the same bytes as the
// input, so that every offset stays as it was. With a null `copy`, nothing is removed.
[[nodiscard]] Fault apply_key_policy(const Request& request, uint8_t* copy, uint64_t seed);

}  // namespace skim
