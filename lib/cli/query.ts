// Prints what a JSON Pointer or a JSONPath matches in each document.
import { Byte } from '../engine/bytes.js';
import { JsonSyntaxError, type JsonValue, minify, ndjson, ondemand, parse } from '../index.js';
import { type Flags, UsageError } from './arguments.js';
import { type Input, LIMITS } from './input.js';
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

function hasEscape(bytes: Uint8Array): boolean {
  if (bytes.length > 64) return bytes.includes(Byte.Backslash);
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === Byte.Backslash) return true;
  return false;
}

/** `bytes` is a value as it was written. */
function addResult(lines: Lines, bytes: Uint8Array, isRaw: boolean | undefined): void {
  const first = bytes[0];
  if (first === Byte.OpenBrace || first === Byte.OpenBracket) lines.add(minify(bytes, LIMITS));
  else if (first !== Byte.Quote || !isRaw) lines.add(bytes);
  else if (hasEscape(bytes)) lines.add(Buffer.from(parse(bytes)));
  else lines.add(bytes, 1, bytes.length - 1);
}

async function* batchesOf(input: Input): AsyncGenerator<JsonValue[]> {
  if (input.hasComments) yield [ondemand.parse(await input.whole(), input.options)];
  else yield* ndjson.parseStream(input.chunks(), { ...LIMITS, as: 'ondemand' }).batches();
}

/** How many results may wait to be printed. */
const BATCH = 4096;

async function* selected(input: Input, path: string, { raw }: Flags): AsyncGenerator<Uint8Array> {
  const lines = new Lines();
  for await (const batch of ndjson.parseStream(input.chunks(), { ...LIMITS, select: path, as: 'raw' }).batches()) {
    for (const bytes of batch) addResult(lines, bytes, raw);
    yield* lines.take();
  }
}

async function* queried(input: Input, path: string, { raw }: Flags): AsyncGenerator<Uint8Array> {
  const lines = new Lines();
  let count = 0;
  for await (const documents of batchesOf(input)) {
    for (const document of documents) {
      for (const value of document.query(path)) {
        addResult(lines, value.raw(), raw);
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
