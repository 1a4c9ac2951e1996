// Row templates and threads. The lines of the fuzzer's text are repeated as rows, so that its mutations become odd rows
// among regular ones. The outcome must be that of the plain scanner on one thread, and the values the reference's.
#include <utility>

#include "core/crew.h"
#include "core/records.h"
#include "projection_checks.h"

namespace fuzz {
namespace {

// Runs its members one after another, last first, so that a finding repeats. test/native/races.mjs uses real threads.
class SerialCrew final : public Crew {
 public:
  static constexpr size_t kMost = 4;

  explicit SerialCrew(size_t members) : Crew(members) {}
  SerialCrew(const SerialCrew&) = delete;
  SerialCrew& operator=(const SerialCrew&) = delete;
  ~SerialCrew() {
    for (Workspace* workspace : workspaces_) {
      if (workspace != nullptr) workspace->~Workspace();
    }
  }

  Workspace* workspace(size_t member) override {
    alignas(Workspace) static uint8_t memory[kMost][sizeof(Workspace)];
    if (workspaces_[member] == nullptr) workspaces_[member] = new (memory[member]) Workspace;
    return workspaces_[member];
  }

  void run(size_t count, Work work, void* context) override {
    while (count-- > 0) work(context, count);
  }

  // The first member to run takes every share in turn.
  void pause(size_t) override { fail("a thread waits for a share that nobody has taken"); }

 private:
  Workspace* workspaces_[kMost] = {};
};

FastPath g_document_templates("templates hardly ever read the rows of a document");
FastPath g_stream_templates("templates hardly ever read the records of a batch");
FastPath g_shared_rows("threads hardly ever read rows");
FastPath g_shared_scans("threads hardly ever validate");

enum class Frame : uint8_t { Array, InObject, Nested, Lines, Commas };

// A fuzz input whose text is rows, and the rows that a schema is made from.
struct Rows {
  std::string input;
  std::string sample;
  Frame frame;
};

std::string put_in(Frame frame, const std::string& rows) {
  if (frame == Frame::Array) return '[' + rows + ']';
  if (frame == Frame::InObject) return R"({"n":1,"rows":[)" + rows + R"(],"more":[)" + rows + "]}";
  return frame == Frame::Nested ? "[[" + rows + "],[" + rows + "]]" : rows;
}

Rows make_rows(Span bytes) {
  auto controls = load<Controls>(bytes.data);
  std::vector<std::string_view> lines;
  for (std::string_view rest = view(bytes).substr(sizeof controls); lines.empty() || !rest.empty();) {
    lines.push_back(rest.substr(0, rest.find('\n')));
    rest.remove_prefix(smaller(rest.size(), lines.back().size() + 1));
  }
  uint64_t state = controls.seed;
  const auto choose = [&state](size_t limit) { return mix(state += kHashMultiplier, 0xD6E8FEB86659FD93) % limit; };
  const auto frame = static_cast<Frame>((controls.layout >> 4) % 5);
  const char* const separator = frame == Frame::Lines ? "\n" : choose(2) == 0 ? "," : " ,\n  ";
  const size_t size = choose(6) == 0 ? kWindowBytes + choose(1000) : 300 + choose(2000);
  // The last line is rare, so that a bad one tends to come after a template has been learnt.
  const size_t usual = larger<size_t>(lines.size() - 1, 1);
  std::string rows(lines[0]);
  while (rows.size() < size) rows.append(separator).append(choose(24) == 0 ? lines.back() : lines[choose(usual)]);
  controls.layout &= 15;
  return {std::string(reinterpret_cast<const char*>(&controls), sizeof controls) + put_in(frame, rows),
          put_in(frame >= Frame::Lines ? Frame::Array : frame, std::string(lines[0])), frame};
}

// Makes the schema of an array of rows, and never a tuple, which templates do not take as the array itself.
Node rows_schema(SchemaMaker& maker, const Value& array) {
  for (const uint32_t columns = maker.columns;; maker.columns = columns) {
    Node node = maker.make(array);
    if (node.op == Op::Columns || node.op == Op::Array) return node;
  }
}

class RowChecker {
 public:
  RowChecker(Case& test, const Rows& rows) : test_(test), workspace_(test.workspace), frame_(rows.frame) {
    const Reading sample = read(rows.sample, {true, true, 300});
    Value array;
    array.kind = '[';
    const Value& root = sample.root;
    if (sample.valid && frame_ != Frame::InObject && frame_ != Frame::Nested) {
      array.items = root.items;
    } else if (sample.valid) {
      array.items = root.items[frame_ == Frame::InObject ? 1 : 0].items;
    }
    SchemaMaker maker(test);
    schema_ = rows_schema(maker, array);
    if (frame_ == Frame::InObject || frame_ == Frame::Nested) {
      Node outer;
      outer.op = frame_ == Frame::Nested ? Op::Array : Op::Object;
      schema_.key = u"rows";
      outer.children.push_back(schema_);
      schema_ = outer;
    }
    if (frame_ >= Frame::Lines && schema_.op == Op::Array) schema_ = Node(schema_.children[0]);
    program_ = ProgramWriter(schema_, maker.columns).bytes;
  }

  void check_document(const Kernel& kernel) {
    const Status plain = kernel.project(prepared(false), test_.request);
    for (const size_t threads : {size_t{1}, 2 + test_.choose(SerialCrew::kMost - 1)}) {
      SerialCrew crew(threads);
      crew.least_share = 128 + test_.choose(400);
      Request request = test_.request;
      request.crew = threads == 1 ? nullptr : &crew;
      require(kernel.project(prepared(true), request) == plain, "templates change the verdict");
      if (plain == Status::Ok && test_.expected.valid) {
        const size_t end = ProjectionChecker(test_).check(schema_, test_.expected.root, 0);
        require(end == TapeChecker(test_).size(), "the size of the tape");
      }
      if (threads == 1) continue;
      require((kernel.validate(workspace_, request) == Status::Ok) == test_.expected.valid,
              "threads change the verdict");
    }
    g_document_templates.note(has_counted(Counter::TemplateRows));
    g_shared_rows.note(has_counted(Counter::SharedRows));
    g_shared_scans.note(has_counted(Counter::SharedScans));
  }

  void check_stream(const Kernel& kernel) {
    // Where a lenient batch stops before a bad record depends on where the scanner's windows fall.
    test_.request.flags &= ~flags_of(Flag::Lenient);
    const std::string plain = read_batch(kernel, false);
    const std::string spans = read_batch(kernel, true);
    require(spans == plain, "templates change the records of a batch");
    g_stream_templates.note(has_counted(Counter::TemplateRows));
    Value records;
    records.kind = '[';
    for (size_t at = 0; at < spans.size(); at += sizeof(RecordSpan)) {
      const auto [start, end] = load<RecordSpan>(&spans[at]);
      Reading record = read(test_.text().substr(start, end - start), test_.rules());
      require(record.valid, "an invalid record is accepted");
      records.items.push_back(std::move(record.root));
    }
    const ProjectionChecker checker(test_);
    if (schema_.op == Op::Columns) {
      checker.check(schema_, records, TapeChecker(test_).size() - 3);
      return;
    }
    size_t cell = 0;
    for (const Value& record : records.items) cell = checker.check(schema_, record, cell);
  }

 private:
  // Clears the counter for the next kernel.
  bool has_counted(Counter counter) { return std::exchange(workspace_.counter(counter), 0) != 0; }

  Workspace& prepared(bool with_templates) {
    require(workspace_.program.load(Exact(program_).span()) == Status::Ok, "a sound program is refused");
    workspace_.trim_outputs();
    // A low credit makes the scanner take over at any point.
    const int64_t credit = test_.choose(2) == 0 ? RowBudget::kMost : RowBudget::kToStart;
    workspace_.templates.budget = {credit, with_templates ? test_.choose(100) : UINT32_MAX};
    return test_.emptied();
  }

  // Returns the spans of the records that the batch takes.
  std::string read_batch(const Kernel& kernel, bool with_templates) {
    const RecordRules rules{frame_ == Frame::Lines ? Separation::Lines : Separation::Commas, Yield::Program, UINT32_MAX,
                            false};
    BatchReader batch(kernel, prepared(with_templates), rules);
    require(batch.read(test_.request) == Status::Ok && batch.finish() == Status::Ok, "a batch failed");
    const auto records = static_cast<size_t>(workspace_.report[static_cast<size_t>(Report::Records)]);
    return std::string(view(workspace_.spans).substr(0, records * sizeof(RecordSpan)));
  }

  Case& test_;
  Workspace& workspace_;
  const Frame frame_;
  Node schema_;
  std::string program_;
};

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace fuzz;
  using enum Flag;
  if (size < sizeof(Controls)) return 0;
  const Rows rows = make_rows({data, size});
  Case test(reinterpret_cast<const uint8_t*>(rows.input.data()), rows.input.size(),
            flags_of(Lenient, NonFinite, TrustUtf8, BigInts, NumberText));
  RowChecker checker(test, rows);
  test.on_each_kernel([&](const Kernel& kernel) {
    rows.frame >= Frame::Lines ? checker.check_stream(kernel) : checker.check_document(kernel);
  });
  return 0;
}
