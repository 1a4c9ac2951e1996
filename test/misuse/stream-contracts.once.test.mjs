// The transforms against the contracts of their kinds, and streams whose callbacks use the library.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { ndjson } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { ASYNC_USES, CALLBACKS, rowsText, USES } from './exercise.mjs';

/** The platform's own TransformStream around JSON.parse. */
function plainTransform() {
  let pending = '';
  const enqueue = (lines, output) => {
    for (const line of lines) if (line !== '') output.enqueue(JSON.parse(line));
  };
  return new TransformStream({
    transform(chunk, output) {
      const lines = (pending + chunk).split('\n');
      pending = lines.pop();
      enqueue(lines, output);
    },
    flush: (output) => enqueue([pending], output),
  });
}

/** Each returns the promises to compare. */
const SCRIPTS = {
  'closing an empty stream': (writer, reader) => [writer.close(), reader.closed],
  'closing after the last read': (writer, reader) => [
    reader.read(),
    writer.write('1\n'),
    writer.close(),
    reader.closed,
  ],
  'closing with records unread': (writer, reader) => [reader.read(), writer.write('1\n2\n3'), writer.close()],
  'a record that the close ends': (writer, reader) => [reader.read(), writer.write('1'), writer.close(), reader.closed],
  'closing inside a record': (writer, reader) => [reader.read(), writer.write('{"a":'), writer.close(), writer.closed],
  'writing with no reader': (writer) => [writer.write('1\n'), writer.ready],
  'aborting at once': (writer, reader) => [writer.abort('why'), reader.closed],
  'aborting after a read': (writer, reader) => [
    reader.read(),
    writer.write('1\n').then(() => writer.abort('why')),
    reader.closed,
  ],
  cancelling: (writer, reader) => [reader.cancel('why'), writer.closed],
};

async function outcomes(script, { writable, readable }) {
  const promises = script(writable.getWriter(), readable.getReader());
  const seen = promises.map(() => 'pending');
  for (const [place, promise] of promises.entries()) {
    promise.then(
      (value) => (seen[place] = { value }),
      (error) => (seen[place] = { error: error instanceof SyntaxError ? 'SyntaxError' : error }),
    );
  }
  for (let turn = 0; turn < 5; turn++) await setImmediate();
  return seen;
}

describe('webTransform', () => {
  test.each(Object.entries(SCRIPTS))('settles as a plain TransformStream does on %s', async (_, script) => {
    expect(await outcomes(script, ndjson.webTransform())).toEqual(await outcomes(script, plainTransform()));
  });

  test('fails the pipe into it, and still delivers the records before the fault', async () => {
    const { writable, readable } = ndjson.webTransform();
    const source = Readable.toWeb(Readable.from([`${'1\n'.repeat(200)}{`]));
    const piped = expect(source.pipeTo(writable)).rejects.toMatchObject({ code: 'TRUNCATED' });
    const reader = readable.getReader();
    await reader.read();
    await piped;
    for (let record = 1; record < 200; record++) expect(await reader.read()).toEqual({ value: 1, done: false });
    await expect(reader.read()).rejects.toMatchObject({ code: 'TRUNCATED' });
  });

  test('refuses to be transferred as a pair', () => {
    const stream = ndjson.webTransform();
    expect(() => structuredClone(stream, { transfer: [stream] })).toThrow(/clone|transfer/i);
  });
});

describe('transform', () => {
  test('keeps the surrogates of strings, also across two writes', async () => {
    const records = Readable.from(['"\ud83d', '\ude80"\n"\ud800"']).pipe(ndjson.transform());
    expect(await records.toArray()).toEqual(['🚀', '\ud800']);
  });

  test('honours the encoding of a write, and applies its own only to bytes', async () => {
    expect(await ndjson.transform().end('5b315d', 'hex').toArray()).toEqual([[1]]);
    expect(await ndjson.transform({ encoding: 'windows-1252' }).end('"é"').toArray()).toEqual(['é']);
  });
});

describe.each([0, 1])('with %i threads, the library may be used from', (threads) => {
  const rows = JSON.parse(rowsText(3000));
  const lines = rows.map((row, place) => `${JSON.stringify(row)}\n${place % 500 === 0 ? 'bad\n' : ''}`);
  const input = Buffer.from(lines.join(''));
  const other = Buffer.from(rowsText(200).replaceAll('é', 'ü'));
  const hooks = {
    ...CALLBACKS,
    onError: (action) => ({ onError: action }),
    onProgress: (action) => ({ onProgress: action }),
  };

  test.each(Object.entries(hooks))('%s', async (name, withAction) => {
    const uses = [...Object.values(USES), ...Object.values(ASYNC_USES)];
    const started = [];
    let calls = 0;
    const action = () => {
      if (calls++ % (name in CALLBACKS ? 9001 : 2) === 0) for (const use of uses) started.push(use(other));
    };
    const seen = [];
    const options = { onError: () => {}, threads, ...withAction(action) };
    for await (const record of ndjson.parseStream([input], options)) seen.push(record);
    await Promise.all(started);
    expect(started.length).toBeGreaterThan(0);
    assertSame(seen, rows);
  });
});
