// Seeded JSON with comments, and jsonc-parser as its oracle.
import jsonc from 'jsonc-parser';
import { times } from './random.mjs';

const PIECES = ['a', ' note ', '"', '\\', '\\"', '//', '/*', '*', ',', ']', '}', '{"a":', 'é', '日本', '🚀', '\t'];
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},:]|[^\s"[\]{},:]+/gs;

/** One comment of either kind, with the line break that it may need. */
export function randomComment(random) {
  const text = times(random.below(random.chance(0.05) ? 90 : 5), () => random.pick(PIECES)).join('');
  if (random.chance(0.5)) return `//${text}${random.pick(['\n', '\n', '\r\n', '\r'])}`;
  return `/*${(text + random.pick(['', '', '\n * more\n '])).replace(/\*(?=\/)/g, '* ')}*/`;
}

/** Valid JSON text with comments between its tokens, and trailing commas. */
export function withComments(random, text, probability = 0.2) {
  const comments = () => (random.chance(probability) ? randomComment(random) + comments() : '');
  let previous = '[';
  const commented = text.replace(TOKEN, (token) => {
    const takesComma = /^[\]}]/.test(token) && !/^[[{]/.test(previous) && random.chance(0.3);
    previous = token;
    return (takesComma ? `${comments()},` : '') + comments() + token + comments();
  });
  return random.chance(probability) ? `${commented}// no line break` : commented;
}

/** The comments of a text, in order. */
export function commentsOf(text) {
  const comments = [];
  const onComment = (offset, length) => void comments.push(text.slice(offset, offset + length));
  jsonc.visit(text, { onComment }, { allowTrailingComma: true });
  return comments;
}

/** The minified JSON that jsonc-parser finds in a text, or undefined if it finds an error. */
export function plainJson(text) {
  const errors = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  const write = ({ type, children, offset, length }) => {
    if (type === 'property') return children.map(write).join(':');
    if (type === 'object') return `{${children.map(write)}}`;
    return type === 'array' ? `[${children.map(write)}]` : text.slice(offset, offset + length);
  };
  return errors.length === 0 ? write(root) : undefined;
}
