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
  std::string answer() override { return std::string(simdjson::to_json_string(document).value()); }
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
