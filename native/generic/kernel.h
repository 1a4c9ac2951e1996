#pragma once

#include "core/kernel.h"
#include "generic/comments.h"
#include "generic/count.h"
#include "generic/escaped_keys.h"
#include "generic/events.h"
#include "generic/key_filter.h"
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
      .has_escaped_key = has_escaped_key,
      .count_openers = count_openers,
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
