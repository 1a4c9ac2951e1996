#pragma once

#include "core/common.h"

namespace skim {

// What has to be known of a document before it is given to `JSON.parse`, as far as it has been read.
struct Inspection {
  // How many more levels may be opened from here.
  int64_t levels_left = 0;
  bool is_utf8 = true;
  bool is_ascii = true;
  bool is_too_deep = false;
  // Some key is written with an escape, or has a character beyond Latin-1.
  bool has_escaped_key = false;
  bool has_wide_key = false;
  // A backslash stands before a character beyond ASCII. Writing that as an escape would hide the fault.
  bool has_bad_escape = false;
  // Whether the last piece ended in a string, in one that has an escape, and just after a backslash that begins one.
  bool ends_in_string = false;
  bool ends_in_escaped_string = false;
  bool ends_in_escape = false;
  size_t beyond_latin1 = 0;
  size_t digit_strings = 0;
};

}  // namespace skim
