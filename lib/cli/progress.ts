// Shows how far a long read has come, on one line of a terminal.
import { printable } from './printable.js';

/** Work that takes less than this shows nothing. */
const QUIET_MS = 1000;
const REDRAW_MS = 200;
/** The line must not wrap, or it could not be erased. */
const LONGEST_NAME = 24;
const ERASE_LINE = '\r\x1b[K';

const state = { dueAt: Date.now() + QUIET_MS, isShown: false };

export function showProgress(name: string, bytes: number, totalBytes: number | undefined): void {
  if (Date.now() < state.dueAt || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
  state.dueAt = Date.now() + REDRAW_MS;
  state.isShown = true;
  const share = totalBytes === undefined ? '' : `, ${Math.floor((100 * bytes) / totalBytes)}%`;
  const shortName = Array.from(printable(name)).slice(-LONGEST_NAME).join('');
  process.stderr.write(`${ERASE_LINE}${shortName}: ${Math.floor(bytes / 1e6)} MB${share}`);
}

/** Call it before anything else is written to the terminal. */
export function eraseProgress(): void {
  if (state.isShown) process.stderr.write(ERASE_LINE);
  state.isShown = false;
}
