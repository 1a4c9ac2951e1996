// Counts the values at each path of some documents, which come in pieces. It keeps nothing from one piece to the next:
// each walk is given the table that the last one has left, which `CensusRow` describes.
#pragma once

#include "core/piece.h"

namespace skim {

// The table and its text are outputs of the workspace: `main` and `narrow`.
class Census {
 public:
  Census(const Kernel& kernel, Workspace& workspace, Bookmark& bookmark)
      : kernel_(kernel), workspace_(workspace), bookmark_(bookmark) {}

  // Takes copies of a table and its text. They are `Rejected` unless all that a row refers to is there.
  [[nodiscard]] Status load(Span table, Span text);

  // Counts what the piece has, and moves the bookmark to the end of its tokens or of the documents in the scope.
  [[nodiscard]] Status walk(const Request& request, Scope scope);

 private:
  static constexpr size_t kHashes = 2048;

  struct Row {
    double words[static_cast<size_t>(CensusRow::Words)];
    SKIM_INLINE double& operator[](CensusRow word) { return words[static_cast<size_t>(word)]; }
  };

  // What is worked out from the rows to find them quickly. Row 0 is nobody's child, so it stands for none.
  struct Links {
    uint32_t parent;
    // The containers that are open around the values at this path, counting row 0.
    uint32_t depth;
    uint32_t key_start;
    uint32_t key_size;
    uint32_t same_hash;
    uint32_t members;
    uint32_t other_members;
    uint32_t element;
    // The members that came last time: first in this object, and after this member.
    uint32_t first;
    uint32_t next;
  };

  double& head(CensusHead word) const;
  Row& row(uint32_t number) const;
  Links& links(uint32_t number) const { return reinterpret_cast<Links*>(workspace_.keys.begin)[number]; }
  uint32_t count() const { return static_cast<uint32_t>(workspace_.keys.size() / sizeof(Links)); }
  Span key_of(uint32_t number) const;
  uint32_t& bucket(uint32_t parent, Span key);
  bool is_counted() const { return bookmark_.depth == links(container_).depth; }

  bool link(uint32_t parent, CensusStep step, uint32_t key_start, uint32_t key_size);
  // These three return the row of a child of the container, or 0 if there is no room for it.
  uint32_t add(CensusStep step, Span key);
  uint32_t find_member(Span key);
  uint32_t member(Span key);

  // Each of these takes the token to read, and returns the next one. It returns the same one to stop the walk.
  size_t step(size_t token);
  size_t key(size_t token);
  size_t value(size_t token);

  void enter(uint32_t child);
  void leave();
  SKIM_INLINE Span text_of(size_t token) const {
    return {tokens_.text(token), tokens_.end(token) - tokens_.start(token)};
  }
  void count_scalar(Row& tally, Span text);
  void count_number(Row& tally, Span text) const;

  const Kernel& kernel_;
  Workspace& workspace_;
  Bookmark& bookmark_;
  Tokens tokens_;
  const uint8_t* end_ = nullptr;
  uint32_t container_ = 0;
  uint32_t child_ = 0;
  bool is_exhausted_ = false;
  uint32_t by_hash_[kHashes] = {};
};

}  // namespace skim
