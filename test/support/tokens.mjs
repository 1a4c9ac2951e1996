// Walks valid JSON text with a regular expression, for the oracles that need the order of keys or the place of a value.
import { pointerStep } from './oracle.mjs';

const TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\],:]|[^\s{}[\],:"]+/gs;

/** The text of each token, with its offset in UTF-16 units. */
export const tokensOf = (text) => Array.from(text.matchAll(TOKEN), (match) => ({ text: match[0], start: match.index }));

/** Every value of a document in the order in which they end, as `{ steps, start, end }`. Repeated keys count each time. */
export function valuesOf(text) {
  const found = [];
  const open = [];
  const tokens = tokensOf(text);
  for (const [at, token] of tokens.entries()) {
    const end = token.start + token.text.length;
    const parent = open.at(-1);
    if (token.text === ',' && typeof parent.key === 'number') parent.key++;
    if (token.text === ',' || token.text === ':') continue;
    if (tokens[at + 1]?.text === ':') parent.key = JSON.parse(token.text);
    else if (token.text === '[' || token.text === '{')
      open.push({ start: token.start, key: token.text === '[' ? 0 : '' });
    else {
      const { start } = token.text === ']' || token.text === '}' ? open.pop() : token;
      found.push({ steps: open.map(({ key }) => key), start, end });
    }
  }
  return found;
}

/** In a path, the step that goes to every child. */
export const ALL = Symbol('all');

export const pathText = (steps) => `$${steps.map((step) => `[${step === ALL ? '*' : JSON.stringify(step)}]`).join('')}`;

/** What paths, given as lists of steps, match in one document. */
export function matchesOf(text, paths) {
  const leadsTo = (steps) => (path) =>
    path.length === steps.length && path.every((step, at) => step === ALL || step === steps[at]);
  return valuesOf(text)
    .filter(({ steps }) => paths.some(leadsTo(steps)))
    .map(({ steps, start, end }) => ({
      start,
      text: text.slice(start, end),
      pointer: steps.map((step) => pointerStep(String(step))).join(''),
      key: steps.at(-1),
    }));
}
