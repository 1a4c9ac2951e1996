#include "core/directory.h"

namespace skim {
namespace {

struct FarBracket {
  uint32_t bits;
  uint32_t link;

  bool has(Far bit) const { return (bits & static_cast<uint32_t>(bit)) != 0; }
  // Its entry in the index of its page, which begins with a spare one.
  size_t entry() const { return (bits & static_cast<uint32_t>(Far::Place)) + 1; }
};

template <class Bit>
uint32_t bit_if(bool is_set, Bit bit) {
  return is_set ? static_cast<uint32_t>(bit) : 0;
}

uint64_t carry_of(const Page& page, Carry carry) { return (page.carries & static_cast<uint32_t>(carry)) != 0 ? 1 : 0; }

}  // namespace

bool DirectoryWriter::begin(size_t input_size, size_t page_bytes) {
  const size_t pages = input_size / page_bytes + (input_size % page_bytes == 0 ? 0 : 1);
  const size_t size = 4 * (row_ + (pages + 1) * static_cast<size_t>(PageRow::Words));
  levels_.clear();
  if (!out_.reserve(size) || !levels_.reserve((scanner_.max_depth + 1) * sizeof(Level))) return false;
  out_.cursor += size;
  word(static_cast<size_t>(DirectoryHead::PageBytes)) = static_cast<uint32_t>(page_bytes);
  word(static_cast<size_t>(DirectoryHead::Pages)) = static_cast<uint32_t>(pages);
  word(static_cast<size_t>(DirectoryHead::MostTokens)) = 0;
  scanner_.levels = reinterpret_cast<Level*>(levels_.begin);
  scanner_.levels[0] = {};
  begin_row();
  return true;
}

void DirectoryWriter::begin_row() {
  const ScanState& state = scanner_.state;
  in_row(PageRow::FirstToken) = static_cast<uint32_t>(state.token_count);
  in_row(PageRow::Carries) = bit_if(state.bytes.escaped != 0, Carry::Escaped) |
                             bit_if(state.bytes.in_string != 0, Carry::InString) |
                             bit_if(state.bytes.atom >> 63 != 0, Carry::InAtom);
  in_row(PageRow::FirstFar) = static_cast<uint32_t>(out_.size() / 4);
  in_row(PageRow::Holder) = static_cast<uint32_t>(Far::None);
  in_row(PageRow::Commas) = in_row(PageRow::Cost) = 0;
  first_depth_ = scanner_.floor = state.depth;
}

bool DirectoryWriter::end_page() {
  const size_t floor = scanner_.floor;
  const size_t depth = scanner_.state.depth;
  Level* const levels = scanner_.levels;
  const size_t added = (first_depth_ + depth - 2 * floor) * sizeof(FarBracket);
  // The places of words must fit in a word.
  if ((uint64_t{out_.size()} + added) / 4 > UINT32_MAX || !out_.reserve(added)) return false;
  const auto add = [this](FarBracket bracket) {
    store(out_.cursor, bracket);
    out_.cursor += sizeof bracket;
  };
  const uint32_t first = in_row(PageRow::FirstToken);
  for (size_t at = first_depth_; at > floor; at--) {
    const Level& level = levels[at];
    const uint32_t link = word(level.far_word + 1) = level.far_closer - level.far_opener;
    const uint32_t kind = word(level.far_word) & static_cast<uint32_t>(Far::IsBrace);
    add({(level.far_closer - first) | kind | static_cast<uint32_t>(Far::IsCloser), link});
  }
  if (floor != 0 && levels[floor].commas != levels[floor].earlier_commas) {
    in_row(PageRow::Holder) = levels[floor].opener;
    in_row(PageRow::Commas) = levels[floor].earlier_commas;
  }
  levels[floor].earlier_commas = levels[floor].commas;
  for (size_t at = floor + 1; at <= depth; at++) {
    Level& level = levels[at];
    level.far_opener = level.opener;
    level.far_word = static_cast<uint32_t>(out_.size() / 4);
    level.earlier_commas = level.commas;
    add({(level.opener - first) | bit_if(scanner_.open_kinds.begin[at] != 0, Far::IsBrace), 0});
  }
  uint32_t& most_tokens = word(static_cast<size_t>(DirectoryHead::MostTokens));
  most_tokens = larger(most_tokens, static_cast<uint32_t>(scanner_.state.token_count) - first);
  row_ += static_cast<size_t>(PageRow::Words);
  begin_row();
  return true;
}

Status index_page(const Kernel& kernel, Workspace& workspace, const Page& page, Region& out) {
  const size_t count = page.far_brackets.size / sizeof(FarBracket);
  const auto bracket_at = [&page](size_t place) {
    return load<FarBracket>(page.far_brackets.data + place * sizeof(FarBracket));
  };
  // The scan begins inside the containers that the page closes. The directory lists their closers first.
  size_t closers = 0;
  while (closers < count && bracket_at(closers).has(Far::IsCloser)) closers++;
  Region& openers = workspace.stack;
  openers.clear();
  if (!openers.reserve(closers + 1)) return Status::OutOfMemory;
  for (size_t i = 0; i < closers; i++) openers.begin[closers - 1 - i] = bracket_at(i).has(Far::IsBrace) ? '{' : '[';

  // All has been checked before, and an edge of the page may cut a character in two.
  constexpr auto kFlags = static_cast<uint32_t>(Flag::Lenient) | static_cast<uint32_t>(Flag::TrustUtf8);
  const ByteCarries carries{carry_of(page, Carry::Escaped), carry_of(page, Carry::InString),
                            carry_of(page, Carry::InAtom) << 63, 0};
  const Status status = kernel.index_piece(workspace, {page.text, kFlags, UINT32_MAX},
                                           {{openers.begin, closers, closers, {}}, carries, page.offset}, out);
  if (status != Status::Ok) return status;

  const Scanner& scanner = workspace.scanner;
  if (scanner.state.depth != count - closers) return Status::Rejected;
  auto* const entries = reinterpret_cast<IndexEntry*>(out.begin);
  for (size_t i = 0; i < count; i++) {
    const FarBracket bracket = bracket_at(i);
    const size_t entry = bracket.entry();
    if (entry >= out.size() / sizeof(IndexEntry)) return Status::Rejected;
    // The scan has linked each far closer to the spare entry, and left each far opener on its stack.
    const size_t found =
        i < closers ? entries[entry].link : load<uint32_t>(scanner.open_tokens.begin + 4 * (i - closers + 1));
    if (found != entry) return Status::Rejected;
    entries[entry].link = bracket.link;
  }
  return Status::Ok;
}

}  // namespace skim
