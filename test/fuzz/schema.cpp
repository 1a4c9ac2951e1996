// Schema programs on every kernel. What a program accepts must fit its schema, and give the reference's values.
// A schema that plainly fits must not be declined. Damaged programs must be refused, or stay within their memory.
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

FastPath g_random_schemas("random schemas are hardly ever accepted");

// A schema that names all of a value, with no choice in it. It takes an object with a repeated key whole.
Node plain_schema(const Value& value, size_t depth) {
  Node node;
  if (depth > 20) return node;
  if (value.kind == '"') node.op = Op::String;
  if (value.kind == '0') node.op = Op::Number;
  if (value.kind == 't' || value.kind == 'f') node.op = Op::Boolean;
  if (value.kind == '[') node.op = Op::Tuple;
  if (value.kind == '{') node.op = Op::Object;
  for (size_t i = 0; i < value.items.size(); i++) {
    Node child = plain_schema(value.items[i], depth + 1);
    if (value.kind == '{') child.key = value.keys[i].string;
    const auto has_key = [&child](const Node& other) { return other.key == child.key; };
    if (value.kind == '{' && std::any_of(node.children.begin(), node.children.end(), has_key)) return {};
    node.children.push_back(std::move(child));
  }
  return node;
}

// Returns whether the kernels accept the input.
bool run_sound(Case& test, const Node& schema, const std::string& program, FastPath* path) {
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
    if (path != nullptr) path->note(!schema.children.empty());
  });
  require(accepted == 0 || accepted == kernels, "the kernels disagree");
  return accepted != 0;
}

void check(Case& test) {
  if (test.controls.seed % 8 == 1 && test.expected.valid) {
    const Node plain = plain_schema(test.expected.root, 0);
    return require(run_sound(test, plain, ProgramWriter(plain, 0).bytes, nullptr), "a schema that fits is declined");
  }
  SchemaMaker maker(test);
  const Node schema = maker.make(test.expected.root);
  const std::string program = ProgramWriter(schema, maker.columns).bytes;
  if (test.controls.seed % 8 == 0) return run_damaged(test, program);
  run_sound(test, schema, program, &g_random_schemas);
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using enum skim::Flag;
  fuzz::Case test(data, size, fuzz::flags_of(Lenient, NonFinite, TrustUtf8, BigInts, NumberText));
  fuzz::check(test);
  return 0;
}
