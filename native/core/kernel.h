#pragma once

#include "core/cell.h"
#include "core/events.h"
#include "core/workspace.h"

namespace skim {

// How far the blanking of comments has come.
struct BlankingPlace {
  size_t at;
  bool in_string;
};

// Where a piece of a document begins. Only a page of an index may begin inside a token.
struct PieceStart {
  Bookmark bookmark;
  ByteCarries bytes;
  // It is added to the offsets of the piece's tokens.
  uint32_t offset;
};

// The algorithms, compiled for one instruction set. They read no byte outside the input and never write to it.
// They stay within their memory even if another thread changes the input meanwhile.
struct Kernel {
  const char* name;
  bool (*is_utf8)(Span input);
  // False if no key can be `__proto__` or `prototype`, however it is escaped.
  bool (*may_name_prototype)(Span input);
  // False if no string with this value, which must not be empty, lies wholly in the text. The text may begin anywhere.
  bool (*may_have_key)(Span text, Span key);
  // Whether most keys in a sample of the text have come often. It credits them with the whole document.
  bool (*is_familiar)(FamiliarKeys&, Span text, size_t document_size, bool is_string);
  // Goes on with an inspection, through all but the last `ahead` bytes. Unless those are 0, it is through whole blocks
  // of ASCII. Without `minds_keys` it finds nothing about keys.
  void (*inspect)(Span text, size_t ahead, bool minds_keys, Inspection&);
  // No fewer than the strings, apart from keys, whose characters are all digits.
  size_t (*count_digit_strings)(Span input);
  // Turns UTF-16 units into bytes, in place, with 0x7F for each that is not ASCII. There is room for 64 more units.
  void (*keep_ascii)(uint8_t* units, size_t count);
  // These two append UTF-8 as Latin-1 with escapes and as UTF-16, perhaps with line feeds after it. They fail if memory
  // runs out.
  bool (*narrow_text)(Span input, Region&);
  bool (*widen_text)(Span input, Region&);
  Status (*validate)(Workspace&, const Request&);
  // Appends two 32-bit words a token to `main`: its offset and, for a bracket, the distance to its partner.
  Status (*index)(Workspace&, const Request&);
  // Checks what `index` does, and appends to `main` a directory from which any page can be indexed by itself.
  Status (*survey)(Workspace&, const Request&);
  // Fills an empty region with the index of a piece in which not everything need close. An extra entry comes first, and
  // stands for the openers that lie before the piece. core/piece.h and core/directory.h use it.
  Status (*index_piece)(Workspace&, const Request&, const PieceStart&, Region&);
  // Appends the input without its white space to `main`.
  Status (*minify)(Workspace&, const Request&);
  // Appends one value to `main`, `narrow` and `wide`.
  Status (*tape)(Workspace&, const Request&);
  // Appends only the parts of a value that the workspace's schema program names. Input that does not fit the program is
  // rejected.
  Status (*project)(Workspace&, const Request&);
  // Appends one value after another, and their spans, until one is rejected or the input ends. core/records.h uses it.
  Status (*records)(Workspace&, const Request&, Yield, bool commas);
  // Appends the events of a piece to `main`, `narrow` and `wide`, and moves the bookmark past them. The first argument
  // is this kernel.
  Status (*events)(const Kernel&, Workspace&, const Request&, const EventRules&, Bookmark&, Problem&);
  // Decodes the string that the input begins with into `narrow` or `wide`, and returns its cell, or 0.
  Cell (*string)(Workspace&, Span input);
  // Converts the number that the input begins with.
  bool (*number)(Span input, bool non_finite, double& value);
  // Without `with_units` it is faster, and leaves the units at 0.
  TextCount (*count)(Span text, bool with_units);
  // Overwrites the comments and trailing commas of `text`, which is a copy of the input, with spaces. It pauses at the
  // first block or comment that ends at `stop` or later.
  BlankingPlace (*blank_comments)(uint8_t* text, size_t size, bool trusts_utf8, BlankingPlace from, size_t stop);
};

}  // namespace skim
