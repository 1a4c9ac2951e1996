// The layout of a tape.
#pragma once

#include <cstdint>

namespace skim {

// The 32-bit words at the start of a tape buffer. Cells, narrow text and wide text follow, in that order.
// Rooms and sizes count units of 8 bytes.
enum class Header : uint8_t {
  CellRoom = 0,
  NarrowRoom = 1,
  WideRoom = 2,
  CellSize = 3,
  NarrowSize = 4,
  WideSize = 5,
  // The deepest nesting of plain values.
  Depth = 6,
  Words = 8,
};

// The narrow text of a tape ends with the list of its shapes: first their keys, as `KeyEntry` describes them, and then
// rows of 32-bit words. Rows are numbered from the end, and row n is for the shape that the cells call n.
// Row 0 has the number of rows, the generation of the thread's table, and where the text ends and the keys begin.
enum class ShapeList : uint8_t {
  Rows = 0,
  Generation = 1,
  TextSize = 2,
  RowWords = 3,
};

// Each other row has the shape's place in that table, and the offset and the size of its keys.
enum class ShapeRow : uint8_t {
  Place = 0,
  Offset = 1,
  Size = 2,
};

// A cell is 8 bytes: a double, or a NaN whose top 16 bits are a tag, over a 16-bit `aux` and a 32-bit `low`.
// For containers, `low` is the number of cells that they span, their own included.
// For text, `aux` is the length and `low` the offset, in characters. When `aux` is `Limit::Aux`, `low` is the
// offset of the end, where the length stands as 32 bits.
enum class Tag : uint16_t {
  // `low` is the value. `aux` is 1 for a number such as `1.0` under `Flag::ExactNumbers`, and otherwise 0.
  Int = 0x7ff1,
  Narrow = 0x7ff2,
  Wide = 0x7ff3,
  // `low` is a `Constant`.
  Constant = 0x7ff4,
  // `aux` is the length, up to `Limit::Aux`.
  Array = 0x7ff5,
  // An array of `Int` cells and doubles alone.
  Numbers = 0x7ff6,
  // `aux` is the number of a shape in the tape's list, or 0 for no keys. One value follows for each of its keys.
  Shaped = 0x7ff7,
  // An object without a shape. `aux` values follow, then as many keys for them, and then pairs of a key and a value.
  Map = 0x7ff8,
  // A number as narrow text.
  NumberText = 0x7ff9,
  // Narrow text that may come again. `aux` is its number, from 1 up. `low` is its offset, over `SharedLengthBits` bits
  // for its length.
  Shared = 0x7ffa,
  // The next cell is a signed 64-bit integer. `low` is 2.
  Int64 = 0x7ffb,
  // A larger integer, as narrow text.
  BigText = 0x7ffc,
  // JSON bytes, as narrow text.
  Raw = 0x7ffd,
  // The value is `low` cells further on.
  Ref = 0x7ffe,
  // A container that the schema node `aux` reads.
  Custom = 0x7fff,
};

enum class Constant : uint8_t {
  Null = 0,
  False = 1,
  True = 2,
  NaN = 3,
  // An optional field that the input lacks.
  Absent = 4,
};

}  // namespace skim
