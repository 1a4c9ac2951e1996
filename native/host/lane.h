// Lanes do the scans of asynchronous calls and of streams. The addon gives each a thread.
#pragma once

#include "core/records.h"
#include "host/outputs.h"

namespace skim::host {

// The lines of an open file that begin from `start` up to `end`.
struct FilePart {
  int descriptor;
  // The file's inode as JavaScript saw it. A match shows that the descriptor is the operating system's own, which not
  // every runtime promises.
  double inode;
  uint64_t start;
  uint64_t end;
  // Whether a line is known to begin at `start`.
  bool aligned;
  // Whether the lines are scanned in one go, so that their text stays in `Lane::input`, where the spans refer to it.
  bool keeps_text;
};

struct Lane;

struct Job {
  Status (*work)(Lane&, const Job&);
  // The text that it names lies in `Lane::input`.
  Request request;
  RecordRules rules{};
  FilePart part{};
};

// An input and a workspace that JavaScript cannot reach, for one job at a time.
struct Lane {
  Lane(const Kernel& chosen, uint64_t seed) : kernel(chosen) { workspace.seed = seed; }

  // Leaves the job's outputs, and its report, in the workspace.
  void perform(const Job& job) {
    workspace.trim_outputs();
    std::memset(workspace.report, 0, sizeof workspace.report);
    finish_report(workspace, job.work(*this, job));
  }

  const Kernel& kernel;
  Region input;
  Workspace workspace;
};

}  // namespace skim::host
