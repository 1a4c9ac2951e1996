// What the nodes of a schema program are made of. core/program.h has its layout.
#pragma once

#include <cstdint>

namespace skim {

enum class Trait : uint8_t {
  Nullable = 1,
  // A `null` is written as a `Custom` cell of span 1, whose reader gives the replacement.
  ReplacesNull = 2,
  // A number may also stand inside a string.
  Quoted = 4,
  // These two say what an object does with a key that it does not name. A kept member follows the cells of the fields,
  // as a key and a value.
  RefusesOthers = 8,
  KeepsOthers = 16,
  // An object, an array or a record takes a value of any other type whole, as `Op::Unknown` does. An `Op::Tagged`
  // also takes so an object whose tag it does not know.
  OrAny = 32,
};

// The types of JSON, as the bits of a set.
enum class Types : uint8_t {
  Null = 1,
  Boolean = 2,
  Number = 4,
  String = 8,
  Array = 16,
  Object = 32,
  All = 63,
};

// The children of a node are its fields, whether or not they have keys. No code compares two of these by order.
enum class Op : uint8_t {
  String = 0,
  Number = 1,
  Integer = 2,
  BigInt = 3,
  Boolean = 4,
  Unknown = 5,
  Raw = 6,
  // A `Custom` cell, then one cell for each field: the value, or a `Ref` to it.
  Object = 7,
  Array = 8,
  Tuple = 9,
  Record = 10,
  // One of some constants, each of which is a field without a node. A string is the field's key, and a number or a
  // boolean its value, as a double. The field's answer is the `aux` of the `Custom` cell to write.
  Choice = 11,
  // A `Custom` cell, then the milliseconds since 1970 as a double.
  Date = 12,
  // The first child that fits. Each field has the `Types` that its node takes.
  Union = 13,
  // Its first child is an object whose one field is the tag, a `Choice`. The answer is the place of the child to read.
  Tagged = 14,
  // A `Custom` cell, then its child.
  Wrap = 15,
  // Reads its target, which may be any node for a value. At most it has one child, which is then the target.
  Jump = 16,
  // A `Custom` cell, then two doubles: where its items begin and end in its column.
  Float64Array = 17,
  Float32Array = 18,
  // The same three cells give where its rows begin and end. Its column holds a byte for each row, and its child is a
  // `Row`.
  Columns = 19,
  // An object whose fields are all rows or columns.
  Row = 20,
  NumberColumn = 21,
  IntegerColumn = 22,
  BigIntColumn = 23,
  BooleanColumn = 24,
  // Its child goes on the tape, and the number of that cell into its column.
  CellColumn = 25,
};

}  // namespace skim
