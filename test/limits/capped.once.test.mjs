// Input past a limit, in a process with a cap on its memory and its processor time. Passing a cap ends the process.
import { describe, expect, test } from 'vitest';
import { canCap } from '../support/cap.cjs';
import { inChild } from '../support/child.mjs';

// With one arena, malloc reserves no address space for each thread.
const settings = { flags: ['--expose-gc'], env: { MALLOC_ARENA_MAX: '1' } };

/**
 * Makes an input of `head`, `mebibytes` of `unit`, and `tail`, and gives it to each of the named calls under the cap.
 * Returns their error codes, and whether they all still work afterwards.
 */
async function underCap(skimjson, { input, options, cap, names }) {
  const { parse, parseAsync, ondemand, dom, ndjson, validate, minify, Parser, t } = skimjson;
  const { withCap, codeOf } = require('./test/support/cap.cjs');
  const { head = '', unit, mebibytes, tail = '', asString } = input;
  const body = Buffer.alloc(unit.length * Math.floor((mebibytes * 2 ** 20) / unit.length), unit);
  const bytes = Buffer.concat([Buffer.from(head), body, Buffer.from(tail)]);
  const large = asString ? bytes.toString() : bytes;
  const parser = new Parser();
  const calls = {
    parse: (json) => parse(json, options),
    schema: (json) => parse(json, { ...options, schema: t.unknown() }),
    column: (json) => parse(json, { ...options, schema: t.float64Array() }),
    ondemand: (json) => ondemand.parse(json, options).toJS(),
    dom: (json) => dom.parse(json, options).toJS(),
    asBigInt: (json) => ondemand.parse(json, options).get(0).asBigInt(),
    'Parser.parse': (json) => parser.parse(json, options),
    'Parser.ondemand': (json) => parser.ondemand(json, options).toJS(),
    parseAsync: (json) => parseAsync(json, options),
    stream: (json) => ndjson.parseStream([json], options).forEach(() => {}),
    validate: (json) => validate(json, options),
    minify: (json) => minify(json, options),
  };
  const codes = {};
  const afterwards = new Set();
  await withCap(cap, async () => {
    for (const name of names) {
      codes[name] = await codeOf(() => calls[name](large));
      afterwards.add(await codeOf(() => calls[name](Buffer.from('[1]'))));
      gc();
    }
  });
  // The inputs are used here so that they are not collected, which would add to the room under the cap.
  return { codes, afterwards: [...afterwards], size: body.length + bytes.length };
}

const FUNCTIONS = ['parse', 'schema', 'ondemand', 'dom'];
/** A growing Parser makes room for an input before it looks at it. */
const READERS = [...FUNCTIONS, 'Parser.parse', 'Parser.ondemand'];
const ALL = [...READERS, 'validate', 'minify', 'parseAsync', 'stream'];

function expectCode(code, names, input, options, mebibytes) {
  const cap = { mebibytes, seconds: 10 };
  const { codes, afterwards } = inChild(underCap, { ...settings, args: [{ input, options, cap, names }] });
  expect(codes).toEqual(Object.fromEntries(names.map((name) => [name, code])));
  expect(afterwards).toEqual(['no error']);
}

describe.runIf(canCap)('with less memory left than the input is long', () => {
  test.each(['[', '{"a":'])('endless %s is DEPTH', (unit) => {
    expectCode('DEPTH', [...FUNCTIONS, 'validate', 'stream'], { unit, mebibytes: 64 }, {}, 48);
  });

  test.each([false, true])('input past maxBytes is CAPACITY (as a string: %s)', (asString) => {
    expectCode('CAPACITY', ALL, { head: '[', unit: '0,', mebibytes: 64, tail: '0]', asString }, { maxBytes: 1e6 }, 32);
  });

  test('an endless integer is NUMBER_TOO_LONG', () => {
    const input = { head: '[', unit: '7', mebibytes: 48, tail: ']' };
    expectCode('NUMBER_TOO_LONG', ['parse', 'schema', 'ondemand'], input, { numbers: 'bigint' }, 40);
  });

  test('so is a short one with a large exponent', () => {
    expectCode('NUMBER_TOO_LONG', ['asBigInt'], { head: '[1e', unit: '9', mebibytes: 1e-5, tail: ']' }, {}, 32);
  });
});

describe.runIf(canCap)('a failed allocation is OUT_OF_MEMORY, and the library goes on', () => {
  // The tape and the column take 96 MiB, and the index 192.
  const zeros = { head: '[', unit: '0,', mebibytes: 24, tail: '0]' };

  test('in the core', () => {
    expectCode('OUT_OF_MEMORY', [...READERS, 'column', 'parseAsync'], zeros, {}, 64);
  });

  test('for the buffer that takes the result', () => {
    expectCode('OUT_OF_MEMORY', ['parse', 'schema', 'dom', 'column'], zeros, {}, 185);
  });

  test.each([false, true])('for text (as a string: %s)', (asString) => {
    const input = { head: '["', unit: 'a', mebibytes: 64, tail: '"]', asString };
    expectCode('OUT_OF_MEMORY', [...READERS, 'minify', 'stream'], input, {}, 48);
  });

  test("for the copy that protoKeys: 'remove' makes", () => {
    const input = { head: '["__proto__', unit: 'a', mebibytes: 64, tail: '","__proto__"]' };
    expectCode('OUT_OF_MEMORY', ['validate'], input, { protoKeys: 'remove' }, 48);
  });
});
