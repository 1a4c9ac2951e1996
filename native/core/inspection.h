#pragma once

#include "core/common.h"

namespace skim {

// What has to be known of a document before it is given to `JSON.parse`, as far as it has been read.
struct Inspection {
  int64_t max_depth = 0;
  // How many containers are open.
  int64_t depth = 0;
  // How many are open at the deepest key that is written with an escape. It is 0 if there is no such key.
  int64_t escaped_key_depth = 0;
  bool is_utf8 = true;
  bool is_ascii = true;
  bool is_too_deep = false;
  // Some key has a character beyond Latin-1.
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
