// Input that is changed, shrunk or detached while the library still needs it. The result is then a value or one
// of the library's own errors, and no other document is harmed.
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { dom, isValid, JsonSyntaxError, JsonTypeError, ondemand, Parser, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { isLibraryError, walk } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { inChild } from '../support/child.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';
import { ASYNC_USES, CALLBACKS, readsSource, rowsText, USES } from './exercise.mjs';

const TELLING = Buffer.from('{}[]:,"\\ 1-etn\xff\0', 'latin1');
const STALE = { name: 'JsonTypeError', code: 'STALE_DOCUMENT' };
const RAWS = t.array(t.object({ a: t.raw() }));

const READS = [
  walk,
  (value) => value.toJS(),
  (value) => value.toJS(RAWS),
  (value) => value.toString(1),
  (value) => value.raw(),
  (value) => [value.size, value.keys(), value.tryGet('a'), value.tryAt('/1/b')],
  (value) => [value.numberType, value.asBigInt(), value.asInteger()],
  (value) => value.query('$..a'),
  (value) => value.query('$..*').map((found) => found.type),
];

function detach({ buffer }) {
  structuredClone(buffer, { transfer: [buffer] });
}

function resizable(text) {
  const source = Buffer.from(text);
  const bytes = new Uint8Array(new ArrayBuffer(source.length, { maxByteLength: 2 * source.length }));
  bytes.set(source);
  return bytes;
}

test.each(['all', 'used'])("bytes that change under a document with validate: '%s'", (validate) => {
  const random = new Random(31);
  const outcomes = new Set();
  for (let round = 0; round < 150; round++) {
    const input = Buffer.from(randomDocument(random, { values: 15 }));
    const root = ondemand.parse(input, { validate });
    const values = [root, ...root.query('$..*').slice(0, 3)];
    for (let edits = random.pick([1, 4, input.length]); edits > 0; edits--) {
      input[random.below(input.length)] = random.pick(TELLING);
    }
    for (const value of values) {
      for (const read of READS) {
        try {
          read(value);
          outcomes.add('value');
        } catch (error) {
          outcomes.add(isLibraryError(error) ? error.name : error.stack);
        }
      }
    }
  }
  expect([...outcomes].sort()).toEqual(['JsonSyntaxError', 'JsonTypeError', 'value']);
});

describe.each([
  ['detached', detach],
  ['shrunk', ({ buffer }) => buffer.resize(3)],
])('input that is %s', (_, spoil) => {
  const text = '[{"a":1,"b":"é"},{"a":2.5,"b":[3]}]';

  test('makes every read of an on-demand document fail', () => {
    const input = resizable(text);
    const root = ondemand.parse(input);
    const elements = root[Symbol.iterator]();
    const child = elements.next().value;
    spoil(input);
    for (const read of [...READS, () => elements.next()]) {
      for (const value of [root, child]) assertFails(() => read(value), STALE);
    }
  });

  test('leaves a DOM document whole', () => {
    const input = resizable(text);
    const root = dom.parse(input);
    spoil(input);
    assertSame(walk(root), JSON.parse(text));
  });

  test.each(Object.entries(CALLBACKS))('by a %s is STALE_DOCUMENT only if it is read again', (name, withAction) => {
    const schema = t.array(t.object({ a: t.unknown(), b: t.unknown() }));
    const calls = [
      (input, options, schema) => parse(input, { ...options, schema }),
      (input, options, schema) => ondemand.parse(input, options).toJS(schema),
    ];
    const repeated = text.replace('"a":1', '"a":0,"a":1');
    const cases = [
      { json: text },
      { json: repeated },
      { json: text, schema },
      // A repeated key sends the schema down its slower way, which reads the input between one number and the next.
      // A reviver is called only when all values have been read.
      { json: repeated, schema, isStale: name === 'numbers function' },
    ];
    for (const { json, schema, isStale } of cases) {
      for (const call of calls) {
        const input = resizable(json);
        const options = withAction(() => input.length > 3 && spoil(input));
        if (isStale || readsSource(name)) assertFails(() => call(input, options, schema), STALE);
        else assertSame(call(input, options, schema), JSON.parse(json));
        expect(input.length).toBeLessThan(4);
      }
    }
  });

  test.each(Object.entries(ASYNC_USES))('during %s is STALE_DOCUMENT until it has all been read', async (name, use) => {
    const isStream = name.startsWith('ndjson');
    const rows = rowsText(isStream ? 15_000 : 3000);
    const spoilAfter = async (turns) => {
      const input = resizable(rows);
      const settled = use(input).then(
        (value) => ({ value }),
        (error) => ({ error }),
      );
      for (let turn = 0; turn < turns; turn++) await setImmediate();
      spoil(input);
      return settled;
    };
    // A stream has its chunk only after a turn, and may by then have finished with it.
    if (!isStream) expect((await spoilAfter(0)).error).toMatchObject(STALE);
    // After a turn it is a race with the threads. A call that wins it must have the whole value.
    for (const turns of [1, 2, 3]) {
      const { value, error } = await spoilAfter(turns);
      if (error) expect(error).toMatchObject(STALE);
      else assertSame(value, await use(resizable(rows)));
    }
  });

  test('by a getter among the options is read as it is afterwards', () => {
    const input = resizable(text);
    const options = Object.defineProperty({}, 'maxDepth', { enumerable: true, get: () => spoil(input) });
    assertFails(() => parse(input, options), { code: spoil === detach ? 'EMPTY' : 'TRUNCATED' });
  });
});

test('a view that lies about its length is not read past its end', () => {
  class Liar extends Uint8Array {
    get length() {
      return 1 << 20;
    }
  }
  const input = new Liar(new Uint8Array([0x31]).buffer);
  for (const name of ['parse', 'ondemand', 'dom', 'validate', 'minify']) {
    assertFails(() => USES[name](input), { name: 'TypeError' });
  }
});

test.each([
  ['ondemand.parse', (input) => ondemand.parse(input)],
  ['Parser.ondemand', (input) => new Parser().ondemand(input)],
])('raw() of a string input to %s shares no memory with any document', (_, open) => {
  const neighbour = ondemand.parse(Buffer.from('{"a":1}'));
  const text = JSON.stringify({ b: 'x'.repeat(Buffer.poolSize) });
  const root = open(text);
  const raw = root.raw();
  new Uint8Array(raw.buffer).fill(0);
  detach(raw);
  assertSame([neighbour.tryGet('a')?.asNumber(), root.toString()], [1, text]);
});

/** A changed byte can break the syntax or the schema, be found changed, or give a bigint a huge exponent. */
function isCausedByChange(error) {
  return error instanceof JsonSyntaxError || error instanceof JsonTypeError || error.code === 'NUMBER_TOO_LONG';
}

/** Starts a worker that keeps spoiling one byte after another, and mending it. */
async function startRewriting(shared, original) {
  const writer = new Worker(
    `const { parentPort, workerData: { shared, original, telling } } = require('node:worker_threads');
    parentPort.postMessage('ready');
    for (let turn = 0, at = 0; ; turn++, at = (at + 7919) % shared.length) {
      Atomics.store(shared, at, telling[turn % telling.length]);
      Atomics.store(shared, at, original[at]);
    }`,
    { eval: true, workerData: { shared, original, telling: TELLING } },
  );
  await once(writer, 'message');
  return writer;
}

test('shared memory that another thread rewrites during the scans', async () => {
  const text = rowsText(400);
  const original = Buffer.from(text);
  const shared = new Uint8Array(new SharedArrayBuffer(original.length));
  shared.set(original);
  const writer = await startRewriting(shared, original);
  const thrown = [];
  for (let round = 0; round < 3; round++) {
    for (const use of Object.values({ ...USES, ...ASYNC_USES })) {
      try {
        await use(shared);
      } catch (error) {
        thrown.push(error);
      }
    }
  }
  await writer.terminate();
  expect(thrown.filter((error) => !isCausedByChange(error))).toEqual([]);
  assertSame(parse(original), JSON.parse(text));
});

test('shared memory that another thread rewrites while templates and threads read it', async () => {
  const rows = Array.from({ length: 40_000 }, (_, id) => ({ id, name: `row ${id}`, rest: [id / 8, null] }));
  const original = Buffer.from(JSON.stringify(rows));
  const shared = new Uint8Array(new SharedArrayBuffer(original.length));
  shared.set(original);
  const writer = await startRewriting(shared, original);
  const schema = t.array(t.object({ id: t.number(), name: t.string() }));
  for (const threads of [1, 2, 3, 1, 2, 3]) {
    isValid(shared, { threads });
    try {
      parse(shared, { schema, threads });
    } catch (error) {
      if (!isCausedByChange(error)) throw error;
    }
  }
  await writer.terminate();
  // What was learnt from changing bytes must not spoil later calls.
  assertSame(
    parse(original, { schema }),
    rows.map(({ id, name }) => ({ id, name })),
  );
});

test('optimised code that has met a resizable buffer still notices a transfer', () => {
  const codes = inChild(({ ondemand }) => {
    const resizable = new Uint8Array(new ArrayBuffer(3, { maxByteLength: 8 }));
    resizable.set(Buffer.from('[1]'));
    const typeOf = (root) => root.type;
    return [1, 2, 3].map(() => {
      const bytes = Uint8Array.from(resizable);
      const roots = [ondemand.parse(resizable), ondemand.parse(bytes)];
      for (let turn = 0; turn < 2e6; turn++) typeOf(roots[turn & 1]);
      structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
      try {
        return typeOf(roots[1]);
      } catch (error) {
        return error.code;
      }
    });
  });
  expect(codes).toEqual(Array(3).fill('STALE_DOCUMENT'));
});
