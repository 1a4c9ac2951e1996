// Streams with arbitrary cuts. A batch may stop wherever it likes, but each record that it takes must be right,
// whatever comes after the cut. The check that follows a long record piece by piece must agree with the reference.
#include "core/diagnose.h"
#include "core/records.h"
#include "key_checks.h"
#include "projection_checks.h"

namespace fuzz {
namespace {

constexpr std::string_view kSpace = " \t\r\n";
constexpr size_t kMostBatches = 12;

size_t next_cut(Case& test, size_t from) {
  return smaller(test.text().size(), from + 1 + test.choose(test.choose(2) == 0 ? 6 : test.text().size() + 1));
}

void check_following(Case& test) {
  Request request = test.request;
  request.flags = (request.flags & flags_of(Flag::NonFinite, Flag::TrustUtf8)) | flags_of(Flag::FirstValue);
  Region& stack = test.workspace.stack;
  const Fault whole = diagnose(request, stack);
  if (whole.problem == Problem::Empty) return;
  require(whole.problem != Problem::None || whole.offset == test.expected.first_end, "the end of the first value");
  stack.clear();
  Progress progress;
  for (size_t start = 0, end = next_cut(test, 0);; start += progress.resume, end = next_cut(test, end)) {
    const Exact piece(test.text().substr(start, end - start));
    const bool ends = end == test.text().size();
    request.input = piece.span();
    const Fault fault = follow(request, stack, progress, 0, ends);
    require(progress.resume <= end - start, "the place to resume at");
    if (fault.problem == Problem::Truncated && !ends) continue;
    return require(fault.problem == whole.problem && start + fault.offset == whole.offset, "a check in pieces");
  }
}

constexpr Separation kSequence{0x1E};
constexpr Separation kFormats[] = {Separation::None, Separation::Lines, kSequence, Separation::Commas};

// These are indexed as `kFormats` is, and by `Yield`.
FastPath g_formats[] = {FastPath("batches hardly ever take concatenated records"),
                        FastPath("batches hardly ever take lines"), FastPath("batches hardly ever take a sequence"),
                        FastPath("batches hardly ever take records between commas")};
FastPath g_yields[] = {FastPath("batches hardly ever check a record"), FastPath("batches hardly ever build a tape"),
                       FastPath("batches hardly ever run a program")};

class StreamChecker {
 public:
  explicit StreamChecker(Case& test) : test_(test), workspace_(test.workspace), format_(test.choose(4)) {
    rules_ = {kFormats[format_], static_cast<Yield>(test.choose(3)), test.choose(8) == 0 ? test.choose(40) : UINT32_MAX,
              true};
    // Only lines can be told apart without their grammar, and only a schema or a document reads a part of them.
    if (rules_.separation != Separation::Lines || rules_.yield == Yield::Tape)
      test.request.flags &= ~flags_of(Flag::Lenient);
    Value rows;
    rows.kind = '[';
    rows.items.push_back(test.expected.root);
    SchemaMaker maker(test);
    schema_ = maker.make(rows);
    if (schema_.op != Op::Columns) {
      maker.columns = 0;
      schema_ = maker.make(test.expected.root);
    }
    program_ = ProgramWriter(schema_, maker.columns).bytes;
  }

  void run(const Kernel& kernel) {
    const std::string_view text = test_.text();
    for (size_t start = 0, end = 0, batches = 0; start < text.size() && batches < kMostBatches; batches++) {
      end = next_cut(test_, end);
      start += read_batch(kernel, start, end);
      const bool hungry = workspace_.report[static_cast<size_t>(Report::Hungry)] != 0;
      if (!hungry || end == text.size()) start = smaller(text.find('\n', start), text.size()) + 1;
      start = text.find_first_not_of(rules_.separation == kSequence ? " \t\r\n\x1E" : " \t\r\n,", start);
      end = larger(start, end);
    }
  }

 private:
  size_t reported(Report word) const { return static_cast<size_t>(workspace_.report[static_cast<size_t>(word)]); }

  size_t read_batch(const Kernel& kernel, size_t start, size_t end) {
    const Exact window(test_.text().substr(start, end - start));
    require(workspace_.program.load(Exact(program_).span()) == Status::Ok, "a sound program is refused");
    workspace_.trim_outputs();
    BatchReader batch(kernel, test_.emptied(), rules_);
    const Request request{window.span(), test_.request.flags, test_.request.max_depth};
    require(batch.read(request) == Status::Ok && batch.finish() == Status::Ok, "a batch failed");
    const size_t consumed = check_records(test_.text().substr(start));
    require(consumed == reported(Report::Consumed) && consumed <= end - start, "the bytes that a batch took");
    check_counts(test_.text().substr(start, consumed));
    g_formats[format_].note(consumed != 0);
    g_yields[static_cast<size_t>(rules_.yield)].note(consumed != 0);
    return consumed;
  }

  // `text` runs to the end of the stream, past the cut.
  size_t check_records(std::string_view text) const {
    const TapeChecker tape(test_);
    const bool in_columns = rules_.yield == Yield::Program && schema_.op == Op::Columns;
    Value rows;
    rows.kind = '[';
    bool all_valid = true;
    size_t end = 0;
    for (size_t record = 0, cell = 0; record < reported(Report::Records); record++) {
      require((record + 1) * sizeof(RecordSpan) <= workspace_.spans.size(), "a record without a span");
      const auto span = load<RecordSpan>(workspace_.spans.begin + record * sizeof(RecordSpan));
      require(end <= span.start && span.start < span.end && span.end <= text.size(), "a span");
      const std::string_view json = text.substr(span.start, span.end - span.start);
      check_gap(text.substr(end, span.start - end), record == 0);
      check_bounds(json, text.substr(span.end));
      end = span.end;
      Reading expected = read(json, test_.rules());
      require(expected.valid || test_.request.has(Flag::Lenient), "an invalid record is accepted");
      all_valid &= expected.valid;
      if (!all_valid) continue;
      check_keys(expected.root);
      if (in_columns) {
        rows.items.push_back(std::move(expected.root));
      } else if (rules_.yield != Yield::Nothing) {
        cell = rules_.yield == Yield::Tape ? tape.value(expected.root, cell)
                                           : ProjectionChecker(test_).check(schema_, expected.root, cell);
      }
    }
    if (in_columns && all_valid) ProjectionChecker(test_).check(schema_, rows, tape.size() - 3);
    return end;
  }

  void check_gap(std::string_view gap, bool first) const {
    std::string marks(gap);
    std::erase_if(marks, [](char byte) { return kSpace.find(byte) != std::string_view::npos; });
    if (rules_.separation == kSequence) {
      require(marks.find_first_not_of('\x1E') == std::string::npos && (first || !marks.empty()), "a sequence's gap");
    } else {
      require(marks == (rules_.separation == Separation::Commas && !first ? "," : ""), "what lies between records");
    }
  }

  void check_bounds(std::string_view json, std::string_view rest) const {
    require(json.size() <= rules_.max_bytes, "a record past maxBytes");
    if (rules_.separation == Separation::Lines) {
      const size_t next = rest.find_first_not_of(" \t\r");
      require(json.find('\n') == std::string_view::npos && next < rest.size() && rest[next] == '\n', "one a line");
    }
    if (json[0] == '[' || json[0] == '{' || json[0] == '"') return;
    const std::string_view ends = rules_.separation == Separation::Commas ? " \t\r\n,:[]{}\"" : kSpace;
    require(!rest.empty() && ends.find(rest[0]) != std::string_view::npos, "a scalar that may go on");
  }

  void check_keys(const Value& record) const {
    require(!test_.request.has(Flag::RejectDuplicates) || !any_member(record, is_repeated), "a duplicate key");
    require(!test_.request.has(Flag::RejectProto) || !any_member(record, is_forbidden), "a forbidden key");
  }

  void check_counts(std::string_view text) const {
    TextCount count{};
    for (const char byte : text) {
      if ((byte & 0xC0) == 0x80) continue;
      count.units += (byte & 0xF0) == 0xF0 ? 2 : 1;
      count.column = byte == '\n' ? 0 : count.column + 1;
      count.line_feeds += byte == '\n' ? 1 : 0;
    }
    require(count.line_feeds == reported(Report::LineFeeds) && count.column == reported(Report::Column) &&
                count.units == reported(Report::Units),
            "the lines and characters of a batch");
  }

  Case& test_;
  Workspace& workspace_;
  size_t format_;
  RecordRules rules_{};
  Node schema_;
  std::string program_;
};

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using enum skim::Flag;
  fuzz::Case test(data, size,
                  fuzz::flags_of(Lenient, NonFinite, TrustUtf8, BigInts, RejectDuplicates, RejectProto, ShareText));
  fuzz::check_following(test);
  fuzz::StreamChecker checker(test);
  test.on_each_kernel([&](const skim::Kernel& kernel) { checker.run(kernel); });
  return 0;
}
