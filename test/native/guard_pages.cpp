// Runs every entry point of every kernel on read-only input that touches an inaccessible page, first with its last
// byte and then with its first. A read outside the input, or any write to it, ends the process.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/diagnose.h"
#include "core/directory.h"
#include "core/key_policy.h"
#include "host/threads/call_crew.h"
#include "kernels/dispatch.h"

namespace skim {
namespace {

void require(bool condition, const char* what, std::string_view input = {}) {
  if (condition) return;
  std::fprintf(stderr, "%s: %s\n", what, std::string(input).c_str());
  std::exit(1);
}

// Pages between two guard pages.
class GuardedPages {
 public:
  GuardedPages() : page_(static_cast<size_t>(sysconf(_SC_PAGESIZE))), size_((kLongest / page_ + 1) * page_) {
    void* const mapped = mmap(nullptr, size_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(mapped != MAP_FAILED, "mmap failed");
    begin_ = static_cast<uint8_t*>(mapped) + page_;
  }
  GuardedPages(const GuardedPages&) = delete;
  GuardedPages& operator=(const GuardedPages&) = delete;
  ~GuardedPages() { munmap(begin_ - page_, size_ + 2 * page_); }

  Span place(std::string_view text, bool at_end) const {
    uint8_t* const at = at_end ? begin_ + size_ - text.size() : begin_;
    require(text.size() <= size_ && mprotect(begin_, size_, PROT_READ | PROT_WRITE) == 0, "cannot place", text);
    std::memcpy(at, text.data(), text.size());
    require(mprotect(begin_, size_, PROT_READ) == 0, "cannot protect", text);
    return {at, text.size()};
  }

 private:
  static constexpr size_t kLongest = 3 * kWindowBytes;

  size_t page_;
  size_t size_;
  uint8_t* begin_ = nullptr;
};

constexpr uint32_t word(Op op) { return static_cast<uint32_t>(op); }

// The program of `t.object({ key: t.optional(t.unknown()), n: t.optional(t.bigint()), raw: t.optional(t.raw()) })`.
struct SampleProgram {
  uint32_t counts[5] = {4, 3, 0};
  uint32_t nodes[4][8] = {
      {word(Op::Object), 0, 0, 3}, {word(Op::Unknown), 0, 3}, {word(Op::BigInt), 0, 3}, {word(Op::Raw), 0, 3}};
  uint32_t fields[3][8] = {{1, 0, 4, 1}, {2, 4, 2, 1}, {3, 6, 4, 1}};
  char keys[12] = "key\"n\"raw\"";
};

// The program of `t.columns({ n: t.number(), s: t.string() })`.
struct RowProgram {
  uint32_t counts[5] = {5, 4, 3};
  uint32_t nodes[5][8] = {{word(Op::Columns), 0, 0, 1, 0},
                          {word(Op::Row), 0, 1, 2},
                          {word(Op::NumberColumn), 0, 3, 0, 1},
                          {word(Op::CellColumn), 0, 3, 1, 2},
                          {word(Op::String), 0, 4}};
  uint32_t fields[4][8] = {{1, 0, 2}, {2, 0, 2}, {3, 2, 2}, {4, 0, 2}};
  char keys[8] = "n\"s\"";
};

// Rows with every kind of hole, some of them longer than a template reads at once.
std::string rows(const char* separator) {
  const std::string text(130, 'x');
  const std::string digits(130, '1');
  const std::string usual = R"({"n":-1.5e3,"s":"\u00e9","a":[true,null,0.5],"b":"\n","c":null})";
  const std::string unusual =
      R"({"n":)" + digits + R"(,"s":")" + text + R"(","a":[)" + digits + R"(],"b":null,"c":")" + text + "\"}";
  return usual + separator + usual + separator + unusual + separator + usual + separator + unusual;
}

// Each ends in another kind of token, and its prefixes end inside every kind.
std::vector<std::string> samples() {
  std::vector<std::string> texts = {
      "true",
      "false",
      "null",
      "-Infinity",
      "-1234567890123456789012345.1234567890123456789012345e+123",
      "0.1234567890123456789",
      R"("a\n\u00e9\ud83d\ude80\\")",
      "\"a\xC3\xA9\xE2\x82\xAC\xF0\x9F\x9A\x80\"",
      R"([1,2.5,[],{},"",null])",
      R"({"key":{"key":[0.5,"s"],"k\u0065y":true},"raw":[1, 2],"skipped":"\"","n":123456789012345678})",
      R"({"n":1,"__proto__":{},"constructor":{"prototype":0},"n":2,"key":1})",
  };
  for (const char* unit : {"a", "\\t", "\xC3\xA9", "\xE2\x82\xAC"}) {
    std::string text;
    while (text.size() < 140) text += unit;
    texts.push_back('"' + text + '"');
    texts.push_back("{\"" + text + "\":0}");
  }
  return texts;
}

class Tester {
 public:
  size_t runs = 0;

  void check(std::string_view text) {
    for (const bool at_end : {true, false}) {
      const Span input = pages_.place(text, at_end);
      const Request request{input, static_cast<uint32_t>(Flag::NonFinite), kDepth};
      const bool valid = diagnose(request, workspace_->stack).problem == Problem::None;
      if (valid) check_keys(input);
      for (const Kernel* kernel : supported_kernels()) {
        require(check_verdicts(*kernel, request, valid), kernel->name, text);
        run_the_rest(*kernel, input);
        runs++;
      }
    }
  }

  // Runs row templates and threads, which are made to take even the shortest input.
  void check_rows(std::string_view text) {
    static const RowProgram program;
    const auto loaded = [this]() -> Workspace& {
      workspace_->trim_outputs();
      workspace_->templates.budget = {RowBudget::kMost, 0};
      const Status status = workspace_->program.load({reinterpret_cast<const uint8_t*>(&program), sizeof program});
      require(status == Status::Ok, "the program of rows does not load");
      return *workspace_;
    };
    for (const bool at_end : {true, false}) {
      Request request{pages_.place(text, at_end), 0, kDepth};
      const bool valid = diagnose(request, workspace_->stack).problem == Problem::None;
      for (const Kernel* kernel : supported_kernels()) {
        request.crew = nullptr;
        kernel->records(loaded(), request, Yield::Program, false);
        const bool fits = kernel->project(loaded(), request) == Status::Ok;
        require(text[0] != '[' || fits == valid, kernel->name, text);
        runs++;
        // Threads are slow to start, so they get only some of the lengths.
        if (text.size() % 16 != 0 && !valid) continue;
        host::CallCrew crew(3);
        crew.least_share = 128;
        request.crew = &crew;
        require((kernel->project(loaded(), request) == Status::Ok) == fits, kernel->name, text);
        require((kernel->validate(loaded(), request) == Status::Ok) == valid, kernel->name, text);
      }
    }
  }

 private:
  static constexpr uint32_t kDepth = 1024;

  Workspace& emptied() {
    static const SampleProgram program;
    for (Region* region : {&workspace_->main, &workspace_->narrow, &workspace_->wide}) region->clear();
    const Status loaded = workspace_->program.load({reinterpret_cast<const uint8_t*>(&program), sizeof program});
    require(loaded == Status::Ok, "the program does not load");
    return *workspace_;
  }

  bool check_verdicts(const Kernel& kernel, const Request& request, bool valid) {
    for (const auto scan : {kernel.validate, kernel.index, kernel.survey, kernel.minify, kernel.tape}) {
      if ((scan(emptied(), request) == Status::Ok) != valid) return false;
    }
    return valid || kernel.project(emptied(), request) != Status::Ok;
  }

  void check_keys(Span input) const {
    for (const Flag flag : {Flag::RejectDuplicates, Flag::RejectProto}) {
      (void)apply_key_policy({input, static_cast<uint32_t>(flag), kDepth}, nullptr, 0);
    }
  }

  // The JavaScript suites check the answers of these. Here it counts only that they return.
  void run_the_rest(const Kernel& kernel, Span input) {
    for (const Flag flag :
         {Flag::Lenient, Flag::BigInts, Flag::NumberText, Flag::ExactNumbers, Flag::TrustUtf8, Flag::TinyPages}) {
      for (const auto scan : {kernel.index, kernel.survey, kernel.minify, kernel.tape, kernel.project}) {
        scan(emptied(), {input, static_cast<uint32_t>(flag), kDepth});
      }
    }
    double number = 0;
    kernel.is_utf8(input);
    kernel.may_name_prototype(input);
    kernel.is_familiar(workspace_->familiar, input, input.size, false);
    Inspection found{.max_depth = kDepth};
    kernel.inspect(input, 0, true, found);
    kernel.count_digit_strings(input);
    kernel.narrow_text(input, emptied().narrow);
    kernel.widen_text(input, emptied().wide);
    if (input.size != 0) kernel.may_have_key(input, {input.data + input.size / 2, input.size - input.size / 2});
    (void)index_page(kernel, *workspace_, {input, 0, static_cast<uint32_t>(input.size % 8), {}}, emptied().main);
    kernel.string(emptied(), input);
    kernel.number(input, true, number);
  }

  GuardedPages pages_;
  std::unique_ptr<Workspace> workspace_ = std::make_unique<Workspace>();
};

}  // namespace
}  // namespace skim

int main() {
  skim::Tester tester;
  for (const std::string& sample : skim::samples()) {
    for (size_t length = 0; length <= sample.size(); length++) tester.check(std::string_view(sample).substr(0, length));
    // Leading space makes the input end at every offset of a block, and on both sides of a window's edge.
    for (size_t spaces = 1; spaces <= 64; spaces++) tester.check(std::string(spaces, ' ') + sample);
    for (const size_t size : {skim::kWindowBytes - 1, skim::kWindowBytes, skim::kWindowBytes + 1}) {
      tester.check(std::string(size - sample.size(), ' ') + sample);
    }
  }
  for (const std::string& sample : {'[' + skim::rows(",") + ']', skim::rows("\n")}) {
    for (size_t length = 1; length <= sample.size(); length++) {
      tester.check_rows(std::string_view(sample).substr(0, length));
    }
  }
  std::printf("%zu runs stayed within their input on", tester.runs);
  for (const skim::Kernel* kernel : skim::supported_kernels()) std::printf(" %s", kernel->name);
  std::printf("\n");
}
