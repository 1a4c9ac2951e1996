// `validate: 'used'`, mostly on broken input: the index is sound, the kernels agree, and a value that is then read is
// either refused or right.
#include <optional>

#include "page_checks.h"
#include "tape_checks.h"

namespace fuzz {
namespace {

constexpr size_t kValuesRead = 8;

// The kernels must all refuse the input, or all give the same output.
std::optional<std::string> scan(Case& test, Status (*Kernel::*entry)(Workspace&, const Request&)) {
  std::optional<std::string> agreed;
  bool first = true;
  test.on_each_kernel([&](const Kernel& kernel) {
    std::optional<std::string> output;
    if ((kernel.*entry)(test.emptied(), test.request) == Status::Ok) output = view(test.workspace.main);
    require(first || output == agreed, "the kernels disagree");
    agreed = std::move(output);
    first = false;
  });
  require(agreed || !test.expected.valid, "a valid document is refused");
  require(!agreed || test.request.has(Flag::TrustUtf8) || is_utf8(test.text()), "invalid UTF-8 is accepted");
  return agreed;
}

// Reads a scalar as an on-demand document does: from its first byte, up to the end of the input.
void read_scalar(Case& test, size_t start) {
  const std::string_view rest = test.text().substr(start);
  const Span input{test.request.input.data + start, rest.size()};
  Rules rules = test.rules();
  rules.max_depth = 0;
  const Reading expected = read(rest, rules);
  const size_t end = expected.first_end;
  const bool ends = end == rest.size() || std::string_view(" \t\r\n,:[]{}\"").find(rest[end]) != std::string_view::npos;
  test.on_each_kernel([&](const Kernel& kernel) {
    if (rest[0] == '"') {
      const Cell cell = kernel.string(test.emptied(), input);
      require((cell != 0) == (end != 0) && test.workspace.main.push(cell), "the verdict on a string");
      if (cell != 0) TapeChecker(test).value(expected.root, 0);
      return;
    }
    double number = 0;
    const bool found = kernel.number(input, rules.non_finite, number);
    require(found == (end != 0 && ends && expected.root.kind == '0'), "the verdict on a number");
    require(!found || same_double(number, expected.root.number()), "a number");
  });
}

// The input can also change after its scan, and then any bytes may stand where a scalar was.
void read_anywhere(Case& test) {
  const size_t start = test.choose(test.request.input.size + 1);
  const Span input{test.request.input.data + start, test.request.input.size - start};
  test.on_each_kernel([&](const Kernel& kernel) {
    double number = 0;
    kernel.string(test.emptied(), input);
    kernel.number(input, true, number);
  });
}

void check(Case& test) {
  test.request.flags |= flags_of(Flag::Lenient);
  read_anywhere(test);
  const std::optional<std::string> minified = scan(test, &Kernel::minify);
  require(!test.expected.valid || minified == test.expected.minified, "the minified text");
  const std::optional<std::string> index = scan(test, &Kernel::index);
  if (index) check_links(test.workspace.main, test.text());
  if (test.expected.valid) check_index(test.workspace.main, test);
  test.on_each_kernel([&](const Kernel& kernel) { check_pages(test, kernel, index.value_or("")); });
  if (!index) return;
  const size_t tokens = index->size() / sizeof(Entry);
  for (size_t i = 0, token = test.choose(tokens); i < smaller(tokens, kValuesRead); i++, token++) {
    read_scalar(test, load<Entry>(index->data() + token % tokens * sizeof(Entry)).start);
  }
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::Case test(data, size, fuzz::flags_of(skim::Flag::NonFinite, skim::Flag::TrustUtf8));
  fuzz::check(test);
  return 0;
}
