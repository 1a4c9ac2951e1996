import { argumentError } from '../errors/classes.js';
import { TextSink } from '../input/text-sink.js';

const TOKENS = /\[\]|\{\}|[[\]{},:"]/g;

function endOfString(text: string, quote: number): number {
  let at = quote + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

/** The white space that is put between tokens. */
export interface Style {
  /** The line break and indentation of the value's own line. */
  readonly margin: string;
  /** One level of indentation. */
  readonly step: string;
  /** What comes between a key and its value. */
  readonly colon: string;
}

/** One level of indentation, from the third argument of `JSON.stringify`. */
export function indentStep(indent: unknown): string {
  if (typeof indent === 'string') return indent.slice(0, 10);
  if (typeof indent !== 'number') throw argumentError('indent', 'a number or a string', indent);
  return ' '.repeat(Math.max(0, Math.min(10, indent)));
}

/**
 * Lays out minified JSON with one child on each line, as `JSON.stringify` does. Only white space is added. `comma` is
 * what comes between a child and the margin of the next.
 */
export function indentJson(text: string, { margin, step, colon }: Style, comma = ','): string {
  const sink = new TextSink();
  let copied = 0;
  let depth = 0;
  const newLine = (): string => margin + step.repeat(depth);
  TOKENS.lastIndex = 0;
  for (let match = TOKENS.exec(text); match !== null; match = TOKENS.exec(text)) {
    const [token] = match;
    if (token === '"') TOKENS.lastIndex = endOfString(text, match.index);
    if (token === '"' || token.length === 2) continue;
    sink.add(text.slice(copied, match.index));
    copied = match.index + 1;
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') {
      depth--;
      sink.add(newLine() + token);
    } else {
      sink.add(token === ':' ? colon : (token === ',' ? comma : token) + newLine());
    }
  }
  sink.add(text.slice(copied));
  return sink.text();
}
