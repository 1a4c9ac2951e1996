// Prints what a JSON Pointer or a JSONPath matches in each document.
import { Byte, isOpener } from '../engine/bytes.js';
import { JsonSyntaxError, type JsonValue, minify, ndjson, ondemand, parse } from '../index.js';
import type { Gathered } from '../ndjson/select/matches.js';
import { type Flags, UsageError } from './arguments.js';
import { type Input, LIMITS } from './input.js';
import { matchesOf } from './matches.js';
import { Lines, print } from './output.js';

/** A malformed path is wrong usage, and is found before any input is read. */
function tryPath(follow: (root: JsonValue) => unknown): void {
  try {
    follow(ondemand.parse('null'));
  } catch (error) {
    throw new UsageError(`${(error as Error).message} (${(error as JsonSyntaxError).code})`);
  }
}

export function checkPointer(pointer: string): string {
  tryPath((root) => root.tryAt(pointer));
  return pointer;
}

/** A step of digits may be a key or an index. */
function pathOfPointer(pointer: string): string {
  const steps = pointer.split('/').slice(1);
  const selectors = steps.map((step) => {
    const name = JSON.stringify(step.replaceAll('~1', '/').replaceAll('~0', '~'));
    return /^(0|[1-9]\d{0,14})$/.test(step) ? `[${name},${step}]` : `[${name}]`;
  });
  return `$${selectors.join('')}`;
}

/** Gives a JSONPath for either kind of path, or throws if it is malformed. */
function readPath(given: string | undefined): string {
  if (given === undefined || !/^([$/]|$)/.test(given)) {
    const found = given === undefined ? '' : `, but found '${given}'`;
    throw new UsageError(`Expected a JSON Pointer such as /rows/0, or a JSONPath such as '$.rows[*]'${found}`);
  }
  if (!given.startsWith('$')) return pathOfPointer(checkPointer(given));
  tryPath((root) => root.query(given));
  return given;
}

function canStream(path: string): boolean {
  try {
    Array.from(ndjson.parse('', { select: path }));
    return true;
  } catch (error) {
    if (error instanceof JsonSyntaxError) return false;
    throw error;
  }
}

/** Adds the value that is written in a range of the bytes. */
function addResult(lines: Lines, bytes: Uint8Array, start: number, end: number, isRaw: boolean | undefined): void {
  const first = bytes[start];
  if (isOpener(first)) lines.add(minify(bytes.subarray(start, end), LIMITS));
  else if (first !== Byte.Quote || !isRaw) lines.add(bytes, start, end);
  else if (hasEscape(bytes, start, end)) lines.add(Buffer.from(parse(bytes.subarray(start, end))));
  else lines.add(bytes, start + 1, end - 1);
}

function hasEscape(bytes: Uint8Array, start: number, end: number): boolean {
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
  return minify(array, LIMITS).length === array.length;
}

/** Runs of values that are printed as they are written are added in one piece. */
function addGathered(lines: Lines, gathered: Gathered, isRaw: boolean | undefined): void {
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

async function* batchesOf(input: Input): AsyncGenerator<JsonValue[]> {
  if (input.hasComments) yield [ondemand.parse(await input.whole(), input.options)];
  else yield* ndjson.parseStream(input.chunks(), { ...LIMITS, as: 'ondemand' }).batches();
}

/** How many results may wait to be printed. */
const BATCH = 4096;

async function* selected(input: Input, path: string, { raw }: Flags): AsyncGenerator<Uint8Array> {
  const lines = new Lines();
  for await (const batch of matchesOf(input, { select: path }).batches()) {
    for (const item of batch) {
      if (item instanceof Uint8Array) addResult(lines, item, 0, item.length, raw);
      else addGathered(lines, item, raw);
    }
    yield* lines.take();
  }
}

async function* queried(input: Input, path: string, { raw }: Flags): AsyncGenerator<Uint8Array> {
  const lines = new Lines();
  let count = 0;
  for await (const documents of batchesOf(input)) {
    for (const document of documents) {
      for (const value of document.query(path)) {
        const bytes = value.raw();
        addResult(lines, bytes, 0, bytes.length, raw);
        if (++count % BATCH === 0) yield* lines.take();
      }
    }
    yield* lines.take();
  }
}

/** Checks the path, and returns the function that puts it to one input. */
export function prepareQuery(given: string | undefined, flags: Flags): (input: Input) => Promise<void> {
  const path = readPath(given);
  const isStreamed = canStream(path);
  return (input) => print((isStreamed && !input.hasComments ? selected : queried)(input, path, flags));
}
