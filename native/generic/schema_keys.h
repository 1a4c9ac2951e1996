// Finds the field of a schema that a key names: by its first byte, or else by a hash. Neither depends on the keys'
// order.
#pragma once

#include "core/text.h"
#include "generic/strings.h"

namespace skim {
namespace {

struct FieldMatch {
  // Null if the schema does not name the key.
  SchemaField* field;
  bool is_valid;
};

// For a key that is long or has escapes.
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

}  // namespace
}  // namespace skim
