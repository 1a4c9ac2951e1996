// Every kernel's verdict, index, pages and minified text, the scalar diagnosis and the key options, against the
// reference.
#include "core/diagnose.h"
#include "core/key_policy.h"
#include "core/text.h"
#include "handover_checks.h"
#include "key_checks.h"
#include "page_checks.h"

namespace fuzz {
namespace {

// Minified, without the members that `protoKeys` removes.
std::string cleaned(const Value& value) {
  if (value.kind != '[' && value.kind != '{') return std::string(value.text);
  std::string text(1, value.kind);
  for (size_t i = 0; i < value.items.size(); i++) {
    if (value.kind == '{' && is_removed(value, i)) continue;
    if (text.size() > 1) text += ',';
    if (value.kind == '{') text += std::string(value.keys[i].text) + ':';
    text += cleaned(value.items[i]);
  }
  return text + static_cast<char>(value.kind + 2);
}

// On broken input the policy has no right answer, and must only stay within its memory.
void check_key_policy(const Case& test) {
  const Exact copy(test.text());
  const auto refuses = [&test](Flag flag, uint8_t* target) {
    const Request request{test.request.input, flags_of(flag), test.request.max_depth};
    return apply_key_policy(request, target, test.controls.seed).problem != Problem::None;
  };
  const bool repeats = refuses(Flag::RejectDuplicates, nullptr);
  const bool forbids = refuses(Flag::RejectProto, nullptr);
  require(!refuses(Flag::RemoveProto, copy.data()), "removing keys failed");
  if (!test.expected.valid) return;
  require(repeats == any_member(test.expected.root, is_repeated), "duplicate keys");
  require(forbids == any_member(test.expected.root, is_forbidden), "forbidden keys");
  const Reading removed = read(view(copy.span()), test.rules());
  require(removed.valid && removed.minified == cleaned(test.expected.root), "removed keys");
}

// A key as JavaScript would encode it: in UTF-8, with a lone surrogate as if it were a character.
std::string encoded(const std::u16string& key) {
  Region bytes;
  require(encode_wtf8(key.data(), key.size(), bytes), "encoding a key");
  return std::string(view(bytes));
}

// The filter must see a key in as much of its text as a search gives it. Other text has no right answer.
void check_key_filter(Case& test, const Kernel& kernel) {
  const Value& root = test.expected.root;
  if (!test.expected.valid || root.keys.empty()) return;
  const Value& key = root.keys[test.choose(root.keys.size())];
  if (key.string.empty()) return;
  const Exact sought(encoded(key.string));
  const auto start = static_cast<size_t>(key.text.data() - test.text().data());
  const size_t before = test.choose(start + 1);
  const Exact text(test.text().substr(start - before, before + sought.span().size + 8));
  require(kernel.may_have_key(text.span(), sought.span()), "may_have_key");
  const Exact cut(test.text().substr(0, test.choose(test.text().size())));
  (void)kernel.may_have_key(cut.span(), sought.span());
}

void check(Case& test) {
  const Request& request = test.request;
  const Fault fault = diagnose(request, test.workspace.stack);
  require((fault.problem == Problem::None) == test.expected.valid && fault.offset <= request.input.size, "diagnose");
  check_key_policy(test);
  const Status verdict = test.expected.valid ? Status::Ok : Status::Rejected;
  const bool utf8 = is_utf8(test.text());
  const bool forbidden = test.expected.valid && any_member(test.expected.root, is_forbidden);
  test.on_each_kernel([&](const Kernel& kernel) {
    require(kernel.is_utf8(request.input) == utf8, "is_utf8");
    require(kernel.may_name_prototype(request.input) || !forbidden, "may_name_prototype");
    check_handover(test, kernel);
    require(kernel.validate(test.emptied(), request) == verdict, "the verdict of validate");
    require(kernel.index(test.emptied(), request) == verdict, "the verdict of index");
    if (test.expected.valid) check_index(test.workspace.main, test);
    check_pages(test, kernel, std::string(test.expected.valid ? view(test.workspace.main) : ""));
    check_key_filter(test, kernel);
    require(kernel.minify(test.emptied(), request) == verdict, "the verdict of minify");
    require(!test.expected.valid || view(test.workspace.main) == test.expected.minified, "the minified text");
  });
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::Case test(data, size, fuzz::flags_of(skim::Flag::NonFinite, skim::Flag::TrustUtf8));
  fuzz::check(test);
  return 0;
}
