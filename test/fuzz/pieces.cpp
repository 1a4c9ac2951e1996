// One document in pieces with arbitrary cuts, through the selector, the census and the writer of events. Together with
// the scalar check they must accept what the reference accepts, and then give its matches, its counts and its events.
#include <array>

#include "core/census.h"
#include "core/selector.h"
#include "tape_checks.h"

namespace fuzz {
namespace {

FastPath g_whole_documents("containers are hardly ever checked and walked in one scan");
FastPath g_shared_strings("the strings of events are hardly ever shared");

constexpr size_t kLongestPath = 4;

struct Step {
  enum Kind : uint8_t { All, Name, Index } kind;
  const Value* key;
  size_t index;
};

// A path towards a value that the text has, with wildcards for some of its steps.
std::vector<Step> choose_path(Case& test) {
  std::vector<Step> path;
  for (const Value* value = &test.expected.root; path.size() < kLongestPath && test.choose(5) != 0;) {
    const size_t child = test.choose(value->items.size() + 1);
    const bool is_there = child < value->items.size();
    const bool is_member = is_there && child < value->keys.size() && value->keys[child].kind == '"';
    const Step::Kind kind = test.choose(3) == 0 ? Step::All : is_member ? Step::Name : Step::Index;
    path.push_back({kind, is_member ? &value->keys[child] : nullptr, child});
    if (is_there) value = &value->items[child];
  }
  return path;
}

std::string encode(const std::vector<Step>& path) {
  constexpr auto kNodeWords = static_cast<uint32_t>(Route::Words);
  constexpr uint32_t kStride = kNodeWords + static_cast<uint32_t>(Edge::Words);
  std::vector<uint32_t> words{1};
  std::string names;
  for (const Step& step : path) {
    const auto edge = static_cast<uint32_t>(words.size()) + kNodeWords;
    const auto next = static_cast<uint32_t>(words.size()) + kStride;
    const std::string_view name = step.kind == Step::Name ? step.key->text.substr(1) : "";
    const auto offset = static_cast<uint32_t>(4 * (1 + kStride * path.size() + kNodeWords) + names.size());
    const auto index = static_cast<double>(step.index);
    const auto bits = load<uint64_t>(&index);
    words.insert(words.end(), {static_cast<uint32_t>(Goal::Way), step.kind == Step::All ? next : 0, edge,
                               step.kind == Step::Name ? 1U : 0, edge, step.kind == Step::Index ? 1U : 0, 0});
    words.insert(words.end(), {next, offset, static_cast<uint32_t>(name.size()), static_cast<uint32_t>(bits),
                               static_cast<uint32_t>(bits >> 32)});
    names += name;
  }
  words.insert(words.end(),
               {static_cast<uint32_t>(Goal::Match), 0, 0, 0, 0, 0, static_cast<uint32_t>(Gather::ToDeliver)});
  return std::string(reinterpret_cast<const char*>(words.data()), 4 * words.size()) + names;
}

void add_matches(const Value& value, const std::vector<Step>& path, size_t level, std::string& matches) {
  if (level == path.size()) {
    matches.append(value.text).push_back('\n');
    return;
  }
  const Step& step = path[level];
  for (size_t i = 0; i < value.items.size(); i++) {
    const bool is_named = value.kind == '{' ? step.kind == Step::Name && value.keys[i].string == step.key->string
                                            : step.kind == Step::Index && step.index == i;
    if (is_named || step.kind == Step::All) add_matches(value.items[i], path, level + 1, matches);
  }
}

// Events as text: the brackets, `:` for a key, each string's units and then a quote, and `0` for any other scalar.
void add_events(const Value& value, std::u16string& events) {
  const bool is_container = value.kind == '{' || value.kind == '[';
  events += is_container ? std::u16string(1, value.kind) : value.kind == '"' ? value.string + u'"' : u"0";
  for (size_t i = 0; i < value.items.size(); i++) {
    if (value.kind == '{') events += u':' + value.keys[i].string + u'"';
    add_events(value.items[i], events);
  }
  if (is_container) events += static_cast<char16_t>(value.kind + 2);
}

void add_tape(const TapeChecker& tape, std::u16string& events) {
  bool is_part = false;
  bool has_shared = false;
  for (size_t at = 0; at < tape.size(); at++) {
    const Tag tag = tape.tag(at);
    if (tag == Tag::Custom) {
      if (tape.aux(at) <= static_cast<size_t>(Event::Key)) events += u"{[}]?:"[tape.aux(at)];
      is_part = tape.aux(at) == static_cast<size_t>(Event::Part);
    } else if (tag == Tag::Narrow || tag == Tag::Wide || tag == Tag::Shared) {
      events += tape.string(at);
      if (!is_part) events += u'"';
      is_part = false;
      has_shared |= tag == Tag::Shared;
    } else {
      events += u'0';
    }
  }
  g_shared_strings.note(has_shared);
}

// Gives `read` one piece after another. It moves the bookmark, and returns whether the scalar check may pass the token
// that it has stopped at. Returns whether the text is one document.
template <class Read>
bool read_in_pieces(Case& test, Read read) {
  const std::string_view text = test.text();
  Request request = test.request;
  request.max_depth = static_cast<uint32_t>(request.depth_limit());
  const Exact openers(std::string(request.max_depth, 0));
  Bookmark bookmark{openers.data(), 0, request.max_depth, {}};
  size_t start = 0;
  bool is_passing = false;
  for (size_t end = 0; !bookmark.has_ended();) {
    const Exact piece(text.substr(start, end - start));
    const bool ends = end == text.size();
    request.input = piece.span();
    if (is_passing) {
      const Problem problem = follow_from(request, bookmark, SIZE_MAX, ends).problem;
      is_passing = problem != Problem::None;
      if (is_passing && (problem != Problem::Truncated || ends)) return false;
    } else {
      const bool may_pass = read(request, bookmark, ends);
      is_passing = may_pass && bookmark.progress.resume == 0 && (end != start || ends);
      if (ends && !may_pass && bookmark.progress.resume == 0) return false;
    }
    require(bookmark.progress.resume <= end - start, "the place to resume at");
    start += bookmark.progress.resume;
    if (bookmark.progress.resume == 0 || test.choose(2) == 0)
      end = smaller(text.size(), end + 1 + test.choose(text.size() > 200 || test.choose(8) == 0 ? text.size() + 1 : 9));
  }
  return text.find_first_not_of(" \t\r\n", start) == std::string_view::npos;
}

void check_selector(Case& test, const Kernel& kernel) {
  const std::vector<Step> path = choose_path(test);
  const Exact route(encode(path));
  std::vector<Frame> frames(path.size() + 2);
  Trace trace{frames.data(), frames.size(), 0};
  std::string matches;
  const auto walk = [&](const Request& request, Bookmark& bookmark, Scope scope) {
    Workspace& workspace = test.emptied();
    workspace.spans.clear();
    Selector selector(workspace, RouteTree(route.span()), bookmark, trace, test.choose(2) == 0);
    require(selector.walk(kernel, request, scope) == Status::Ok, "a walk");
    matches += view(workspace.main);
    return selector.halt();
  };
  const bool is_valid = read_in_pieces(test, [&](const Request& request, Bookmark& bookmark, bool ends) {
    return walk(request, bookmark, ends ? Scope::LastPiece : Scope::Piece) == Halt::Other;
  });
  require(is_valid == test.expected.valid, "the verdict of a selection");
  std::string expected;
  if (is_valid) add_matches(test.expected.root, path, 0, expected);
  require(!is_valid || matches == expected, "the matches");

  // The scopes of whole documents must be safe on any text.
  const auto scope = static_cast<Scope>(static_cast<size_t>(Scope::Checked) + test.choose(3));
  Request request = test.request;
  request.max_depth = static_cast<uint32_t>(request.depth_limit());
  const Exact openers(std::string(request.max_depth, 0));
  Bookmark bookmark{openers.data(), 0, request.max_depth, {}};
  trace.levels = 0;
  matches.clear();
  walk(request, bookmark, scope);
  const bool has_taken = bookmark.has_ended();
  require(!is_valid || !has_taken || matches == expected, "the matches of a whole document");
  require(scope == Scope::Checked || !has_taken || test.expected.first_end != 0, "a container that was taken");
  g_whole_documents.note(scope != Scope::Checked && has_taken);
}

// The values of each type, in the order of `CensusRow`.
using TypeCounts = std::array<double, 6>;

void add_types(const Value& value, size_t depth, TypeCounts& counts) {
  constexpr std::string_view kKinds = "nt0\"[{";
  const size_t place = kKinds.find(value.text[0] == 'f' ? 't' : value.text[0]);
  counts[place == std::string_view::npos ? 2 : place]++;
  if (depth == static_cast<size_t>(CensusLimit::Steps)) return;
  for (const Value& item : value.items) add_types(item, depth + 1, counts);
}

void check_census(Case& test, const Kernel& kernel) {
  constexpr size_t kHead = sizeof(double) * static_cast<size_t>(CensusHead::Words);
  constexpr size_t kRow = sizeof(double) * static_cast<size_t>(CensusRow::Words);
  std::string table(kHead + kRow, 0);
  std::string text;
  const bool is_valid = read_in_pieces(test, [&](const Request& request, Bookmark& bookmark, bool ends) {
    Workspace& workspace = test.emptied();
    Census census(kernel, workspace, bookmark);
    require(census.load(Exact(table).span(), Exact(text).span()) == Status::Ok, "the table of the last piece");
    require(census.walk(request, ends ? Scope::LastPiece : Scope::Piece) == Status::Ok, "a census");
    table = view(workspace.main);
    text = view(workspace.narrow);
    return !bookmark.wants_key() && !bookmark.wants_value();
  });
  require(is_valid == test.expected.valid, "the verdict of a census");
  if (!is_valid || table.size() >= kRow * static_cast<size_t>(CensusLimit::Rows)) return;
  TypeCounts counts{};
  for (size_t row = kHead; row < table.size(); row += kRow) {
    const char* const first = &table[row + sizeof(double) * static_cast<size_t>(CensusRow::Nulls)];
    for (size_t type = 0; type < counts.size(); type++) counts[type] += load<double>(first + sizeof(double) * type);
  }
  TypeCounts expected{};
  add_types(test.expected.root, 0, expected);
  require(counts == expected, "the counts of a census");
}

void check_events(Case& test, const Kernel& kernel) {
  const uint32_t parts = test.choose(2) == 0 ? flags_of(Wanted::Parts, Wanted::OpenString) : 0;
  std::u16string events;
  const bool is_valid = read_in_pieces(test, [&](const Request& request, Bookmark& bookmark, bool ends) {
    const EventRules rules{flags_of(Wanted::Keys, Wanted::Values) | parts, UINT32_MAX, 0, ends};
    Workspace& workspace = test.emptied();
    Problem problem = Problem::None;
    require(kernel.events(kernel, workspace, request, rules, bookmark, problem) == Status::Ok, "a tape of events");
    add_tape(TapeChecker(test), events);
    return false;
  });
  require(is_valid == test.expected.valid, "the verdict of the events");
  std::u16string expected;
  if (is_valid) add_events(test.expected.root, expected);
  require(!is_valid || events == expected, "the events");
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::Case test(data, size, fuzz::flags_of(skim::Flag::NonFinite, skim::Flag::TrustUtf8, skim::Flag::ShareText));
  test.on_each_kernel([&](const skim::Kernel& kernel) {
    fuzz::check_selector(test, kernel);
    fuzz::check_census(test, kernel);
    fuzz::check_events(test, kernel);
  });
  return 0;
}
