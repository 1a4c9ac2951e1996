#include "case.h"

#include <cstdio>
#include <cstdlib>

namespace fuzz {
namespace {

// The reference reader recurses.
constexpr uint32_t kUsualDepth = 300;

Controls read_controls(const uint8_t* data, size_t size) {
  Controls controls{};
  if (size >= sizeof controls) std::memcpy(&controls, data, sizeof controls);
  return controls;
}

// Short inputs run fastest, so the layouts that fill a window are few.
std::string lay_out(const Controls& controls, Span input) {
  const std::string text(view(input).substr(smaller(input.size, sizeof controls)));
  if (controls.layout >> 4 == 15) {
    return std::string(kWindowBytes - controls.shift * smaller<size_t>(text.size(), 4096) / 255, ' ') + text;
  }
  if (controls.layout >> 4 != 14 || controls.shift >= 16) return std::string(controls.shift % 64, ' ') + text;
  std::string repeated = '[' + std::string(controls.shift, ' ') + text;
  while (repeated.size() < kWindowBytes + 128) repeated += ',' + text;
  return repeated + ']';
}

Workspace& new_workspace() {
  alignas(Workspace) static uint8_t memory[sizeof(Workspace)];
  return *new (memory) Workspace;
}

Exact room(const Controls& controls) { return Exact(std::string(size_t{controls.room} * 8, '?')); }

}  // namespace

void fail(const char* what) {
  std::fprintf(stderr, "Wrong on the kernel '%s': %s\n", Case::current_kernel, what);
  std::abort();
}

Exact::Exact(std::string_view bytes) : bytes_(new uint8_t[bytes.size()]), size_(bytes.size()) {
  bytes.copy(reinterpret_cast<char*>(bytes_.get()), size_);
}

Case::Case(const uint8_t* data, size_t size, uint32_t allowed)
    : controls(read_controls(data, size)),
      workspace(new_workspace()),
      input_(lay_out(controls, {data, size})),
      lent_{room(controls), room(controls), room(controls)},
      random_(controls.seed) {
  current_kernel = "none";
  count++;
  // Row templates would otherwise leave such short inputs alone.
  workspace.templates.budget.least_bytes = controls.seed / 16 % 2 == 0 ? 0 : 200;
  const uint32_t depth = controls.layout & 15;
  const uint32_t flags = controls.flags | (controls.seed & 0xFF00U);
  request = {input_.span(), flags & allowed, depth < 12 ? kUsualDepth : depth - 12};
  // The flag is a promise about the bytes.
  if (request.has(Flag::TrustUtf8) && !is_utf8(text(), true)) request.flags &= ~flags_of(Flag::TrustUtf8);
  expected = read(text(), rules());
}

Case::~Case() { workspace.~Workspace(); }

Workspace& Case::emptied() {
  const Exact* buffer = lent_;
  for (Region* region : {&workspace.main, &workspace.narrow, &workspace.wide}) {
    region->borrow(buffer->data(), buffer->span().size);
    buffer++;
  }
  return workspace;
}

size_t Case::choose(size_t limit) {
  random_ += kHashMultiplier;
  return mix(random_, random_ ^ 0xD6E8FEB86659FD93) % limit;
}

FastPath::~FastPath() {
  // A shorter run is the repeat of a finding.
  constexpr size_t kLeastCases = 500;
  constexpr size_t kLeastRuns = 10;
  if (Case::count < kLeastCases) return;
  for (const Kernel* kernel : supported_kernels()) {
    Case::current_kernel = kernel->name;
    require(runs_[kernel->name] >= kLeastRuns, failure_);
  }
}

}  // namespace fuzz
