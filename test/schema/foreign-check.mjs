// Compares a read with another library's schema against that library's own validation of JSON.parse's value.
import assert from 'node:assert';
import { dom, ndjson, ondemand, Parser, parse } from 'skimjson';
import { assertFails, assertSame } from '../support/assert.mjs';
import { pointerStep } from '../support/oracle.mjs';

const parser = new Parser();

export const WAYS = [
  (text, schema) => parse(Buffer.from(text), { schema }),
  (text, schema) => parser.parse(text, { schema }),
  (text, schema) => ondemand.parse(`[${text}]`).get(0).toJS(schema),
  (text, schema) => dom.parse(text).toJS(schema),
  (text, schema) => [...ndjson.parse(`${text}\n`, { schema })][0],
  (text, schema) => [...ndjson.parse(`[${text}]`, { schema, select: '$[*]' })][0],
];

/** Returns whether the value is valid. */
export function assertAgrees(schema, text, ways = WAYS) {
  const answer = schema['~standard'].validate(JSON.parse(text));
  if (answer instanceof Promise) {
    // That is how zod passes on what it throws for an intersection whose sides disagree.
    answer.catch(() => {});
    const { message } = assertFails(() => schema.parse(JSON.parse(text)), { message: /^Unmergable/ });
    for (const read of ways) assertFails(() => read(text, schema), { message });
    return false;
  }
  const { value, issues } = answer;
  for (const read of ways) {
    if (!issues) {
      assertSame(read(text, schema), value);
      continue;
    }
    const error = assertFails(() => read(text, schema), { name: 'JsonTypeError', code: 'INVALID_VALUE' });
    const pointer = Array.from(issues[0].path ?? [], (step) => pointerStep(String(step.key ?? step))).join('');
    assert.strictEqual(error.pointer, (read === WAYS[2] ? '/0' : '') + pointer);
    assert.deepStrictEqual(error.issues, issues);
  }
  return !issues;
}
