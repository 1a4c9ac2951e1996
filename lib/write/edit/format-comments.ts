// Formats JSON with comments. Each gap that has comments is cut out and leaves a mark, `indentJson` lays out the rest,
// and the comments are put back at the marks. The strings here have one character for each byte.
import { indentJson, indentStep } from '../../document/indent.js';
import { openInput } from '../../document/open-input.js';
import { type Bytes, host } from '../../engine/host.js';
import { slab } from '../../engine/memory.js';
import type { Input, Options } from '../../input/options.js';
import type { Source } from '../../input/source.js';
import { TextSink } from '../../input/text-sink.js';
import { readOptionsWithoutSchema } from '../../input/without-schema.js';
import { byteString, toUtf8Json } from '../../input/wtf8.js';
import { Allowance, reserve, VALUE_BYTES } from '../../limits/allowance.js';
import { ELEMENTS } from '../../limits/engine.js';
import { LOOK_BYTES } from '../../limits/room.js';
import { minifyRange } from '../../values/minify.js';
import { COMMENT_OR_COMMA, hasBreak } from './gaps.js';
import { putByteString } from './text.js';

/** No JSON text has this character. */
const MARK = '\0';

/** A comment or a comma. */
interface Token {
  readonly text: string;
  /** Whether a line break comes between it and the token before. */
  readonly beginsLine: boolean;
}

/**
 * The minified JSON with a mark for each gap that has a comment or a trailing comma, and the text of those gaps. A gap is
 * a run of what the core's minifying has dropped, together with a comma that touches it.
 */
function cutGaps(source: Source, maxDepth: number, allowance: Allowance): { marked: string; gaps: string[] } {
  const bytes = minifyRange(source, source.flags, maxDepth);
  const minified = byteString(bytes, 0, bytes.length);
  const [blanked, written] = [source, source.written ?? source].map(({ bytes, start, end }) =>
    byteString(bytes, start, end),
  );
  const marked = new TextSink();
  const gaps: string[] = [];
  let copied = 0;
  // `at` goes through the input and `kept` through the minified text, which differ only where a gap begins.
  for (let at = 0, kept = 0; at < blanked.length; at++, kept++) {
    if (blanked[at] === minified[kept]) continue;
    const start = blanked[at - 1] === ',' ? at - 1 : at;
    for (; at < blanked.length && (blanked[at] === ',' || blanked[at] !== minified[kept]); at++) {
      if (blanked[at] === ',') kept++;
    }
    const gap = written.slice(start, at);
    if (gap === blanked.slice(start, at)) continue;
    allowance.count(VALUE_BYTES);
    allowance.grow(ELEMENTS, gaps.length);
    gaps.push(gap);
    marked.add(minified.slice(copied, kept) + MARK);
    copied = kept;
  }
  marked.add(minified.slice(copied));
  return { marked: marked.text(), gaps };
}

/** The tokens of a gap, and an empty one for what follows it. */
function tokensOf(gap: string): Token[] {
  // The tokens are listed several times, and joined.
  let count = 0;
  if (gap.length > LOOK_BYTES / VALUE_BYTES) for (const _ of gap.matchAll(COMMENT_OR_COMMA)) count++;
  reserve(count * VALUE_BYTES + 2 * gap.length);
  let end = 0;
  const tokens = Array.from(gap.matchAll(COMMENT_OR_COMMA), ({ 0: text, index }) => {
    const beginsLine = hasBreak(gap.slice(end, index));
    end = index + text.length;
    return { text, beginsLine };
  });
  return [...tokens, { text: '', beginsLine: hasBreak(gap.slice(end)) }];
}

/** Minifies a gap, and keeps its comments. `next` is the character after the gap, or nothing at the end of the text. */
function minifyGap(gap: string, next: string): string {
  const isLast = next === '}' || next === ']';
  const tokens = tokensOf(gap).filter(({ text }) => text !== '' && !(isLast && text === ','));
  const joined = tokens.map(({ text }) => (text.startsWith('//') ? `${text}\n` : text)).join('');
  return next === '' && joined.endsWith('\n') ? joined.slice(0, -1) : joined;
}

/** What lies around a gap in the indented text. */
interface Surroundings {
  /** The characters before and after it. They are empty at the ends of the text. */
  readonly previous: string;
  readonly next: string;
  /** The line break and indentation for a comment, and for what follows the gap. */
  readonly margin: string;
  readonly nextMargin: string;
}

/** A comment that began a line does so again, and one that ended the line of a token still does. */
function indentGap(gap: string, { previous, next, margin, nextMargin }: Surroundings): string {
  const tokens = tokensOf(gap);
  const comma = tokens.findIndex(({ text }) => text === ',');
  let text = '';
  if (comma >= 0) {
    // A comma does not begin a line, so it moves ahead of the comments that would make it.
    const moves = tokens.slice(0, comma + 1).some(({ beginsLine }) => beginsLine);
    tokens[comma + 1] = { ...tokens[comma + 1], beginsLine: tokens[comma].beginsLine || tokens[comma + 1].beginsLine };
    const ahead = tokens.splice(moves ? comma : 0, moves ? 1 : comma + 1).slice(0, -1);
    text = `${ahead.map((comment) => ` ${comment.text}`).join('')},`;
  }
  const isLast = next === '}' || next === ']';
  // Comments on a line that goes on to the next child are about that child, and move to its new line.
  const leads =
    (previous === '{' || previous === '[' || (comma >= 0 && !isLast)) && !tokens.some(({ beginsLine }) => beginsLine);
  const { beginsLine: nextBeginsLine } = tokens.pop() as Token;
  reserve(tokens.length * margin.length);
  for (const [place, comment] of tokens.entries()) {
    const space = comment.beginsLine || (leads && place === 0) ? margin : ' ';
    text += (previous === '' && place === 0 ? '' : space) + comment.text;
  }
  if (next === '') return text;
  return text + (isLast || nextBeginsLine || tokens.length === 0 ? nextMargin : next === ':' ? '' : ' ');
}

/** Puts the gaps back in the place of their marks. */
function fillGaps(marked: string, gaps: readonly string[], step: string): string {
  const filled = new TextSink();
  let start = 0;
  const nextPart = (): string => {
    const mark = marked.indexOf(MARK, start);
    const part = marked.slice(start, mark < 0 ? marked.length : mark);
    start = mark + 1;
    return part;
  };
  // The line break and indentation of the latest line.
  let line = '\n';
  let after = nextPart();
  for (const gap of gaps) {
    const part = after;
    after = nextPart();
    const lineStart = part.lastIndexOf('\n');
    if (lineStart >= 0) line = part.slice(lineStart, part.length - part.slice(lineStart).trimStart().length);
    const before = part.trim();
    const next = after.trimStart().charAt(0);
    const closing = after.slice(0, after.length - after.trimStart().length);
    const around = {
      previous: before.slice(-1),
      next,
      margin: closing === '' ? line : closing + step,
      nextMargin: closing || line,
    };
    // The gap has its own comma.
    filled.add(around.previous === ',' ? before.slice(0, -1) : before);
    filled.add(step === '' ? minifyGap(gap, next) : indentGap(gap, around));
  }
  filled.add(after.trimStart());
  return filled.text();
}

/**
 * Checks JSON with comments and returns it as UTF-8, laid out as by `JSON.stringify` with this indent, and with no line
 * break at its end. Comments, numbers, escapes and repeated keys stay as they are written. An indent of 0 minifies: it
 * drops trailing commas, and keeps only the line breaks that end `//` comments.
 */
export function formatWithComments(input: Input, indent: number | string, options?: Options): Bytes {
  const step = indentStep(indent);
  const settings = readOptionsWithoutSchema({ ...options, syntax: 'jsonc' });
  const source = openInput(input, settings, slab);
  const { marked, gaps } = cutGaps(source, settings.maxDepth, new Allowance());
  const text = fillGaps(step === '' ? marked : indentJson(marked, { margin: '\n', step, colon: ': ' }), gaps, step);
  const bytes = host.allocatePooled(text.length);
  putByteString(text, bytes, 0);
  return toUtf8Json(bytes);
}
