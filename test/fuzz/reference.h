// A plain recursive JSON reader that shares no code with the library. The fuzzers judge the core by it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fuzz {

struct Value {
  // The first character of the type: one of `{["0tfn`, or 0 where reading failed.
  char kind = 0;
  // As written.
  std::string_view text;
  std::u16string string;
  // An object has one key for each item. Repeated keys are kept.
  std::vector<Value> keys;
  std::vector<Value> items;

  double number() const;
  // Written without a fraction or an exponent.
  bool is_integer() const;
  // The decimal digits of a whole number of up to 10,000 digits, however it is written. Otherwise empty.
  std::string whole() const;
};

struct Rules {
  bool non_finite;
  // Accept encoded surrogates.
  bool wtf8;
  size_t max_depth;
};

struct Reading {
  bool valid = false;
  // After a failure, what was read up to it.
  Value root;
  // The offset of each token.
  std::vector<size_t> tokens;
  std::string minified;
  // Where the first value ends, or 0 if it is not valid.
  size_t first_end = 0;
};

Reading read(std::string_view text, Rules rules);

bool is_utf8(std::string_view text, bool wtf8 = false);

}  // namespace fuzz
