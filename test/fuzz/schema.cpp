// Schema programs on every kernel. What a program accepts must fit its schema, and give the reference's values.
// Damaged programs must be refused, or stay within their memory.
#include "schema_model.h"
#include "tape_checks.h"

namespace fuzz {
namespace {

// The last member with the node's key.
const Value* member(const Value& object, const Node& field) {
  require(object.kind == '{', "what is no object is accepted for one");
  for (size_t i = object.keys.size(); i-- > 0;) {
    if (object.keys[i].string == field.key) return &object.items[i];
  }
  require(field.optional, "a missing field is accepted");
  return nullptr;
}

double number(const Value& value, bool integer) {
  require(value.kind == '0', "what is no number is accepted for one");
  require(!integer || (is_safe(value.number()) && !value.whole().empty()), "what is no safe integer is accepted");
  return value.number();
}

class ProjectionChecker {
 public:
  explicit ProjectionChecker(const Case& test) : tape_(test), workspace_(test.workspace) {}

  // Checks the value at `at`, and returns the cell after it.
  size_t check(const Node& node, const Value& value, size_t at) const {
    if (node.op == Op::Unknown || (node.nullable && value.kind == 'n')) return tape_.value(value, at);
    switch (node.op) {
      case Op::String:
      case Op::Boolean:
        require(node.op == Op::String ? value.kind == '"' : value.kind == 't' || value.kind == 'f', "a wrong type");
        return tape_.value(value, at);
      case Op::Number:
      case Op::Integer:
        require(same_double(tape_.number(at), number(value, node.op == Op::Integer)), "a number");
        return at + 1;
      case Op::BigInt:
        return tape_.bigint(value, at);
      case Op::Raw:
        require(tape_.tag(at) == Tag::Raw && tape_.text(at, workspace_.narrow) == value.text, "raw bytes");
        return at + 1;
      case Op::Object:
        return object(node, value, at);
      case Op::Array:
      case Op::Tuple:
      case Op::Record:
        return items(node, value, at);
      default:
        return range(node, value, at);
    }
  }

 private:
  template <class Item>
  Item item(const Node& node, size_t row) const {
    const Region& column = workspace_.program.column(node.column);
    require((row + 1) * sizeof(Item) <= column.size(), "a column is too short");
    return load<Item>(column.begin + row * sizeof(Item));
  }

  void field(const Node& node, const Value* value, size_t at) const {
    if (value == nullptr) return require(tape_.cell(at) == make_cell(Constant::Absent), "a missing field");
    check(node, *value, tape_.tag(at) == Tag::Ref ? at + tape_.low(at) : at);
  }

  size_t object(const Node& node, const Value& value, size_t at) const {
    require(value.kind == '{' && tape_.tag(at) == Tag::Custom, "an object");
    size_t slot = at;
    for (const Node& child : node.children) field(child, member(value, child), ++slot);
    return at + tape_.low(at);
  }

  size_t items(const Node& node, const Value& value, size_t at) const {
    const bool record = node.op == Op::Record;
    require(value.kind == (record ? '{' : '[') && tape_.tag(at) == (record ? Tag::Map : Tag::Array), "a container");
    require(tape_.aux(at) == (record ? 0 : value.items.size()), "the length of an array");
    require(node.op != Op::Tuple || value.items.size() == node.children.size(), "the length of a tuple");
    size_t next = at + 1;
    for (size_t i = 0; i < value.items.size(); i++) {
      if (record) next = tape_.value(value.keys[i], next);
      next = check(node.children[node.op == Op::Tuple ? i : 0], value.items[i], next);
    }
    require(next == at + tape_.low(at), "the span of a container");
    return next;
  }

  size_t range(const Node& node, const Value& value, size_t at) const {
    require(value.kind == '[' && tape_.tag(at) == Tag::Custom, "an array in a column");
    auto row = static_cast<size_t>(tape_.number(at + 1));
    for (const Value& element : value.items) {
      if (node.op == Op::Columns) {
        column(node.children[0], &element, row);
      } else if (node.op == Op::Float64Array) {
        require(same_double(item<double>(node, row), number(element, false)), "a double");
      } else {
        require(same_double(item<float>(node, row), static_cast<float>(number(element, false))), "a float");
      }
      row++;
    }
    require(row == static_cast<size_t>(tape_.number(at + 2)), "the end of a range");
    return at + tape_.low(at);
  }

  void column(const Node& node, const Value* value, size_t row) const {
    if (node.op == Op::Row) {
      require(value->kind == '{', "what is no object is accepted for a row");
      for (const Node& child : node.children) column(child, member(*value, child), row);
    } else if (node.op == Op::CellColumn) {
      field(node.children[0], value, item<uint32_t>(node, row));
    } else if (node.op == Op::BooleanColumn) {
      require("ft"[item<uint8_t>(node, row) & 1] == (value == nullptr ? 't' : value->kind), "a boolean in a column");
    } else if (value == nullptr) {
      require(item<uint64_t>(node, row) == kColumnDefault, "a default in a column");
    } else if (node.op == Op::BigIntColumn) {
      require(value->kind == '0' && std::to_string(item<int64_t>(node, row)) == value->whole(), "a bigint in a column");
    } else {
      require(same_double(item<double>(node, row), number(*value, node.op == Op::IntegerColumn)), "a number column");
    }
  }

  const TapeChecker tape_;
  const Workspace& workspace_;
};

void run_damaged(Case& test, std::string program) {
  for (size_t edits = 1 + test.choose(3); edits != 0; edits--) {
    const size_t word = test.choose(program.size() / 4);
    store(&program[4 * word], static_cast<uint32_t>(test.choose(8) == 0 ? 0 - test.choose(3) : test.choose(21)));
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
