// The layouts of the paths that a selection follows, and of what it finds.
#pragma once

#include <cstdint>

namespace skim {

// The paths of a selection are a tree of 32-bit words. A node is named by the place of its first word, and the first
// word of all names the root. These are the words of a node.
enum class Route : uint8_t {
  Goal = 0,
  // The node of every child that has no edge, or 0.
  Wildcard = 1,
  // The place and the length of the list of edges for members, and of that for elements.
  Names = 2,
  NameCount = 3,
  Indexes = 4,
  IndexCount = 5,
  Gather = 6,
  Words = 7,
};

enum class Edge : uint8_t {
  Node = 0,
  // The name of a member is JSON text without its opening quote. Its offset counts bytes.
  NameOffset = 1,
  NameSize = 2,
  // The index of an element is a double.
  Index = 3,
  Words = 5,
};

// What a selection does with the value that a node stands for.
enum class Goal : uint8_t {
  // It goes into the value, which is on the way to a match.
  Way = 0,
  Match = 1,
  // It halts after the opening bracket, so that the caller can read the elements as a sequence of records.
  Elements = 2,
};

// Why a selection copies the text of the value that a node stands for. It gathers the values that are scanned next, so
// on a route with filters those are the tested values, and not the matches.
enum class Gather : uint8_t {
  Nothing = 0,
  ToDeliver = 1,
  ToTest = 2,
};

// What a selection is given to walk.
enum class Scope : uint8_t {
  // A piece of one document, and the same when no more of it follows.
  Piece = 0,
  LastPiece = 1,
  // Whole documents that have been checked, perhaps with commas between them.
  Checked = 2,
  // Any text. The walk takes the whole objects and arrays that it begins with, and with `Lines` only those that have a
  // line to themselves. It takes nothing if the text has a fault.
  Containers = 3,
  Lines = 4,
};

// What a selection has halted before.
enum class Halt : uint8_t {
  // A token that has no bearing on the selection, or the end of the document.
  Other = 0,
  // A key of an object on the way.
  Key = 1,
  // A value on the way.
  Way = 2,
  // A match or a tested value.
  Match = 3,
  Elements = 4,
};

// The 32-bit words with which a selection notes a token or a match.
enum class Mark : uint8_t {
  Kind = 0,
  // The number of containers around it. A closer lies in its own.
  Level = 1,
  Start = 2,
  End = 3,
  // A double: in an array the number of the element, or at its closer its length. Elsewhere it is -1.
  Index = 4,
  // For a match or a tested value, its node.
  Node = 6,
  Words = 8,
};

enum class MarkKind : uint8_t {
  Match = 0,
  // A key that leads on, the first token of a value on the way, and the closer of such a value.
  Key = 1,
  Value = 2,
  Closer = 3,
  // A value that a filter tests. Its mark comes before those of the matches that it is or holds.
  Tested = 4,
};

}  // namespace skim
