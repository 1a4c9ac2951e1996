#pragma once

#include "core/common.h"

namespace skim {

// Reads RFC 3339's `full-date` or `date-time` as the milliseconds since 1970. The day must exist, and a leap second is
// refused, since a JavaScript `Date` cannot hold one. lib/schema/quoted.ts does the same for documents.
[[nodiscard]] bool read_date(Span text, double& milliseconds);

}  // namespace skim
