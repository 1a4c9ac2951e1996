// Schema programs on every kernel. What a program accepts must fit its schema, and give the reference's values.
// Damaged programs must be refused, or stay within their memory.
#include "projection_checks.h"

namespace fuzz {
namespace {

void run_damaged(Case& test, std::string program) {
  for (size_t edits = 1 + test.choose(3); edits != 0; edits--) {
    const size_t word = test.choose(program.size() / 4);
    // With a hash, the workspace might take it for the program of an earlier case.
    if (word == 3 || word == 4) continue;
    store(&program[4 * word], static_cast<uint32_t>(test.choose(8) == 0 ? 0 - test.choose(3) : test.choose(34)));
  }
  if (test.choose(8) == 0) program.resize(test.choose(program.size()));
  test.on_each_kernel([&](const Kernel& kernel) {
    if (test.workspace.program.load(Exact(program).span()) == Status::Ok) kernel.project(test.emptied(), test.request);
  });
}

void check(Case& test) {
  SchemaMaker maker(test);
  const Node schema = maker.make(test.expected.root);
  const std::string program = ProgramWriter(schema, maker.columns).bytes;
  if (test.controls.seed % 8 == 0) return run_damaged(test, program);
  const Exact words(program);
  size_t kernels = 0;
  size_t accepted = 0;
  test.on_each_kernel([&](const Kernel& kernel) {
    kernels++;
    require(test.workspace.program.load(words.span()) == Status::Ok, "a sound program is refused");
    if (kernel.project(test.emptied(), test.request) != Status::Ok) return;
    accepted++;
    require(test.expected.valid || test.request.has(Flag::Lenient), "an invalid document is accepted");
    if (!test.expected.valid) return;
    const size_t end = ProjectionChecker(test).check(schema, test.expected.root, 0);
    require(end == TapeChecker(test).size(), "the size of the tape");
  });
  require(accepted == 0 || accepted == kernels, "the kernels disagree");
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using enum skim::Flag;
  fuzz::Case test(data, size, fuzz::flags_of(Lenient, NonFinite, TrustUtf8, BigInts, NumberText));
  fuzz::check(test);
  return 0;
}
