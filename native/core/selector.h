// Finds the values that a set of paths leads to, in a document that comes in pieces.
#pragma once

#include "core/piece.h"

namespace skim {

// The paths as a tree, which `Route` describes. Any bytes are safe: what lies outside them reads as 0.
class RouteTree {
 public:
  explicit RouteTree(Span bytes) : bytes_(bytes) {}

  uint32_t root() const { return word(0); }
  Goal goal(uint32_t node) const { return static_cast<Goal>(field(node, Route::Goal)); }
  Gather gather(uint32_t node) const { return static_cast<Gather>(field(node, Route::Gather)); }
  bool is_needed_whole(uint32_t node) const { return goal(node) == Goal::Match || gather(node) == Gather::ToTest; }
  uint32_t wildcard(uint32_t node) const { return field(node, Route::Wildcard); }

  // These two return the node of a child, or 0 if no path goes there. `key` runs from its opening quote to at least
  // its closing one.
  uint32_t member(uint32_t node, Span key) const;
  uint32_t element(uint32_t node, double index) const;

 private:
  uint32_t word(uint64_t at) const { return at < bytes_.size / 4 ? load<uint32_t>(bytes_.data + 4 * at) : 0; }
  uint32_t field(uint64_t node, Route name) const { return word(node + static_cast<uint64_t>(name)); }
  Span edges(uint32_t node, Route list, Route count) const;

  Span bytes_;
};

// Where the walk is in a container on the way. The first frame is for the place outside all containers.
struct Frame {
  // The number of the element that comes next or has just passed.
  double index;
  uint32_t node;
  // In an object, the node that the last key leads to.
  uint32_t child;
};

// What lasts from one piece to the next, beside the bookmark. `levels` counts the open containers that are on the way.
struct Trace {
  Frame* frames;
  size_t room;
  size_t levels;
};

// Walks the tokens of one piece, and appends to three outputs of the workspace: a `Mark` for each match and each tested
// value to `spans`, and the text that `Gather` asks for, with a line feed after each value, to `main`. With `marks_way`
// there are also marks for the way to the matches, and the keys of those go to `narrow`, each followed by a comma.
class Selector {
 public:
  Selector(Workspace& workspace, const RouteTree& tree, Bookmark& bookmark, Trace& trace, bool marks_way)
      : workspace_(workspace), tree_(tree), bookmark_(bookmark), trace_(trace), marks_way_(marks_way) {}

  // Moves the bookmark to the end of the tokens or of the documents in the scope, or to the start of a value that is
  // needed whole and does not end in the piece.
  [[nodiscard]] Status walk(const Kernel& kernel, const Request& request, Scope scope);

  // What the bookmark stands before.
  Halt halt() const { return halt_; }

 private:
  bool is_on_way() const { return bookmark_.depth == trace_.levels; }
  Frame& frame() const { return trace_.frames[trace_.levels]; }
  uint32_t node_of_value() const;

  // Each of these takes the token to read, and returns the next one. It returns the same one to stop the walk.
  size_t step(size_t token);
  size_t members(size_t token);
  size_t value(size_t token, uint32_t node);
  size_t close(size_t token);

  void mark(MarkKind kind, uint32_t start, uint32_t end, uint32_t node = 0);
  void copy(Region& output, size_t token, uint32_t end, uint8_t separator);
  Halt look_ahead();

  Workspace& workspace_;
  const RouteTree tree_;
  Bookmark& bookmark_;
  Trace& trace_;
  const bool marks_way_;
  Tokens tokens_;
  Halt halt_ = Halt::Other;
  bool is_exhausted_ = false;
};

}  // namespace skim
