// What is needed to read input in pieces: batches of records, paused checks and events.
#pragma once

#include <cstdint>

namespace skim {

// What parts the records of a batch, beside white space. In place of one of these, a control character is the marker
// that comes before each record, as in RFC 7464. lib/ndjson/formats.ts has the formats.
enum class Separation : uint16_t {
  None = 0,
  Lines = 256,
  Commas = 257,
};

// What is made of each record of a batch, apart from its span.
enum class Yield : uint8_t {
  Nothing = 0,
  Tape = 1,
  // With `Op::Columns` at the root, each record is a row, and the tape ends with the three cells for all of them.
  Program = 2,
};

// The part of a token at which a check has paused.
enum class Inside : uint8_t {
  Nothing = 0,
  String = 1,
  Key = 2,
  Integer = 3,
  Fraction = 4,
  Exponent = 5,
};

// The 32-bit words at the start of the state of a paused check. A byte for each open container follows.
enum class Pause : uint8_t {
  Next = 0,
  Inside = 1,
  Depth = 2,
  Resume = 3,
  // These three are the members of the `Fault`.
  Problem = 4,
  Expected = 5,
  Offset = 6,
  // For a selection: how many of the open containers are on the way to a match.
  Levels = 7,
  Words = 8,
};

// What a tape of events holds beside the brackets.
enum class Wanted : uint8_t {
  Keys = 1,
  Values = 2,
  // String values, whatever their size. A string that has been opened goes on in parts.
  Parts = 4,
  // A string value that does not end in the piece is opened.
  OpenString = 8,
  // Nothing, up to the end of one value.
  Skip = 16,
};

// A tape of events is flat. A scalar is its own cell, and anything else is a `Tag::Custom` cell with one of these as
// its `aux`. That spans one cell, whatever its `low`.
enum class Event : uint8_t {
  StartObject = 0,
  StartArray = 1,
  EndObject = 2,
  EndArray = 3,
  // A scalar that has not been decoded.
  Unread = 4,
  // A string follows each of these three. The `low` of a key is its offset in the piece.
  Key = 5,
  Part = 6,
  LastPart = 7,
};

}  // namespace skim
