// The formatter for JSON with comments. It is not exported, so it is bundled from its source.
import jsonc from 'jsonc-parser';
import { ondemand } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, withInput } from '../support/assert.mjs';
import { bundleOf } from '../support/bundle.mjs';
import { ENCODERS } from '../support/bytes.mjs';
import { plainJson, withComments } from '../support/comments.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';

const { formatWithComments } = await bundleOf('write/edit/format-comments');
const format = (text, indent) => formatWithComments(Buffer.from(text), indent).toString();

test.each([
  [
    '// top\r\n{"a":1.0,// one\r\n\r\n// two\r\n"a":"\\u0041 é",}// end\r\n',
    '// top\n{\n  "a": 1.0, // one\n  // two\n  "a": "\\u0041 é",\n} // end',
  ],
  ['[/* a */1,/* b */2/* c */]', '[\n  /* a */ 1,\n  /* b */ 2 /* c */\n]'],
  ['[1/* a */,2 // b\n,3]', '[\n  1 /* a */,\n  2, // b\n  3\n]'],
  ['{"a"/* k */:/* v */[],"b":// why\n{}}', '{\n  "a" /* k */: /* v */ [],\n  "b": // why\n  {}\n}'],
  ['{"a":{// none\n},"b":[/* none */]}', '{\n  "a": { // none\n  },\n  "b": [\n    /* none */\n  ]\n}'],
  ['[1\n/* a\n   b */\n]', '[\n  1\n  /* a\n   b */\n]'],
  ['/* a */ "//" /* b */', '/* a */ "//" /* b */'],
])('%j', (text, expected) => {
  expect(format(text, 2)).toBe(expected);
});

test('minifying keeps the comments, and the line break after a // comment', () => {
  expect(format('// a\r\n[ 1, /* b */ 2 , // c \n ] // à', 0)).toBe('// a\n[1,/* b */2// c \n]// à');
});

test('the input is checked, and may be in any encoding', () => {
  assertFails(() => format('[1 /* a', 2), { code: 'TRUNCATED', offset: 7 });
  for (const encode of Object.values(ENCODERS)) {
    expect(formatWithComments(encode('\ufeff[1]// é'), '\t').toString()).toBe('[\n\t1\n] // é');
  }
});

/** Each comment, with the number of tokens before it, commas aside, and whether it begins a line. */
function placedComments(text) {
  const scanner = jsonc.createScanner(text);
  const comments = [];
  for (let tokens = 0, beginsLine = true; scanner.getPosition() < text.length; ) {
    scanner.scan();
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    if (token.startsWith('/')) comments.push({ token, tokens, beginsLine });
    else if (/^[^\s,]/.test(token)) tokens++;
    if (/^[^ \t,]/.test(token)) beginsLine = /^[\r\n]/.test(token);
  }
  return comments;
}

test('generated documents keep their tokens and comments, and a second pass changes nothing', () => {
  const random = new Random(1);
  for (let round = 0; round < 1200; round++) {
    const plain = randomDocument(random, { values: 8 });
    const text = withComments(random, plain, random.pick([0.05, 0.2, 0.5]));
    const indent = random.pick([0, 2, 4, '\t']);
    withInput(`indent ${indent}`, text, () => {
      const output = format(text, indent);
      assertSame(plainJson(output), plainJson(text));
      assertSame(format(output, indent), output);
      assertSame(format(plain, indent), ondemand.parse(plain).toString(indent));
      const [before, after] = [text, output].map(placedComments);
      // A comment may gain a line of its own. It loses one only by minifying.
      const kept = after.map((comment, place) => ({
        ...comment,
        beginsLine: before[place]?.beginsLine && (indent === 0 || comment.beginsLine),
      }));
      assertSame(kept, before);
    });
  }
});
