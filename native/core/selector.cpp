#include "core/selector.h"

#include "core/text.h"

namespace skim {
namespace {

constexpr size_t kEdgeBytes = 4 * static_cast<size_t>(Edge::Words);

uint32_t edge_word(const uint8_t* edge, Edge name) { return load<uint32_t>(edge + 4 * static_cast<size_t>(name)); }

// Both begin after their opening quotes, and the name ends with its closing one. Up to the first backslash in either,
// equal strings have equal bytes.
SKIM_INLINE bool is_named(Span key, Span name) {
  const size_t size = smaller(key.size, name.size);
  for (size_t i = 0; i < size; i++) {
    if (unlikely(key.data[i] == '\\' || name.data[i] == '\\')) {
      return same_string({key.data + i, key.data + key.size}, {name.data + i, name.data + name.size});
    }
    if (key.data[i] != name.data[i]) return false;
  }
  return size == name.size;
}

}  // namespace

SKIM_INLINE Span RouteTree::edges(uint32_t node, Route list, Route count) const {
  const uint64_t start = uint64_t{4} * field(node, list);
  const uint64_t size = uint64_t{kEdgeBytes} * field(node, count);
  return start + size <= bytes_.size ? Span{bytes_.data + start, static_cast<size_t>(size)} : Span{bytes_.data, 0};
}

SKIM_INLINE uint32_t RouteTree::member(uint32_t node, Span key) const {
  const Span list = edges(node, Route::Names, Route::NameCount);
  for (const uint8_t* edge = list.data; edge != list.data + list.size; edge += kEdgeBytes) {
    const uint32_t offset = edge_word(edge, Edge::NameOffset);
    const uint32_t size = edge_word(edge, Edge::NameSize);
    if (uint64_t{offset} + size <= bytes_.size && is_named({key.data + 1, key.size - 1}, {bytes_.data + offset, size}))
      return edge_word(edge, Edge::Node);
  }
  return wildcard(node);
}

SKIM_INLINE uint32_t RouteTree::element(uint32_t node, double index) const {
  const Span list = edges(node, Route::Indexes, Route::IndexCount);
  for (const uint8_t* edge = list.data; edge != list.data + list.size; edge += kEdgeBytes) {
    if (load<double>(edge + 4 * static_cast<size_t>(Edge::Index)) == index) return edge_word(edge, Edge::Node);
  }
  return wildcard(node);
}

SKIM_INLINE void Selector::mark(MarkKind kind, uint32_t start, uint32_t end, uint32_t node) {
  struct Words {
    uint32_t kind, level, start, end;
    double index;
    uint64_t node;
  };
  static_assert(sizeof(Words) == 4 * static_cast<size_t>(Mark::Words));
  const bool has_index = trace_.levels != 0 && !bookmark_.is_in_object();
  is_exhausted_ |= !workspace_.spans.push(Words{static_cast<uint32_t>(kind), static_cast<uint32_t>(trace_.levels),
                                                start, end, has_index ? frame().index : -1, node});
}

SKIM_INLINE void Selector::copy(Region& output, size_t token, uint32_t end, uint8_t separator) {
  const size_t size = end - tokens_.start(token);
  is_exhausted_ |= !output.reserve(size + 1);
  if (is_exhausted_) return;
  std::memcpy(output.cursor, tokens_.text(token), size);
  output.cursor[size] = separator;
  output.cursor += size + 1;
}

SKIM_INLINE uint32_t Selector::node_of_value() const {
  if (!is_on_way()) return 0;
  if (trace_.levels == 0) return tree_.root();
  return bookmark_.is_in_object() ? frame().child : tree_.element(frame().node, frame().index);
}

SKIM_INLINE size_t Selector::value(size_t token, uint32_t node) {
  if (node == 0) return pass_value(tokens_, bookmark_, token);
  const Goal goal = tree_.goal(node);
  if (tree_.is_needed_whole(node)) {
    const size_t after = tokens_.after_value(token);
    if (after == 0) return token;
    const uint32_t end = tokens_.end(after - 1);
    const Gather gather = tree_.gather(node);
    if (gather != Gather::Nothing) copy(workspace_.main, token, end, '\n');
    if (gather == Gather::ToTest) mark(MarkKind::Tested, tokens_.start(token), end, node);
    if (goal == Goal::Match) {
      mark(MarkKind::Match, tokens_.start(token), end, node);
      bookmark_.pass_value();
      return after;
    }
  }
  const uint8_t kind = tokens_.kind(token);
  if (marks_way_) mark(MarkKind::Value, tokens_.start(token), tokens_.end(token));
  if (!is_opener(kind)) return pass_value(tokens_, bookmark_, token);
  if (trace_.levels + 1 == trace_.room || !bookmark_.open(kind)) return token;
  trace_.frames[++trace_.levels] = {0, node, 0};
  if (goal == Goal::Elements) halt_ = Halt::Elements;
  return token + 1;
}

SKIM_INLINE size_t Selector::close(size_t token) {
  if (is_on_way() && trace_.levels != 0) {
    // From here on the index is the length of the array.
    if (bookmark_.progress.next == Expected::CommaOrBracket) frame().index++;
    if (marks_way_) mark(MarkKind::Closer, tokens_.start(token), tokens_.start(token) + 1);
    trace_.levels--;
  }
  bookmark_.close();
  return token + 1;
}

// At a key in an object on the way. Most members are of no interest, and each of those takes one round of this loop.
SKIM_INLINE size_t Selector::members(size_t token) {
  const Tokens tokens = tokens_;
  const RouteTree tree = tree_;
  const uint32_t node = frame().node;
  uint32_t child = 0;
  for (;;) {
    child = tree.member(node, {tokens.text(token), tokens.start(token + 1) - tokens.start(token)});
    const size_t after = child != 0 || token + 2 >= tokens.count() ? 0 : tokens.after_value(token + 2);
    if (after == 0 || after + 1 >= tokens.count() || tokens.kind(after) != ',') break;
    token = after + 1;
  }
  frame().child = child;
  if (marks_way_ && child != 0) {
    mark(MarkKind::Key, tokens.start(token), tokens.end(token));
    copy(workspace_.narrow, token, tokens.end(token), ',');
  }
  bookmark_.pass_key();
  if (token + 1 == tokens.count()) return token + 1;
  bookmark_.pass_colon();
  return token + 2;
}

SKIM_INLINE size_t Selector::step(size_t token) {
  const uint8_t kind = tokens_.kind(token);
  if (is_closer(kind)) return close(token);
  if (kind == ',') {
    if (is_on_way()) frame().index++;
    bookmark_.pass_comma();
  } else if (bookmark_.wants_value()) {
    return value(token, node_of_value());
  } else if (kind == ':') {
    bookmark_.pass_colon();
  } else if (is_on_way()) {
    return members(token);
  } else {
    bookmark_.pass_key();
  }
  return token + 1;
}

Halt Selector::look_ahead() {
  if (is_on_way() && bookmark_.wants_key()) {
    // The caller may pass a key that is too long to be any of the names.
    frame().child = tree_.wildcard(frame().node);
    return Halt::Key;
  }
  const uint32_t node = bookmark_.wants_value() ? node_of_value() : 0;
  return node == 0 ? Halt::Other : tree_.is_needed_whole(node) ? Halt::Match : Halt::Way;
}

Status Selector::walk(const Kernel& kernel, const Request& request, Scope scope) {
  const Status status = list_tokens(kernel, workspace_, request, bookmark_, scope, tokens_);
  if (status != Status::Ok) return status;
  const size_t stop = walk_documents(tokens_, bookmark_, request.input, scope, [this](size_t token) SKIM_LAMBDA {
    return halt_ == Halt::Other ? step(token) : token;
  });
  if (halt_ == Halt::Elements) bookmark_.progress.resume = tokens_.end(stop - 1);
  if (halt_ == Halt::Other) halt_ = look_ahead();
  return is_exhausted_ ? Status::OutOfMemory : Status::Ok;
}

}  // namespace skim
