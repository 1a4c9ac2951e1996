#include "host/threads/file_part.h"

#ifndef _WIN32
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace skim::host {

#ifdef _WIN32

// Node's descriptors belong to its own C library, so the bytes have to come through JavaScript.
Status read_file_part(Lane&, const Job&) { return Status::Rejected; }

#else

namespace {

// A read is small enough to be still in the cache when it is parsed. The benchmark that sums a column of the log file
// set this size.
constexpr size_t kReadBytes = size_t{256} << 10;
// What is read past the end of a part, in the hope that its last line ends there.
constexpr size_t kOverlap = 4096;
// A longer line is left to JavaScript, so that the lanes do not each hold one.
constexpr size_t kLongestLine = size_t{4} << 20;

class PartReader {
 public:
  PartReader(Region& buffer, const FilePart& part)
      : buffer_(buffer), part_(part), position_(part.aligned ? part.start : part.start - 1) {
    buffer_.clear();
  }

  // The offset in the file of the buffer's first byte.
  uint64_t position() const { return position_; }

  // Returns false if no line begins in the part.
  bool reach_first_line() {
    if (part_.aligned) return true;
    // The first read is short. What follows the line feed has to be moved, and AMD's Zen 3 copies at a third of its
    // speed where the target is one byte further into its page than the source.
    for (size_t most = kOverlap; position_ < part_.end && read_more(most); drop(buffer_.size()), most = kReadBytes) {
      const size_t size = through_line_feed(0);
      if (size == 0) continue;
      drop(size);
      return true;
    }
    return false;
  }

  // Returns the next whole lines, or an empty span if there are no more to take.
  Span lines() {
    for (size_t searched = 0; position_ < part_.end && searched <= kLongestLine; searched = buffer_.size()) {
      const bool has_more = read_more(kReadBytes);
      const uint64_t left = part_.end - position_;
      size_t size = left <= buffer_.size() ? through_line_feed(larger<size_t>(left - 1, searched)) : 0;
      if (size == 0 && !(part_.keeps_text && has_more)) size = through_last_line_feed(part_.keeps_text ? 0 : searched);
      if (size != 0) return {buffer_.begin, size};
      if (!has_more) break;
    }
    return {};
  }

  void drop(size_t size) {
    std::memmove(buffer_.begin, buffer_.begin + size, buffer_.size() - size);
    buffer_.cursor -= size;
    position_ += size;
  }

 private:
  // These two return 0 if there is no line feed from `from` on.
  size_t through_line_feed(size_t from) const {
    const auto* const found =
        static_cast<const uint8_t*>(std::memchr(buffer_.begin + from, '\n', buffer_.size() - from));
    return found == nullptr ? 0 : static_cast<size_t>(found - buffer_.begin) + 1;
  }

  size_t through_last_line_feed(size_t from) const {
    // This searches backwards a step at a time, since not every C library has `memrchr`.
    constexpr size_t kStep = 512;
    for (size_t end = buffer_.size(); end > from;) {
      const size_t start = end - smaller(kStep, end - from);
      if (std::memchr(buffer_.begin + start, '\n', end - start) != nullptr) {
        while (buffer_.begin[end - 1] != '\n') end--;
        return end;
      }
      end = start;
    }
    return 0;
  }

  bool read_more(size_t most) {
    const uint64_t from = position_ + buffer_.size();
    const size_t wanted = from < part_.end ? smaller<uint64_t>(most, part_.end - from + kOverlap) : most;
    if (!buffer_.reserve(wanted)) return false;
    for (;;) {
      const ssize_t size = pread(part_.descriptor, buffer_.cursor, wanted, static_cast<off_t>(from));
      if (size > 0) buffer_.cursor += size;
      if (size >= 0 || errno != EINTR) return size > 0;
    }
  }

  Region& buffer_;
  const FilePart& part_;
  uint64_t position_;
};

}  // namespace

Status read_file_part(Lane& lane, const Job& job) {
  struct stat file{};
  if (fstat(job.part.descriptor, &file) != 0 || !S_ISREG(file.st_mode) ||
      static_cast<double>(file.st_ino) != job.part.inode) {
    return Status::Rejected;
  }
  PartReader reader(lane.input, job.part);
  BatchReader batch(lane.kernel, lane.workspace, job.rules);
  if (!reader.reach_first_line()) return batch.finish();
  lane.workspace.put(Report::Offset, reader.position());
  for (Span lines = reader.lines(); lines.size != 0; lines = reader.lines()) {
    const Status status = batch.add_lines({lines, job.request.flags, job.request.max_depth});
    if (status != Status::Ok) return status;
    if (job.part.keeps_text) break;
    reader.drop(lines.size);
  }
  return batch.finish();
}

#endif

Checked<Job> file_part_job(Lane& lane, Settings settings, Rules rules, FileRange range) {
  // JavaScript's numbers are exact up to here.
  constexpr uint64_t kLargestOffset = uint64_t{1} << 53;
  const bool has_no_separators = rules.is(Separation::None) || rules.is(Separation::Lines);
  if (!settings.is_valid() || !can_run(lane, rules) || !has_no_separators) return kWrongArguments;
  if (range.descriptor > INT32_MAX || larger(range.start, range.end) > kLargestOffset) return kWrongArguments;
  // The search for a part's first line begins at the byte before the part, so there must be one.
  if (range.aligned > 1 || (range.aligned == 0 && range.start == 0)) return kWrongArguments;
  if (range.keeps_text > 1) return kWrongArguments;
  const FilePart part{static_cast<int>(range.descriptor),
                      range.inode,
                      range.start,
                      range.end,
                      range.aligned != 0,
                      range.keeps_text != 0};
  return Job{read_file_part, settings.request({}), rules.checked(), part};
}

}  // namespace skim::host
