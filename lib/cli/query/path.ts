// Reads the path and the filter of `query`. One that is malformed is wrong usage, and is found before any input is read.
import { isJsonError } from '../../errors/classes.js';
import { routeToMatches } from '../../ndjson/select/route.js';
import { parseFilter, parsePath } from '../../query/path.js';
import { parsePointer } from '../../query/pointer.js';
import type { Segment } from '../../query/syntax.js';
import { type Flags, UsageError } from '../arguments.js';

export function checked<T>(parse: (text: string) => T, text: string): T {
  try {
    return parse(text);
  } catch (error) {
    throw isJsonError(error) ? new UsageError(`${error.message} (${error.code})`) : error;
  }
}

export function checkPointer(pointer: string): readonly string[] {
  return checked(parsePointer, pointer);
}

/** A step of digits may be a key or an index. */
function pathOfPointer(pointer: string): string {
  const selectors = checkPointer(pointer).map((step) => {
    const name = JSON.stringify(step);
    return /^(0|[1-9]\d{0,14})$/.test(step) ? `[${name},${step}]` : `[${name}]`;
  });
  return `$${selectors.join('')}`;
}

/** Whether an operand that could be a JSON Pointer is meant as the only file, or the first. */
function isFile(operand: string, isAlone: boolean): boolean {
  const { existsSync, statSync } = require('node:fs') as typeof import('node:fs');
  const { isatty } = require('node:tty') as typeof import('node:tty');
  if (existsSync(operand)) return !statSync(operand).isDirectory();
  return /\.((geo|nd)?json[cl5]?|log|txt|gz|zst|br)$/i.test(operand) || (isAlone && isatty(0));
}

/** Returns a JSONPath for either kind of path, and the files. With an option that says what to print, the path is `$` by default. */
export function readPath(operands: readonly string[], flags: Flags): [path: string, files: readonly string[]] {
  const [first, ...rest] = operands;
  const isOptional = flags.where !== undefined || flags.fields !== undefined || flags.count;
  if (first?.startsWith('$')) {
    checked(parsePath, first);
    return [first, rest];
  }
  const isPointer = first === '' || (first?.startsWith('/') && !(isOptional && isFile(first, rest.length === 0)));
  if (isPointer) return [pathOfPointer(first), rest];
  if (isOptional) return ['$', operands];
  const found = first === undefined ? '' : `, but found '${first}'`;
  throw new UsageError(`Expected a JSON Pointer such as /rows/0, or a JSONPath such as '$.rows[*]'${found}`);
}

/** Joins the filters of `--where`, which must all pass. */
export function readWhere({ where }: Flags): string | undefined {
  for (const filter of where ?? []) checked(parseFilter, filter);
  return where?.length === 1 ? where[0] : where?.map((filter) => `(${filter})`).join('&&');
}

const hasFilter = ({ selectors }: Segment): boolean => selectors.some(({ kind }) => kind === 'filter');

export function beginsWithFilter(path: string): boolean {
  return parsePath(path).segments.slice(0, 1).some(hasFilter);
}

/** Whether `select` can follow the path. With a filter, a list of selectors keeps JSONPath's own order, which a stream cannot. */
export function canStream(path: string): boolean {
  const { segments } = parsePath(path);
  if (segments.some(hasFilter) && segments.some(({ selectors }) => selectors.length > 1)) return false;
  try {
    routeToMatches(path);
    return true;
  } catch (error) {
    if (isJsonError(error)) return false;
    throw error;
  }
}
