#include "core/census.h"

#include "core/text.h"

namespace skim {
namespace {

constexpr size_t kHeadBytes = sizeof(double) * static_cast<size_t>(CensusHead::Words);

constexpr size_t limit(CensusLimit which) { return static_cast<size_t>(which); }

// NaN is not below anything.
bool is_below(double word, size_t end) { return word >= 0 && word < static_cast<double>(end); }

UnitReader units_of(Span key) { return {key.data, key.data + key.size}; }

// The text begins with the opening quote.
size_t count_code_points(Span text) {
  UnitReader units(text.data + 1, text.data + text.size);
  size_t count = 0;
  for (int32_t unit = units.next(), last = 0; unit >= 0; last = unit, unit = units.next()) {
    count += (last & 0xFC00) == 0xD800 && (unit & 0xFC00) == 0xDC00 ? 0 : 1;
  }
  return count;
}

// Returns whether a number is written as an integer, and gives its magnitude, which is exact below 2^53.
SKIM_INLINE bool read_integer(Span text, uint64_t& magnitude) {
  for (size_t i = *text.data == '-' ? 1 : 0; i < text.size; i++) {
    if (!is_digit(text.data[i])) return false;
    magnitude = 10 * magnitude + (text.data[i] & 15U);
  }
  return true;
}

SKIM_INLINE bool are_same(Span a, Span b) {
  const auto have_same = [&]<class Word>(Word) SKIM_LAMBDA {
    const size_t last = a.size - sizeof(Word);
    return load<Word>(a.data) == load<Word>(b.data) && load<Word>(a.data + last) == load<Word>(b.data + last);
  };
  if (a.size != b.size) return false;
  if (a.size < 4 || a.size > 16) return std::memcmp(a.data, b.data, a.size) == 0;
  return a.size > 8 ? have_same(uint64_t{}) : have_same(uint32_t{});
}

}  // namespace

SKIM_INLINE double& Census::head(CensusHead word) const {
  return reinterpret_cast<double*>(workspace_.main.begin)[static_cast<size_t>(word)];
}

SKIM_INLINE Census::Row& Census::row(uint32_t number) const {
  return reinterpret_cast<Row*>(workspace_.main.begin + kHeadBytes)[number];
}

SKIM_INLINE Span Census::key_of(uint32_t number) const {
  return {workspace_.narrow.begin + links(number).key_start, links(number).key_size};
}

uint32_t& Census::bucket(uint32_t parent, Span key) {
  return by_hash_[hash_string(units_of(key), workspace_.seed + parent) % kHashes];
}

// Makes the links of the next row.
bool Census::link(uint32_t parent, CensusStep step, uint32_t key_start, uint32_t key_size) {
  const uint32_t number = count();
  if (!workspace_.keys.push(Links{parent, links(parent).depth + 1, key_start, key_size, 0, 0, 0, 0, 0, 0}))
    return false;
  if (step == CensusStep::Member) {
    uint32_t& latest = bucket(parent, key_of(number));
    links(number).same_hash = latest;
    latest = number;
    links(parent).members++;
  } else {
    (step == CensusStep::Element ? links(parent).element : links(parent).other_members) = number;
  }
  return true;
}

Status Census::load(Span table, Span text) {
  const size_t rows = (larger(table.size, kHeadBytes) - kHeadBytes) / sizeof(Row);
  if (rows == 0 || rows > limit(CensusLimit::Rows) || table.size != kHeadBytes + rows * sizeof(Row) ||
      text.size > INT32_MAX) {
    return Status::Rejected;
  }
  workspace_.keys.clear();
  if (!workspace_.main.append(table) || !workspace_.narrow.reserve(1) || !workspace_.narrow.append(text) ||
      !workspace_.keys.push(Links{})) {
    return Status::OutOfMemory;
  }
  for (uint32_t number = 1; number < rows; number++) {
    using enum CensusRow;
    Row& given = row(number);
    const bool is_sound = is_below(given[Parent], number) && is_below(given[Step], 3) && given[KeyStart] >= 0 &&
                          given[KeySize] >= 0 && is_below(given[KeyStart] + given[KeySize], text.size + 1);
    if (!is_sound) return Status::Rejected;
    const auto whole = [&given](CensusRow word) { return static_cast<uint32_t>(given[word]); };
    if (!link(whole(Parent), static_cast<CensusStep>(whole(Step)), whole(KeyStart), whole(KeySize))) {
      return Status::OutOfMemory;
    }
  }
  if (!is_below(head(CensusHead::Container), rows) || !is_below(head(CensusHead::Child), rows)) return Status::Rejected;
  // A document that had a fault has left its containers open.
  container_ = bookmark_.depth == 0 ? 0 : static_cast<uint32_t>(head(CensusHead::Container));
  child_ = static_cast<uint32_t>(head(CensusHead::Child));
  return Status::Ok;
}

uint32_t Census::add(CensusStep step, Span key) {
  using enum CensusRow;
  const uint32_t number = count();
  if (number == limit(CensusLimit::Rows) || is_exhausted_) return 0;
  const auto key_start = static_cast<uint32_t>(workspace_.narrow.size());
  Row added{};
  added[Parent] = container_;
  added[Step] = static_cast<double>(step);
  added[KeyStart] = key_start;
  added[KeySize] = static_cast<double>(key.size);
  added[IsOpaque] = links(container_).depth >= limit(CensusLimit::Steps) ? 1 : 0;
  added[Least] = __builtin_inf();
  added[Most] = -__builtin_inf();
  is_exhausted_ = !workspace_.narrow.append(key) || !workspace_.main.push(added) ||
                  !link(container_, step, key_start, static_cast<uint32_t>(key.size));
  return is_exhausted_ ? 0 : number;
}

uint32_t Census::find_member(Span key) {
  for (uint32_t number = bucket(container_, key); number != 0; number = links(number).same_hash) {
    if (links(number).parent == container_ && same_string(units_of(key_of(number)), units_of(key))) return number;
  }
  const Links& object = links(container_);
  uint32_t others = object.other_members;
  const bool is_long = key.size > limit(CensusLimit::KeyBytes);
  const bool is_full = object.members >= limit(CensusLimit::Members) || count() >= limit(CensusLimit::RowsForKeys) ||
                       (others != 0 && row(others)[CensusRow::TakesAll] != 0);
  if (!is_long && !is_full) return add(CensusStep::Member, key);
  if (others == 0) others = add(CensusStep::OtherMembers, {key.data, 0});
  if (others != 0 && !is_long) row(others)[CensusRow::TakesAll] = 1;
  return others;
}

// Keys nearly always come in the order that they had last time.
SKIM_INLINE uint32_t Census::member(Span key) {
  const auto guess = [this]() SKIM_LAMBDA -> uint32_t& {
    return child_ == 0 ? links(container_).first : links(child_).next;
  };
  if (likely(are_same(key_of(guess()), key))) return guess();
  const uint32_t found = find_member(key);
  return guess() = found;
}

// Goes to a child of the container. If that has got no row, the container's contents can no longer be counted.
SKIM_INLINE void Census::enter(uint32_t child) {
  child_ = child;
  if (likely(child != 0)) return;
  row(container_)[CensusRow::IsOpaque] = 1;
  leave();
}

SKIM_INLINE void Census::leave() {
  child_ = container_;
  container_ = links(container_).parent;
}

SKIM_INLINE void Census::count_number(Row& tally, Span text) const {
  using enum CensusRow;
  tally[Numbers]++;
  uint64_t magnitude = 0;
  const bool is_integer = read_integer(text, magnitude);
  if (!is_integer) tally[Fractions]++;
  auto value = static_cast<double>(static_cast<int64_t>(magnitude));
  if (*text.data == '-') value = -value;
  const bool is_exact = is_integer && text.size < 16;
  if (!is_exact && !kernel_.number({text.data, static_cast<size_t>(end_ - text.data)}, true, value)) return;
  tally[Least] = smaller(value, tally[Least]);
  tally[Most] = larger(tally[Most], value);
}

SKIM_INLINE void Census::count_scalar(Row& tally, Span text) {
  using enum CensusRow;
  const uint8_t kind = text.size == 0 ? 'n' : *text.data;
  if (kind == 'n') {
    tally[Nulls]++;
    return;
  }
  if (kind == '"') {
    tally[Strings]++;
    if (text.size <= 2) return;
    // A string has no more code points than it has bytes, or than the characters that it is written with.
    const auto is_longest = [&tally](size_t length)
                                SKIM_LAMBDA { return static_cast<double>(length) > tally[LongestString]; };
    if (is_longest(text.size - 2) && is_longest(kernel_.count(text, false).column - 2)) {
      tally[LongestString] = larger(tally[LongestString], static_cast<double>(count_code_points(text)));
    }
  } else if (kind == 't' || kind == 'f') {
    tally[Booleans]++;
  } else {
    count_number(tally, text);
  }
  if (likely(tally[ExampleSize] != 0)) return;
  const size_t size = smaller(text.size, limit(CensusLimit::ExampleBytes));
  tally[ExampleStart] = static_cast<double>(workspace_.narrow.size());
  tally[ExampleSize] = static_cast<double>(size);
  is_exhausted_ |= !workspace_.narrow.append({text.data, size});
}

SKIM_INLINE size_t Census::value(size_t token) {
  using enum CensusRow;
  if (is_counted() && !bookmark_.is_in_object()) {
    Row& array = row(container_);
    array[Elements]++;
    array[LongestArray] = larger(array[LongestArray], array[Elements]);
    const uint32_t element = links(container_).element;
    enter(likely(element != 0) ? element : add(CensusStep::Element, {tokens_.text(token), 0}));
  }
  if (!is_counted() || child_ == 0) return pass_value(tokens_, bookmark_, token);
  Row& tally = row(child_);
  const uint8_t kind = tokens_.kind(token);
  if (!is_opener(kind)) {
    count_scalar(tally, text_of(token));
    bookmark_.pass_value();
    return token + 1;
  }
  tally[kind == '{' ? Objects : Arrays]++;
  if (tally[IsOpaque] != 0) return pass_value(tokens_, bookmark_, token);
  if (!bookmark_.open(kind)) return token;
  tally[Elements] = 0;
  container_ = child_;
  child_ = 0;
  return token + 1;
}

SKIM_INLINE size_t Census::key(size_t token) {
  using enum CensusRow;
  bookmark_.pass_key();
  const Span text = text_of(token);
  if (!is_counted() || text.size == 0) return token + 1;
  const uint32_t found = member({text.data + 1, text.size - 1});
  if (found != 0) {
    // A key that is repeated counts once.
    const double object = row(container_)[Objects];
    row(found)[Holders] += row(found)[LastHolder] == object ? 0 : 1;
    row(found)[LastHolder] = object;
  }
  enter(found);
  if (unlikely(token + 2 >= tokens_.count())) return token + 1;
  // The value follows at once, because choosing a step for each token costs as much as counting does.
  bookmark_.pass_colon();
  return value(token + 2);
}

SKIM_INLINE size_t Census::step(size_t token) {
  if (tokens_.kind(token) == ',') {
    bookmark_.pass_comma();
    if (unlikely(++token == tokens_.count())) return token;
  }
  const uint8_t kind = tokens_.kind(token);
  if (kind == ':') {
    bookmark_.pass_colon();
  } else if (is_closer(kind)) {
    if (is_counted()) leave();
    bookmark_.close();
  } else {
    return bookmark_.wants_value() ? value(token) : key(token);
  }
  return token + 1;
}

Status Census::walk(const Request& request, Scope scope) {
  const Status status = list_tokens(kernel_, workspace_, request, bookmark_, scope, tokens_);
  if (status != Status::Ok) return status;
  end_ = request.end();
  walk_documents(tokens_, bookmark_, request.input, scope, [this](size_t token) SKIM_LAMBDA { return step(token); });
  head(CensusHead::Container) = container_;
  head(CensusHead::Child) = child_;
  return is_exhausted_ ? Status::OutOfMemory : Status::Ok;
}

}  // namespace skim
