#include "core/records.h"

#include "core/characters.h"
#include "core/diagnose.h"
#include "core/key_policy.h"

namespace skim {
namespace {

constexpr uint32_t bit(Flag flag) { return static_cast<uint32_t>(flag); }

Request part_of(const Request& request, size_t start, size_t end) {
  return {{request.input.data + start, end - start}, request.flags, request.max_depth};
}

size_t skip_spaces(Span input, size_t at) {
  while (at < input.size && is_space(input.data[at])) at++;
  return at;
}

bool has_byte(Span input, size_t start, size_t end, uint8_t byte) {
  return start < end && std::memchr(input.data + start, byte, end - start) != nullptr;
}

// Whether nothing but white space follows on this line, and the line ends.
bool ends_line(Span input, size_t at) {
  while (at < input.size && input.data[at] != '\n' && is_space(input.data[at])) at++;
  return at < input.size && input.data[at] == '\n';
}

// The line feeds in the white space from `at` up to `end`.
size_t count_line_feeds(Span input, size_t at, size_t end) {
  size_t count = 0;
  for (; at < end; at++) count += input.data[at] == '\n' ? 1 : 0;
  return count;
}

}  // namespace

// The scanner rejects a whole window, and checks atoms late. So a scan that stops early vouches for nothing, and is
// repeated over a part that it can finish.
Status BatchReader::scan(Request request) {
  for (size_t round = 0;; round++) {
    const Status status = kernel_.records(workspace_, request, rules_.yield, has_commas_);
    const size_t read = end_of(span_count());
    hungry_ = status == Status::Ok && round == 0 && may_go_on(request, read);
    if (status != Status::Rejected) return status;
    const size_t good =
        workspace_.scanner.state.failed ? good_bytes(request, round == 0 ? read : 0) : skip_spaces(request.input, read);
    // A fourth round would mean that the input is changing.
    request = part_of(request, 0, round < 3 ? good : 0);
    workspace_.trim_outputs();
    if (request.input.size == 0) return Status::Ok;
  }
}

// Whether what follows `from` is nothing, or a record that is cut off. A rest that is longer than a window is assumed
// to be one, without a check.
bool BatchReader::may_go_on(const Request& request, size_t from) {
  const Span input = request.input;
  size_t start = skip_spaces(input, from);
  if (has_commas_ && start < input.size && input.data[start] == ',') start++;
  if (start == input.size || input.size - start > kWindowBytes) return true;
  Progress progress;
  workspace_.stack.clear();
  return follow(part_of(request, start, input.size), workspace_.stack, progress, 0, false).problem ==
         Problem::Truncated;
}

// Returns the offset up to which the values from `from` on are valid, including the white space after them.
size_t BatchReader::good_bytes(const Request& request, size_t from) {
  const Span input = request.input;
  const size_t first_record = skip_spaces(input, 0);
  for (size_t good = skip_spaces(input, from);;) {
    const bool comma = has_commas_ && good != first_record;
    if (good == input.size || (comma && input.data[good] != ',')) return good;
    Request rest = part_of(request, good + (comma ? 1 : 0), input.size);
    rest.flags |= bit(Flag::FirstValue);
    const Fault fault = diagnose(rest, workspace_.stack);
    if (fault.problem != Problem::None) return good;
    good = skip_spaces(input, input.size - rest.input.size + fault.offset);
  }
}

// Returns how many of the first records are parted from the next by a line feed and nothing else.
// Nearly all lines are like that, and short ones would spend a tenth of their time in the general checks.
size_t BatchReader::plain_lines(Span input) const {
  const RecordSpan* const all = spans();
  const size_t total = has_lines_ ? span_count() : 0;
  size_t count = 0;
  for (; count + 1 < total; count++) {
    const auto [start, end] = all[count];
    if (end - start > rules_.max_bytes || all[count + 1].start != end + 1 || input.data[end] != '\n') break;
  }
  return count;
}

// Each of these returns how many of the first records pass. Here the first `count` are known to.
size_t BatchReader::well_separated(Span input, size_t count) const {
  for (; count < span_count(); count++) {
    const auto [start, end] = spans()[count];
    if (end - start > rules_.max_bytes) break;
    if (has_lines_ && !ends_line(input, end)) break;
    if (marker_ != 0 && count != 0 && !has_byte(input, end_of(count), start, marker_)) break;
    const uint8_t first = input.data[start];
    const bool is_atom = !is_opener(first) && first != '"';
    if (is_atom && !has_commas_ && skip_spaces(input, end) == end) break;
  }
  return count;
}

size_t BatchReader::without_byte(Span input, size_t count, uint8_t byte) const {
  size_t passed = 0;
  while (passed < count && !has_byte(input, spans()[passed].start, spans()[passed].end, byte)) passed++;
  return passed;
}

// A record with a forbidden key stops the batch, and so does one with a member that must be removed.
size_t BatchReader::with_allowed_keys(const Request& request, size_t count) const {
  Request part = part_of(request, 0, end_of(count));
  const uint32_t prototypes = bit(Flag::RejectProto) | bit(Flag::RemoveProto);
  const bool suspect = (part.flags & prototypes) != 0 && kernel_.may_name_prototype(part.input);
  if (!suspect && !part.has(Flag::RejectDuplicates)) return count;
  part.flags = (part.flags & ~prototypes) | (suspect ? bit(Flag::RejectProto) : 0);
  const Fault fault = apply_key_policy(part, nullptr, workspace_.seed);
  while (fault.problem != Problem::None && count != 0 && end_of(count) > fault.offset) count--;
  return count;
}

// The last line may go on with prose, and then the scalars on it are no records.
size_t BatchReader::before_held_scalars(Span input, size_t count) const {
  const size_t known_good = end_of(count);
  size_t next = skip_spaces(input, known_good);
  for (size_t i = count; i-- > 0; next = spans()[i].start) {
    const auto [start, end] = spans()[i];
    if (has_byte(input, end, next, '\n') || start + static_cast<size_t>(Limit::ProseBytes) < known_good) break;
    if (!is_opener(input.data[start])) count = i;
  }
  return count;
}

// Takes the records that were scanned, up to the first that breaks a rule, and returns their number.
size_t BatchReader::accept(const Request& request) {
  const Span input = request.input;
  const size_t plain = plain_lines(input);
  size_t count = well_separated(input, plain);
  if (marker_ != 0) count = without_byte(input, count, marker_);
  count = with_allowed_keys(request, count);
  hungry_ = hungry_ && count == span_count();
  if (request.has(Flag::HoldScalars)) count = before_held_scalars(input, count);
  TextCount text = kernel_.count({input.data, end_of(count)}, rules_.count_units);
  if (has_lines_) {
    // If all line feeds lie between the records, no record needs searching for one.
    const size_t known = count == 0 ? 0 : smaller(plain, count - 1);
    size_t between = count == 0 ? 0 : known + count_line_feeds(input, 0, spans()[0].start);
    for (size_t i = known + 1; i < count; i++) between += count_line_feeds(input, end_of(i), spans()[i].start);
    if (between != text.line_feeds) {
      count = without_byte(input, count, '\n');
      hungry_ = false;
      text = kernel_.count({input.data, end_of(count)}, rules_.count_units);
    }
  }
  add(text, end_of(count));
  records_ += count;
  depth_ = larger(depth_, workspace_.depth);
  return count;
}

void BatchReader::add(const TextCount& text, size_t bytes) {
  consumed_ += bytes;
  text_ = {text_.line_feeds + text.line_feeds, (text.line_feeds == 0 ? text_.column : 0) + text.column,
           text_.units + text.units};
}

Status BatchReader::read(const Request& request) {
  Request scanned = request;
  Region copy;
  if (marker_ != 0) {
    // The scanner knows no markers. So a copy has line feeds in their place, which are likewise wrong in a
    // string and right between values.
    if (!copy.append(request.input)) return Status::OutOfMemory;
    for (uint8_t *p = copy.begin, *end = copy.cursor; p != end; p++) *p = *p == marker_ ? '\n' : *p;
    scanned.input.data = copy.begin;
  }
  const Status status = scan(scanned);
  if (status == Status::Ok) accept(request);
  return status;
}

Status BatchReader::add_lines(const Request& request) {
  workspace_.spans.clear();
  const Status status = kernel_.records(workspace_, request, rules_.yield, false);
  if (status != Status::Ok) return status;
  const size_t end = end_of(accept(request));
  if (skip_spaces(request.input, end) != request.input.size) return Status::Rejected;
  add(kernel_.count(part_of(request, end, request.input.size).input, rules_.count_units), request.input.size - end);
  return Status::Ok;
}

Status BatchReader::finish() {
  workspace_.depth = depth_;
  workspace_.put(text_);
  workspace_.put(Report::Records, records_);
  workspace_.put(Report::Consumed, consumed_);
  workspace_.put(Report::Hungry, hungry_);
  if (rules_.yield == Yield::Program && workspace_.program.root().op == Op::Columns) {
    const Cell rows[] = {make_cell(Tag::Custom, 0, 3), make_cell(0.0), make_cell(static_cast<double>(records_))};
    if (!workspace_.main.append({reinterpret_cast<const uint8_t*>(rows), sizeof rows})) return Status::OutOfMemory;
  }
  return workspace_.finish_tape() ? Status::Ok : Status::OutOfMemory;
}

}  // namespace skim
