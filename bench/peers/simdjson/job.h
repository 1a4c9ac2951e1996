// What the addon needs to know of a job written with C++ simdjson.
#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

#include "simdjson.h"

// A job keeps its parser and its result between runs, so no JavaScript value is made while it is timed.
struct Job {
  virtual ~Job() = default;
  // `input` is the document, or a path for the jobs that read a file. Throws simdjson_error on bad JSON.
  virtual void run(simdjson::padded_string_view input) = 0;
  // The last run's result as JSON text.
  virtual std::string answer() = 0;
  // The id that a search looks for.
  uint64_t wanted = 0;
  // The JSON Pointer of a value, or of an array of rows followed by the key to read in each.
  std::string pointer;
};

inline std::string to_json(double value) {
  char text[32];
  std::snprintf(text, sizeof text, "%.17g", value);
  return text;
}

inline std::string to_json(uint64_t value) { return std::to_string(value); }

inline std::string to_json(std::string_view value) {
  std::string text = "\"";
  for (unsigned char byte : value) {
    if (byte >= 0x20 && byte != '"' && byte != '\\') {
      text += static_cast<char>(byte);
      continue;
    }
    char escape[8];
    std::snprintf(escape, sizeof escape, "\\u%04x", byte);
    text += escape;
  }
  return text + '"';
}

template <class... Values>
std::string to_json_tuple(const Values&... values) {
  std::string text;
  ((text += (text.empty() ? "[" : ",") + to_json(values)), ...);
  return text + ']';
}

template <class Items>
std::string to_json_array(const Items& items) {
  std::string text = "[";
  for (const auto& item : items) text += (text.size() > 1 ? "," : "") + to_json(item);
  return text + ']';
}
