// Prints values as they are written, without their white space.
import { Byte, isOpener } from '../../engine/bytes.js';
import { minify, parse } from '../../index.js';
import type { Gathered } from '../../ndjson/batch/picks.js';
import { AGAIN } from '../input.js';
import type { Lines } from '../output.js';

/** Adds the value that is written in a range of the bytes. */
export function addResult(
  lines: Lines,
  bytes: Uint8Array,
  start: number,
  end: number,
  isRaw: boolean | undefined,
): void {
  const first = bytes[start];
  if (isOpener(first)) lines.add(minify(bytes.subarray(start, end), AGAIN));
  else if (first !== Byte.Quote || !isRaw) lines.add(bytes, start, end);
  else if (hasEscape(bytes, start, end)) lines.add(unescaped(bytes.subarray(start, end)));
  else lines.add(bytes, start + 1, end - 1);
}

/** The characters of a JSON string, as UTF-8. */
export const unescaped = (string: Uint8Array): Buffer => Buffer.from(parse(string));

export function hasEscape(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === Byte.Backslash) return true;
  return false;
}

/** More than this many matches are short, since they came in one batch, and are worth checking together. */
const FEW_MATCHES = 16;

/** Whether no match has white space in it. They are minified together, as the elements of an array. */
function areMinified({ bytes, offsets }: Gathered): boolean {
  const array = Buffer.concat([Buffer.of(Byte.OpenBracket), bytes.subarray(offsets[0])]);
  for (let match = 1; match < offsets.length; match++) array[offsets[match] - offsets[0]] = Byte.Comma;
  array[array.length - 1] = Byte.CloseBracket;
  return minify(array, AGAIN).length === array.length;
}

/** Runs of values that are printed as they are written are added in one piece. */
export function addGathered(lines: Lines, gathered: Gathered, isRaw: boolean | undefined): void {
  const { bytes, offsets } = gathered;
  const count = offsets.length - 1;
  const mayHaveSpace = !(count > FEW_MATCHES && isOpener(bytes[offsets[0]]) && areMinified(gathered));
  let run = offsets[0];
  for (let match = 0; match < count; match++) {
    const start = offsets[match];
    if (!(mayHaveSpace && isOpener(bytes[start])) && !(isRaw && bytes[start] === Byte.Quote)) continue;
    if (run < start) lines.add(bytes, run, start - 1);
    run = offsets[match + 1];
    addResult(lines, bytes, start, run - 1, isRaw);
  }
  if (run < offsets[count]) lines.add(bytes, run, offsets[count] - 1);
}
