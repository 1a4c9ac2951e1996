// What a call into the core is given and what it answers, and the limits of all calls.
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
  // Tests set this, so that every token meets the edge of a page of an index.
  TinyPages = 2048,
  // Repeated short strings may be written as `Tag::Shared`.
  ShareText = 16384,
};

// An output of the workspace. The columns of a schema are numbered from `Columns` up.
enum class Output : uint8_t {
  // An index, its directory, the cells of a tape, or encoded text.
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

// What is asked of a call that decides whether `JSON.parse` gets a document.
enum class Handover : uint8_t {
  // The reader gets a document whose keys are familiar.
  Sample = 1,
  // The engine may misread a key that has an escape.
  FindEscapedKeys = 2,
  // The input is a string, which the reader would first have to encode.
  FromString = 4,
  // The engine may be slow on many strings of digits.
  FewDigitStrings = 8,
  // The runtime can be trusted with a string whose characters lie in memory of the core.
  ExternalText = 16,
};

// On fewer bytes, and on a shorter string, our reader gains too little to make up for the times that it loses. Set by
// the workload `kinds-later`.
enum class LeastForReader : uint16_t {
  Bytes = 512,
  String = 4096,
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
  Survey = 6,
  // Gives the buffers back, which takes too long for the main thread.
  Clear = 7,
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
  // A longer string is checked for `JSON.parse` in pieces of this many units, which stay in the cache.
  StringPiece = 16384,
  // The most JavaScript arguments of a call into WebAssembly.
  Arguments = 24,
};

}  // namespace skim
