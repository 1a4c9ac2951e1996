// The sum of one column of an array of rows. inputs/rows.mjs names the same columns. Keys are constants, as they would
// be in a program, and `find_field` is the fastest look-up.
#pragma once

#include "job.h"

using Row = simdjson::ondemand::object;

inline double number_or_zero(simdjson::ondemand::value value) { return value.is_null() ? 0 : double(value); }

inline double read_log(Row row) { return row.find_field("responseTime"); }
inline double read_flights(Row row) { return row.find_field("distance"); }
inline double read_films(Row row) { return number_or_zero(row.find_field("Production Budget")); }
inline double read_emojibase(Row row) { return row.find_field("version"); }
inline double read_earthquakes(Row row) { return row.find_field("properties").find_field("mag"); }
inline double read_football(Row row) { return number_or_zero(row.find_field("home_score")); }
inline double read_sprites(Row row) { return row.find_field("sort_order"); }
inline double read_jumble(Row row) { return row.find_field("value"); }

template <double (*kRead)(Row), bool kUnderFeatures = false>
struct ArraySum : Job {
  simdjson::ondemand::parser parser;
  double sum = 0;
  void run(simdjson::padded_string_view input) override {
    double total = 0;
    simdjson::ondemand::document document = parser.iterate(input);
    simdjson::ondemand::array rows =
        kUnderFeatures ? document.find_field("features").get_array() : document.get_array();
    for (Row row : rows) total += kRead(row);
    sum = total;
  }
  std::string answer() override { return to_json(sum); }
};
