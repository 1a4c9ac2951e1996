// Jobs on any document and on the coordinates file.
#pragma once

#include <vector>

#include "job.h"

struct Dom : Job {
  simdjson::dom::parser parser;
  simdjson::dom::element root;
  void run(simdjson::padded_string_view input) override { root = parser.parse(input.data(), input.size(), false); }
  std::string answer() override { return simdjson::to_string(root); }
};

struct Iterate : Job {
  simdjson::ondemand::parser parser;
  simdjson::ondemand::document document;
  void run(simdjson::padded_string_view input) override { document = parser.iterate(input); }
  std::string answer() override {
    if (pointer.empty()) return std::string(simdjson::to_json_string(document).value());
    return std::string(simdjson::to_json_string(document.at_pointer(pointer)).value());
  }
};

// Decodes a string or a number, and keeps it.
struct Scalar {
  bool is_string = false;
  std::string_view text;
  double number = 0;

  void read(simdjson::ondemand::value value) {
    is_string = value.type() == simdjson::ondemand::json_type::string;
    if (is_string) {
      text = value.get_string();
    } else {
      number = value.get_double();
    }
  }
  std::string json() const { return is_string ? to_json(text) : to_json(number); }
};

struct ReadOne : Job {
  simdjson::ondemand::parser parser;
  Scalar value;
  void run(simdjson::padded_string_view input) override {
    simdjson::ondemand::document document = parser.iterate(input);
    value.read(document.at_pointer(pointer));
  }
  std::string answer() override { return value.json(); }
};

// Its answer is the number of rows, and the value in the last.
struct WalkRows : Job {
  simdjson::ondemand::parser parser;
  uint64_t count = 0;
  Scalar last;
  void run(simdjson::padded_string_view input) override {
    const size_t cut = pointer.rfind('/');
    const std::string key = pointer.substr(cut + 1);
    simdjson::ondemand::document document = parser.iterate(input);
    count = 0;
    for (simdjson::ondemand::object row : document.at_pointer(pointer.substr(0, cut))) {
      last.read(row.find_field(key));
      count++;
    }
  }
  std::string answer() override { return '[' + to_json(count) + ',' + last.json() + ']'; }
};

struct Minify : Job {
  std::vector<char> output;
  size_t length = 0;
  void run(simdjson::padded_string_view input) override {
    if (output.size() < input.size() + simdjson::SIMDJSON_PADDING)
      output.resize(input.size() + simdjson::SIMDJSON_PADDING);
    if (auto error = simdjson::minify(input.data(), input.size(), output.data(), length)) {
      throw simdjson::simdjson_error(error);
    }
  }
  std::string answer() override { return to_json(std::string_view(output.data(), length)); }
};

// find_field is simdjson's fastest look-up, and right only while the keys keep their order.
template <bool kOrdered>
struct Coordinates : Job {
  simdjson::ondemand::parser parser;
  double means[3] = {};

  static double read(simdjson::ondemand::object& point, std::string_view key) {
    return kOrdered ? point.find_field(key).get_double() : point[key].get_double();
  }

  void run(simdjson::padded_string_view input) override {
    double x = 0, y = 0, z = 0, count = 0;
    simdjson::ondemand::document document = parser.iterate(input);
    for (simdjson::ondemand::object point : document.find_field("coordinates")) {
      x += read(point, "x");
      y += read(point, "y");
      z += read(point, "z");
      count++;
    }
    means[0] = x / count;
    means[1] = y / count;
    means[2] = z / count;
  }
  std::string answer() override { return to_json_array(means); }
};
