const { readFileSync } = require('node:fs');

/** On Linux, getrusage's peak starts at the parent's, while VmHWM is this program's own. */
exports.peakMiB = function peakMiB() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS / 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]) / 1024;
};
