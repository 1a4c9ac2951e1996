// The sum of one field of a file of lines, with iterate_many.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <future>
#include <stdexcept>
#include <vector>

#include "rows.h"

// Reads whole lines into a window that stays in cache, which is faster than mapping the file.
template <double (*kRead)(Row)>
class LineReader {
 public:
  // The sum over the lines that begin in [start, end) of the file.
  double sum(int file, size_t start, size_t end) {
    parser_.threaded = false;
    double total = 0;
    if (start > 0) start += read(file, start - 1).find('\n');
    while (start < end) {
      const std::string_view text = read(file, start);
      const size_t length = std::min(text.rfind('\n'), text.find('\n', end - start - 1)) + 1;
      if (length == 0) throw std::runtime_error("a line is longer than the window, or has no end");
      simdjson::ondemand::document_stream records = parser_.iterate_many(text.data(), length, kWindow);
      for (auto record : records) total += kRead(record.get_object());
      start += length;
    }
    return total;
  }

 private:
  static constexpr size_t kWindow = 256 * 1024;

  std::string_view read(int file, size_t offset) {
    const ssize_t count = pread(file, window_.data(), kWindow, offset);
    if (count < 0) throw std::runtime_error("cannot read the file");
    return {window_.data(), static_cast<size_t>(count)};
  }

  simdjson::ondemand::parser parser_;
  simdjson::padded_string window_{kWindow};
};

// Each thread takes its own part of the file. That scales better than simdjson's own second thread, which only indexes.
template <double (*kRead)(Row), size_t kThreads = 1>
struct LineSum : Job {
  LineReader<kRead> readers[kThreads];
  double sum = 0;
  void run(simdjson::padded_string_view input) override {
    const std::string path(input);
    const size_t size = std::filesystem::file_size(path);
    const int file = open(path.c_str(), O_RDONLY);
    std::vector<std::future<double>> parts;
    parts.reserve(kThreads);
    for (size_t part = 0; part < kThreads; part++) {
      parts.push_back(std::async(part == 0 ? std::launch::deferred : std::launch::async, &LineReader<kRead>::sum,
                                 &readers[part], file, size * part / kThreads, size * (part + 1) / kThreads));
    }
    sum = 0;
    for (auto& part : parts) sum += part.get();
    close(file);
  }
  std::string answer() override { return to_json(sum); }
};
