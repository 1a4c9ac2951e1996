// Every kernel's tape, in each form of numbers, against the reference. The kernels share one table of shapes, so all
// but the first meet keys that they have predicted.
#include "tape_checks.h"

namespace fuzz {
namespace {

FastPath g_shapes("objects hardly ever get a shape");
FastPath g_shared_strings("strings are hardly ever shared");

// Whether some cell has this tag, and is not the `Shaped` cell of an empty object.
bool has_tag(const TapeChecker& tape, Tag tag) {
  for (size_t at = 0; at < tape.size(); at++) {
    if (tape.tag(at) == tag && tape.aux(at) != 0) return true;
  }
  return false;
}

size_t depth_of(const Value& value) {
  size_t deepest = 0;
  for (const Value& item : value.items) deepest = larger(deepest, depth_of(item));
  return value.kind == '[' || value.kind == '{' ? deepest + 1 : 0;
}

// If the input changes under a scan, any bytes may be offered as a key. The table outlives the document.
void check_key(Case& test) {
  const std::string_view key = test.text().substr(test.choose(test.text().size() + 1)).substr(0, 1 + test.choose(12));
  if (key.empty() || !is_utf8(key)) return;
  const bool is_key = key.back() == '"' && read('"' + std::string(key), test.rules()).valid;
  require(is_whole_key(Exact(key).span()) == is_key, "what is taken for a key");
}

void check(Case& test) {
  const Request& request = test.request;
  check_key(test);
  const bool may_be_too_long =
      request.has(Flag::BigInts) && request.input.size > static_cast<size_t>(Limit::BigIntDigits);
  test.on_each_kernel([&](const Kernel& kernel) {
    const Status status = kernel.tape(test.emptied(), request);
    if (status == Status::Rejected && (!test.expected.valid || may_be_too_long)) return;
    require(status == Status::Ok && test.expected.valid, "the verdict of tape");
    const TapeChecker tape(test);
    require(tape.value(test.expected.root, 0) == tape.size(), "the size of the tape");
    require(test.workspace.depth == depth_of(test.expected.root), "the depth of the tape");
    g_shapes.note(has_tag(tape, Tag::Shaped));
    g_shared_strings.note(has_tag(tape, Tag::Shared));
  });
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using enum skim::Flag;
  fuzz::Case test(data, size,
                  fuzz::flags_of(Lenient, NonFinite, TrustUtf8, BigInts, NumberText, ExactNumbers, ShareText));
  fuzz::check(test);
  return 0;
}
