// Row templates. A row is an element of a long array, or a record of a stream. Programs write rows that differ only in
// their values, so the text between two values is learnt once, and from then on is compared and not tokenised.
//
// A template is a graph. A place is where a value stands in a row. An edge is the constant text from the end of one
// value to the start of the next, and the hole that this next value fills:
//
//   {"id":7,"tags":["a","b"],"at":null}
//
//   row ---- {"id": number ----> id ---- ,"tags":[ string ----> tags[] ---- ],"at": literal ----> at ---- }\n ----> row
//                                                                |   ^
//                                                                +---+ , string
//
// A place fixes the containers that are open and the schema's fields that have been met. So every walk of the graph is
// valid JSON that fits the schema, and optional fields, other types and longer arrays are just more edges.
// Speculation on the layout of rows is published as Mison (Li and others, 2017) and FAD.js (Bonetta and Brantner,
// 2017).
#pragma once

#include "core/program.h"

namespace skim {

// What a step does once its text has matched.
enum class RowOp : uint8_t {
  Nothing,
  // The next eight check a value that the schema does not name. Those that take `null` too do so without a branch,
  // because nulls come and go unpredictably. At any other kind of value they count as a mismatch.
  Literal,
  String,
  StringOrNull,
  // These two are the quickest for digits alone. At another number they turn into the next two.
  Whole,
  WholeOrNull,
  Decimal,
  DecimalOrNull,
  // This one is the quickest for a number with an exponent.
  Number,
  // The next five write a value that `node` names. Those for whole numbers are the quickest for a few digits, and at
  // another number may turn into `NumberColumn` or `Atom`, which takes any number or literal.
  WholeColumn,
  NumberColumn,
  Text,
  WholeCell,
  Atom,
  // These two begin and end the cells of `node`, an object or an array.
  Open,
  Close,
  // Stands in for the optional `field`.
  Absent,
  // Puts the number of the next cell into the column of `node`.
  Mark,
  // The next row begins here, and this one ended `detail` bytes ago.
  EndRow,
  // No edge from `place` has matched.
  Learn,
};

// How a value on the tape is tied to its container.
enum class RowLink : uint8_t {
  None,
  // It is the object's field number `detail`.
  Field,
  Element,
};

struct RowPlace;

// An edge is a chain of steps: one for each 32 bytes of its text, and then one for each further thing to do. Nothing is
// written before all of the text has matched.
struct RowStep {
  static constexpr size_t kWidth = 32;
  // The most bytes of constant text in an edge.
  static constexpr size_t kLongestEdge = 255;

  // A byte matches if it is from `least` to `least + range`. So one test covers constant text, the first byte of the
  // hole, and the bytes after that, which may be anything.
  uint8_t least[kWidth];
  uint8_t range[kWidth];
  RowStep* next;
  // After a mismatch, the edge to try next. It begins `back` bytes before this step.
  RowStep* other;
  union {
    const SchemaNode* node;
    const SchemaField* field;
    RowPlace* place;
  };
  uint16_t back;
  // The bytes of constant text.
  uint8_t length;
  RowOp op;
  RowLink link;
  uint8_t detail;
  // The containers of the row that are open around the value.
  uint8_t depth;
  // The cycles that the step is expected to save, or to lose if negative. See `RowBudget`.
  int8_t worth;
};

// What makes a place differ from all others.
struct RowPath {
  // The place of the container, or null for the row itself.
  RowPlace* parent;
  // Null if the schema does not name the value.
  const SchemaNode* node;
  // In an object, a bit for each of the schema's fields so far. In a tuple, the number of elements so far.
  uint64_t seen;
  // A hash of the key, or one of the values below. Two keys with one hash only share their edges, which does no harm.
  uint64_t key;

  static constexpr uint64_t kElement = 0;
  // An object whose keys are data has holes for them. These are the places after such a key, and after its value.
  static constexpr uint64_t kAfterAnyKey = 1;
  static constexpr uint64_t kUnderAnyKey = 2;
};

struct RowPlace {
  RowPath path;
  // The edges that leave from the end of the value or, for the row itself, from its start.
  RowStep* first;
  RowPlace* same_hash;
  uint16_t edges;
  uint16_t children;
  RowLink link;
  uint8_t field;
  uint8_t depth;
};

// The rows that a template is for.
struct RowKind {
  const SchemaNode* node;
  // How deeply a row may nest, counting itself.
  size_t depth_room;
  // Whether a comma stands between two rows.
  bool commas;
};

// Templates run only while they pay. The credit is a rough count of the cycles that they have saved. When it runs out
// the scanner takes over, and its work slowly earns another try, so irregular input loses only a small fixed share.
// The benchmarks `rows` and `coordinates-shuffled` set these figures.
struct RowBudget {
  static constexpr int64_t kMost = 1 << 19;
  static constexpr int64_t kToStart = 1 << 16;
  static constexpr int64_t kScannedBytesPerCycle = 128;
  static constexpr int64_t kEdgeCost = 500;
  static constexpr int64_t kMismatchCost = 5;

  int64_t credit = kMost;
  // An array is left to the scanner for this many bytes, and so is an input that has no more left. Tests lower it.
  size_t least_bytes = 4096;

  SKIM_INLINE void add(int64_t cycles) { credit = smaller(credit + cycles, kMost); }
};

// The templates of one thread. They outlast a call, so that each batch of a stream need not learn them again.
class RowTemplates {
 public:
  static constexpr size_t kDeepest = 32;

  // Returns the place at which such a row begins, or null if templates do not know the schema or memory has run out.
  // Templates are forgotten here if they were made for another program, or have filled their memory.
  RowPlace* start(const Program& program, const RowKind& kind);

  // Checks the text up to the next hole, and turns the `Learn` step that it has reached into an edge for it. Returns
  // the step to go on with, or null if the text is not JSON, does not plainly fit the schema, or is more than a
  // template can describe.
  RowStep* learn(RowStep& unmatched, const RowKind& kind, Span text);

  // Finds or adds a place. Returns null if there is no room.
  RowPlace* place(const RowPath& path);
  // Adds steps that match any text, do nothing and lead nowhere. Returns the first, or null if there is no room.
  RowStep* add_steps(size_t count);

  RowBudget budget;

 private:
  static constexpr size_t kSteps = 2048;
  static constexpr size_t kPlaces = 512;
  static constexpr size_t kHashes = 256;

  struct Store {
    RowStep steps[kSteps];
    RowPlace places[kPlaces];
    RowPlace* by_hash[kHashes];
  };

  Region memory_;
  Store* store_ = nullptr;
  size_t step_count_ = 0;
  size_t place_count_ = 0;
  uint64_t program_version_ = 0;
  bool is_full_ = false;
};

}  // namespace skim
