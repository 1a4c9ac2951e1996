// Finds the field of a schema that a key names: by its first byte, or else by a hash. Neither depends on the keys'
// order.
#pragma once

#include "core/text.h"
#include "generic/cursor.h"
#include "generic/strings.h"

namespace skim {
namespace {

struct FieldMatch {
  // Null if the schema does not name the key.
  SchemaField* field;
  bool is_valid;
};

// Finds the field for a key that is long or has escapes, by comparing it with each field's key.
[[gnu::noinline]] FieldMatch find_unusual_field(const Source& source, Workspace& workspace, const SchemaNode& node,
                                                const uint8_t* quote) {
  const size_t narrow_size = workspace.narrow.size();
  const size_t wide_size = workspace.wide.size();
  if (decode_narrow(source, workspace, quote + 1).cell == 0) return {nullptr, false};
  workspace.narrow.cursor = workspace.narrow.begin + narrow_size;
  workspace.wide.cursor = workspace.wide.begin + wide_size;
  for (SchemaField* field = node.fields; field != node.fields + node.field_count; field++) {
    if (same_string({quote + 1, source.end()}, {field->key, field->key + field->key_length})) return {field, true};
  }
  return {nullptr, true};
}

SKIM_INLINE FieldMatch find_field(const Source& source, Workspace& workspace, const SchemaNode& node,
                                  const uint8_t* quote) {
  const uint8_t* const view = source.at(quote) + 1;
  const uint8_t candidate = node.by_first_byte[view[0]];
  if (candidate == SchemaNode::kNoField) return {nullptr, true};
  const Chunk chunk(view);
  if (likely(candidate != SchemaNode::kSeveralFields)) {
    SchemaField* const field = node.fields + candidate;
    if (lowest_bit(~chunk.equals(Chunk(field->key))) >= field->key_length) return {field, true};
  }
  const size_t last =
      lowest_bit(uint64_t{1} << 31 | chunk.where([](Narrow v) SKIM_LAMBDA { return equal(v, '"') | equal(v, '\\'); }));
  if (unlikely(view[last] != '"')) return find_unusual_field(source, workspace, node, quote);
  if (candidate != SchemaNode::kSeveralFields) return {nullptr, true};
  for (size_t slot = hash_key(view, last + 1);; slot++) {
    SchemaField* const field = node.slots[slot & node.slot_mask];
    if (field == nullptr || likely(lowest_bit(~chunk.equals(Chunk(field->key))) > last)) return {field, true};
  }
}

// Counts the tokens after an opener, up to and including its closer. Returns 0 if the closer is not among the next 64.
SKIM_INLINE size_t short_container(const uint8_t* after_opener) {
  const Block kinds(after_opener);
  const uint64_t opener = kinds.is_folded('{');
  size_t closed = 0;
  for (uint64_t closer = kinds.is_folded('}'); closer != 0; closer &= closer - 1) {
    if (count_bits(opener & (closer ^ (closer - 1))) == closed++) return lowest_bit(closer) + 1;
  }
  return 0;
}

// Skips the members whose keys cannot name a field, going by their first byte and their length alone. `at` is the token
// after a member, and so is the result, which stays in the window. Members that are not read tend to come in runs, as
// in the benchmark that reads a column of the log file.
SKIM_INLINE ptrdiff_t pass_unnamed(const Feed& feed, const SchemaNode& node, ptrdiff_t at) {
  Scanner& scanner = feed.workspace.scanner;
  const uint8_t* const first_bytes = feed.source.begin() + 1;
  const uint8_t* const shortest_key = node.shortest_key;
  for (const ptrdiff_t last = feed.end - 4; at <= last;) {
    const auto kinds = load<uint32_t>(scanner.kinds() + at);
    if ((kinds & 0xFFFFFF) != (',' | pair_of('"', ':') << 8)) break;
    const uint32_t key = scanner.starts()[at + 1];
    if (scanner.starts()[at + 2] - key >= shortest_key[first_bytes[key]]) break;
    // Of the bytes that begin a value, only brackets come this high without their bit 5.
    if ((kinds >> 24 & 0xDF) < '[') {
      at += 4;
      continue;
    }
    const size_t tokens = is_opener(static_cast<uint8_t>(kinds >> 24)) ? short_container(scanner.kinds() + at + 4) : 0;
    if (tokens == 0 || at + static_cast<ptrdiff_t>(tokens) > last) break;
    at += 4 + static_cast<ptrdiff_t>(tokens);
  }
  return at;
}

}  // namespace
}  // namespace skim
