import { argumentError, tooLargeForEngine } from '../errors/classes.js';

const TOKENS = /\[\]|\{\}|[[\]{},:"]/g;
/** Joined this many at a time. A string that grew token by token would take 32 bytes of heap for each. */
const PIECES = 4096;

function endOfString(text: string, quote: number): number {
  let at = quote + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

/** Lays out minified JSON as `JSON.stringify` does with the same third argument. Only white space is added. */
export function indentJson(text: string, indent: unknown): string {
  if (typeof indent !== 'number' && typeof indent !== 'string')
    throw argumentError('indent', 'a number or a string', indent);
  const step = typeof indent === 'string' ? indent.slice(0, 10) : ' '.repeat(Math.max(0, Math.min(10, indent)));
  if (step === '') return text;
  let done = '';
  let pieces: string[] = [];
  let copied = 0;
  let depth = 0;
  const newLine = (): string => `\n${step.repeat(depth)}`;
  TOKENS.lastIndex = 0;
  try {
    for (let match = TOKENS.exec(text); match !== null; match = TOKENS.exec(text)) {
      const [token] = match;
      if (token === '"') TOKENS.lastIndex = endOfString(text, match.index);
      if (token === '"' || token.length === 2) continue;
      pieces.push(text.slice(copied, match.index));
      copied = match.index + 1;
      if (token === '[' || token === '{') depth++;
      if (token === ']' || token === '}') {
        depth--;
        pieces.push(newLine(), token);
      } else {
        pieces.push(token, token === ':' ? ' ' : newLine());
      }
      if (pieces.length > PIECES) {
        done += pieces.join('');
        pieces = [];
      }
    }
    return done + pieces.join('') + text.slice(copied);
  } catch {
    throw tooLargeForEngine('a string');
  }
}
