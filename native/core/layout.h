// Every constant that C++ and TypeScript share. The build turns these enums into lib/engine/layout.ts.
#pragma once

#include <cstdint>

namespace skim {

// A call that returns a size returns a failure as the negative of one of these.
enum class Status : uint8_t {
  Ok = 0,
  // The fast path says no. `diagnose` finds the position and the reason.
  Rejected = 1,
  OutOfMemory = 2,
  // The output outgrew the caller's buffer and waits in the workspace to be taken.
  Spilled = 3,
};

// What a call into WebAssembly returns. Numbers and the three parts of a fault are then in the slots of the arguments.
enum class Reply : uint8_t {
  Nothing = 0,
  False = 1,
  True = 2,
  Number = 3,
  Fault = 4,
  // The call has had JavaScript make a string.
  Text = 5,
  WrongArguments = 6,
  // There was no room to copy an argument in.
  OutOfMemory = 7,
};

enum class Flag : uint16_t {
  // Check UTF-8, closure, and only what is read.
  Lenient = 1,
  NonFinite = 2,
  // The bytes were made from a JavaScript string, and may hold lone surrogates (WTF-8).
  TrustUtf8 = 4,
  // Integers outside the safe range become bigints.
  BigInts = 8,
  // Keep the text of every number.
  NumberText = 16,
  // Keep enough to tell how each number was written, and every digit of an integer.
  ExactNumbers = 32,
  RejectDuplicates = 64,
  RejectProto = 128,
  RemoveProto = 256,
  // Diagnose the first value and ignore what follows it.
  FirstValue = 512,
  // A batch leaves out a string, number or literal whose line may yet turn out to be prose.
  HoldScalars = 1024,
  // Repeated short strings may be written as `Tag::Shared`.
  ShareText = 16384,
};

// An output of the workspace. The columns of a schema are numbered from `Columns` up.
enum class Output : uint8_t {
  // An index, the cells of a tape, or encoded text.
  Main = 0,
  // Latin-1 text and raw bytes.
  Narrow = 1,
  // UTF-16 text.
  Wide = 2,
  // Where each record of a batch begins and ends, as two 32-bit words.
  Spans = 3,
  Columns = 4,
};

// What else can be copied out of a lane. The numbers are above those of all columns.
enum class Extra : uint32_t {
  Input = 0x20000,
  Report = 0x20002,
};

// What a workspace counts. These paths give the same answers as their fallbacks, so tests ask whether they have run.
enum class Counter : uint8_t {
  // Rows that a template has read, on any thread of a call.
  TemplateRows = 0,
  // Those of them that a thread has read as a share, from a start that was guessed rightly.
  SharedRows = 1,
  // Shares of a validation whose start was guessed rightly.
  SharedScans = 2,
  Count = 3,
};

// What a lane does with a range of its input. Each task first empties the outputs.
enum class Task : uint8_t {
  Validate = 0,
  Index = 1,
  Tape = 2,
  Project = 3,
  // This task and the next put a fault in the report.
  Diagnose = 4,
  // This task checks the syntax only if it has keys to look at. Members to remove are blanked in the lane's input.
  CheckKeys = 5,
  // Gives the buffers back, which takes too long for the main thread.
  Clear = 6,
};

// The doubles that describe what a task has made.
enum class Report : uint8_t {
  Status = 0,
  Problem = 1,
  Expected = 2,
  Offset = 3,
  // These two describe a tape, as in `Header`.
  Depth = 4,
  // These three describe some text: its line feeds, the characters after the last of them, and its UTF-16 units.
  LineFeeds = 6,
  Column = 7,
  Units = 8,
  // These two describe a batch: the number of its records, and the bytes up to the end of the last. The counts of text
  // are for those bytes.
  Records = 9,
  Consumed = 10,
  // This is 1 if the batch stopped only for lack of input: the rest is empty, or may be a record that is cut off.
  Hungry = 11,
  Words = 12,
};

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

enum class Limit : uint32_t {
  Aux = 0xffff,
  BigIntDigits = 10000,
  Depth = 1000000,
  SchemaDepth = 512,
  // Bytes that the writers of text may touch past what they keep.
  Slack = 128,
  // Native threads of one environment.
  Lanes = 64,
  // Threads that one call may use.
  Threads = 32,
  // Bytes of cells that the builder of a tape may reserve past what it keeps: a window's worth.
  CellSlack = 66560,
  // A string, number or literal belongs to prose that follows it on its line within this many bytes.
  ProseBytes = 4096,
  // The state of a selection in one container.
  FrameBytes = 16,
  SharedLengthBits = 6,
  // The most shapes in the table of one thread, and the most bytes of their keys.
  Shapes = 8192,
  ShapeBytes = 524288,
  // The most JavaScript arguments of a call into WebAssembly.
  Arguments = 24,
};

// A schema program is 32-bit words: a header, the nodes, the fields and the key bytes. The header has the numbers of
// nodes, fields and columns, and two words with a hash of all the rest, or with 0.
// A node is its `Op`, its `Trait`s, its first field, its number of fields, its column or target, and two words for what
// stands for `null`: the item of a typed column, or else the number of the reader that gives the replacement.
// A field is its node, its key's offset and length, whether it is optional, and a column's default in two words.
// A key is JSON text with the fewest escapes, without the opening quote and with the closing one.
enum class ProgramWords : uint8_t {
  Header = 5,
  Node = 7,
  Field = 6,
};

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

// The children of a node are its fields, whether or not they have keys.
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
  // One of some constants. Its fields have no nodes. In place of one, each has its answer: the `aux` of the `Custom`
  // cell to write. In place of being optional, it has its `Types` bit. A string is the field's key, and a number or a
  // boolean its default, as a double.
  Choice = 11,
  // A `Custom` cell, then the milliseconds since 1970 as a double.
  Date = 12,
  // The first child that fits. A field's default is the set of `Types` that its node takes.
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

// What lies between the records of a batch.
enum class Format : uint8_t {
  Concatenated = 0,
  Lines = 1,
  // RFC 7464.
  Sequence = 2,
  Comma = 3,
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
  Words = 6,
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
  Words = 6,
};

enum class MarkKind : uint8_t {
  Match = 0,
  // A key that leads on, the first token of a value on the way, and the closer of such a value.
  Key = 1,
  Value = 2,
  Closer = 3,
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

enum class Problem : uint8_t {
  None = 0,
  Empty = 1,
  UnexpectedToken = 2,
  TrailingContent = 3,
  Truncated = 4,
  InvalidUtf8 = 5,
  InvalidString = 6,
  InvalidNumber = 7,
  DuplicateKey = 8,
  ForbiddenKey = 9,
  Depth = 10,
  NumberTooLong = 11,
  OutOfMemory = 12,
};

enum class Expected : uint8_t {
  Value = 0,
  ValueOrBracket = 1,
  Key = 2,
  KeyOrBrace = 3,
  Colon = 4,
  CommaOrBracket = 5,
  CommaOrBrace = 6,
  End = 7,
  Digit = 8,
  NumberEnd = 9,
  Literal = 10,
  Character = 11,
  Escape = 12,
  HexDigit = 13,
};

}  // namespace skim
