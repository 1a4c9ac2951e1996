// Tells the user what is wrong with an input.
import { JSON5 } from '../errors/causes.js';
import { describePlace, type JsonError, JsonSyntaxError } from '../errors/classes.js';
import { createDecoder, detectEncoding } from '../input/decoders.js';
import { type Input, nameOf, type Surroundings } from './input.js';
import { printable, widthOf } from './printable.js';
import { eraseProgress } from './progress.js';

export const enum Exit {
  BadInput = 1,
  CannotRun = 2,
}

/** The worst status so far is the process's. */
export function fail(status: Exit): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}

/** How many characters of the line are shown on each side of a fault. */
const SHOWN_BEFORE = 56;
const SHOWN_AFTER = 20;
/** That many characters take at most this many bytes. As a multiple of 4, it cuts no unit of UTF-16 or UTF-32. */
const REACH = 4 * (SHOWN_BEFORE + 4);

/** The library's advice names its options. This is what a user of the command can do in their place. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/\. (Pass syntax: 'jsonc'|For indented JSON use).*/, ''],
  [/(several documents)\. Read it with ndjson/, '$1. Pass --lines if there is one on each line'],
  [/, which format: 'concatenated' allows/, ''],
  [/\. If it is or holds a large array.*/, ''],
  [
    /(If the input is documents|For records) with commas between them.*/,
    'Documents with commas between them need brackets around them',
  ],
  [/(RFC 7464)\. Read it.*/, "$1. Remove the separators first, as with tr -d '\\036'"],
  [/(legacy code page): name it.*/, '$1. Convert it to UTF-8 first, as with iconv -f windows-1252 -t utf-8'],
  [/\. Check the encoding option.*/, ''],
  [/Pass allowNonFinite(: true)?/, 'Pass --allow-non-finite'],
  [/, or use parseFile in/, ', or use'],
  [/, or use parseFile/, ''],
];

export function complain(...lines: string[]): void {
  eraseProgress();
  // With nowhere to print a message, the exit status is all that is left.
  if (process.stderr.listenerCount('error') === 0) process.stderr.on('error', () => {});
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** The line of a fault, cut to fit a terminal, and a caret under the fault. */
function excerptOf({ head, before, after }: Surroundings): string[] {
  const { name } = detectEncoding(head, undefined);
  const charactersOf = (bytes: Uint8Array, line: (lines: string[]) => string | undefined): string[] => {
    const decoder = createDecoder(name, 'replace');
    const text = (decoder.write(bytes) + decoder.end()).replaceAll('\t', ' ');
    return Array.from(line(text.split(/\r?\n/)) ?? '');
  };
  const left = charactersOf(before, (lines) => lines.at(-1)?.replace(/^\ufeff/, ''));
  const right = charactersOf(after, (lines) => lines[0]);
  const start = printable((left.length > SHOWN_BEFORE ? '...' : '') + left.slice(-SHOWN_BEFORE).join(''));
  const rest = right.slice(0, SHOWN_AFTER).join('') + (right.length > SHOWN_AFTER ? '...' : '');
  return [`  ${start}${rest}`, `  ${' '.repeat(widthOf(start))}^`];
}

/** The command's own form of the message, without the place that it prints before it. */
function reasonOf(error: JsonError, { hasLines, hasComments, isJson5 }: Input): string {
  const message = error.message.replace(describePlace(error), '');
  const reason = ADVICE.reduce((text, [pattern, advice]) => text.replace(pattern, advice), message);
  if (reason.includes('JSON5')) return reason;
  if (isJson5 && error instanceof JsonSyntaxError && error.code !== 'EMPTY' && error.code !== 'TRUNCATED')
    return `${reason}. ${JSON5}`;
  // With --jsonc an input is one document.
  const isFirst = !error.record || error.line === 1 || reason.endsWith('begins on line 1');
  if (hasLines || hasComments || !isFirst) return reason;
  return reason.replace(
    /(no trailing comma|found '\/'.*no comments)(\. The record begins on line \d+)?$/,
    '$1. Pass --jsonc to accept it',
  );
}

function headingOf(error: JsonError, input: Input): string {
  const { line, column, code } = error;
  return `${nameOf(input.path)}${line === undefined ? '' : `:${line}:${column}`}: ${reasonOf(error, input)} (${code})`;
}

export async function reportFault(error: JsonError, input: Input): Promise<void> {
  const { offset } = error;
  const isBinary = error.message.includes('found compressed data');
  const surroundings = offset === undefined || isBinary ? undefined : await input.around(offset, REACH);
  complain(headingOf(error, input), ...(surroundings ? excerptOf(surroundings) : []));
}

/** It takes one line, since there may be millions. */
export function reportSkipped(error: JsonError, input: Input): void {
  complain(headingOf(error, input));
  fail(Exit.BadInput);
}
