#pragma once

#include "core/kernel.h"
#include "generic/comments.h"
#include "generic/count.h"
#include "generic/engine_text.h"
#include "generic/events.h"
#include "generic/key_filter.h"
#include "generic/key_sample.h"
#include "generic/piece.h"
#include "generic/prototype_filter.h"
#include "generic/records.h"
#include "generic/scan_threads.h"
#include "generic/survey.h"

namespace skim {
namespace {

consteval Kernel make_kernel(const char* name) {
  return {
      .name = name,
      .is_utf8 = is_utf8,
      .may_name_prototype = may_name_prototype,
      .may_have_key = may_have_key,
      .is_familiar = is_familiar,
      .inspect = inspect,
      .count_digit_strings = count_digit_strings,
      .keep_ascii = keep_ascii,
      .narrow_text = narrow_text,
      .widen_text = widen_text,
      .validate = validate,
      .index = build_index,
      .survey = survey,
      .index_piece = index_piece,
      .minify = minify,
      .tape = build_tape,
      .project = project,
      .records = read_records,
      .events = write_events,
      .string = decode_first_string,
      .number = read_first_number,
      .count = count_text,
      .blank_comments = blank_comments,
  };
}

}  // namespace
}  // namespace skim
