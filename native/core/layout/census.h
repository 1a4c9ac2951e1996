// The table in which a census counts the values at each path.
#pragma once

#include <cstdint>

namespace skim {

// A table is doubles: these words, and then the rows. Keys and examples lie in a text of their own.
enum class CensusHead : uint8_t {
  // The row of the innermost open container whose contents are counted.
  Container = 0,
  // The row of that container's latest child, or 0.
  Child = 1,
  Words = 2,
};

// A row stands for one path, and comes after the row of its parent. Row 0 is an array of all the documents.
enum class CensusRow : uint8_t {
  Parent = 0,
  // A `CensusStep`.
  Step = 1,
  // A key is JSON text without its opening quote.
  KeyStart = 2,
  KeySize = 3,
  // The beginning of the first scalar that is neither `null` nor an empty string, as it is written.
  ExampleStart = 4,
  ExampleSize = 5,
  // This is 1 if the contents of the containers at this path are not counted.
  IsOpaque = 6,
  // How many of the parent's objects have had the member, and the number of the last of them, from 1.
  Holders = 7,
  LastHolder = 8,
  Nulls = 9,
  Booleans = 10,
  Numbers = 11,
  Strings = 12,
  Arrays = 13,
  Objects = 14,
  // The numbers that are not written as integers.
  Fractions = 15,
  Least = 16,
  Most = 17,
  // In code points, and in elements.
  LongestString = 18,
  LongestArray = 19,
  // The elements so far of the latest array.
  Elements = 20,
  // For the other members, this is 1 once they include a key that is not too long to have a row.
  TakesAll = 21,
  Words = 22,
};

// How a path goes on from its parent.
enum class CensusStep : uint8_t {
  Member = 0,
  // Any member that has no row of its own. Once this child `TakesAll`, its parent gets no more for single members.
  OtherMembers = 1,
  Element = 2,
};

enum class CensusLimit : uint16_t {
  // Past either of these two, a key is taken for data, and counts among the other members.
  Members = 1024,
  KeyBytes = 256,
  // So does every new key in a table of this many rows.
  RowsForKeys = 24576,
  // A container is opaque if its contents would need a row past this many, or a longer path than this.
  Rows = 32768,
  Steps = 24,
  ExampleBytes = 96,
};

}  // namespace skim
