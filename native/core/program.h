#pragma once

#include "core/layout.h"
#include "core/region.h"

namespace skim {

// A schema program is 32-bit words: a header, the nodes, the fields and the key bytes. The header has the numbers of
// nodes, fields and columns, and two words with a hash of all the rest, or with 0.
// program.cpp names the words of a node and of a field.
// A key is JSON text with the fewest escapes, without the opening quote and with the closing one.
enum class ProgramWords : uint8_t {
  Header = 5,
  Node = 8,
  Field = 8,
};

struct SchemaField;

template <class... Ops>
SKIM_INLINE constexpr bool is_one_of(Op op, Ops... ops) {
  return ((((1U << static_cast<uint8_t>(ops)) | ...) >> static_cast<uint8_t>(op)) & 1) != 0;
}

// Whether such a node adds one item to its column for each row.
SKIM_INLINE constexpr bool is_row_column(Op op) {
  return is_one_of(op, Op::NumberColumn, Op::IntegerColumn, Op::BigIntColumn, Op::BooleanColumn, Op::CellColumn);
}

struct SchemaNode {
  static constexpr uint8_t kNoField = 255;
  static constexpr uint8_t kSeveralFields = 254;

  Op op;
  uint8_t traits;
  uint16_t id;
  uint32_t field_count;
  SchemaField* fields;
  Region* column;
  // For objects, rows and choices: the fields by `hash_key`, with open addressing. Null ends a probe.
  SchemaField** slots;
  size_t slot_mask;
  // For each first byte of a key, the place of the one field that it may name.
  const uint8_t* by_first_byte;
  // For each first byte of a key, the fewest bytes from its opening quote to its colon with which it may name a field.
  // The count stops at 255.
  const uint8_t* shortest_key;
  // Counts the objects that this node has read.
  uint64_t visits;
  // The cell, or the item of a typed column, that stands for `null`.
  uint64_t for_null;
  // For an `Op::Jump`.
  SchemaNode* target;
  // The nodes above this one.
  uint16_t depth;
  // Whether there is an `Op::Jump` at or below it, so that it may come to read one value inside another.
  bool has_jump;

  SKIM_INLINE bool has(Trait trait) const { return (traits & static_cast<uint8_t>(trait)) != 0; }
  SKIM_INLINE bool skips_others() const {
    return (traits & (static_cast<uint8_t>(Trait::RefusesOthers) | static_cast<uint8_t>(Trait::KeepsOthers))) == 0;
  }
};

struct SchemaField {
  SchemaNode* node;
  // 32 bytes are readable from the start of the key.
  const uint8_t* key;
  uint32_t key_length;
  bool optional;
  // The types that an option of an `Op::Union` takes, or the type of a constant of an `Op::Choice`.
  Types types;
  // For a constant.
  uint16_t answer;
  // The bytes of a constant that is a number or a boolean, or those that a typed column gets if the field is missing.
  uint64_t value;
  // The parent's `visits` when this field was last seen. It shows a repeated or missing key without any clearing.
  uint64_t seen;
  // The field's position among its parent's fields.
  size_t place;
  // The column of an `Op::NumberColumn`, or null.
  Region* doubles;
};

// Hashes the ends of a key of `length` bytes, of which at least 8 are readable.
SKIM_INLINE size_t hash_key(const uint8_t* key, size_t length) {
  const uint64_t kept = ~uint64_t{0} >> (64 - 8 * smaller<size_t>(length, 8));
  const uint64_t ends = load<uint64_t>(key) + 2 * load<uint64_t>(key + larger<size_t>(length, 8) - 8);
  return mix(ends & kept, kHashMultiplier) >> 24;
}

// A schema, checked and linked for the kernels to run. It keeps state, so each thread needs its own.
class Program {
 public:
  Program() = default;
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  // Takes a copy of the words that `ProgramWords` describes, unless it has them already, and empties the columns.
  // Words that are not a well-formed program are rejected.
  [[nodiscard]] Status load(Span words);

  void trim_columns();

  SKIM_INLINE bool is_loaded() const { return linked_; }
  // Changes whenever the nodes do.
  SKIM_INLINE uint64_t version() const { return version_; }
  SKIM_INLINE Span words() const { return {words_.begin, words_.size()}; }
  SKIM_INLINE SchemaNode& root() const { return *reinterpret_cast<SchemaNode*>(nodes_.begin); }
  SKIM_INLINE size_t column_count() const { return column_count_; }
  SKIM_INLINE Region& column(size_t index) const { return columns_[index]; }

 private:
  Status link();
  Status link_tables(size_t node_count);

  bool linked_ = false;
  uint64_t version_ = 0;
  Region words_;
  Region nodes_;
  Region fields_;
  Region slots_;
  Region* columns_ = nullptr;
  size_t column_count_ = 0;
};

}  // namespace skim
