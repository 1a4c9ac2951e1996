// The contracts of Node's streams and of the WHATWG Streams Standard.
import { once } from 'node:events';
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { ndjson } from 'skimjson';
import { describe, expect, test, vi } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { collect, cutEvery, events, logRecords, toLines, values, webStreamOf } from './ways.mjs';

const records = logRecords(20_000);
const lines = toLines(records);
const numbers = Array.from({ length: 200 }, (_, index) => index);
const faulty = `${numbers.join('\n')}\n{"a":`;
const truncated = { thrown: { code: 'TRUNCATED', record: 200, truncatedBytes: 5 } };

async function* slowly(stream) {
  await sleep(10);
  for await (const record of stream) {
    if (record % 50 === 0) await turn();
    yield record;
  }
}

describe('transform', () => {
  test.each([0, 1])('works in a pipeline to a slow sink, with %i threads', async (threads) => {
    const seen = [];
    const write = (record, _, done) => (seen.push(record) % 1000 === 0 ? setImmediate(done) : done());
    const transform = ndjson.transform({ threads });
    expect(transform).toBeInstanceOf(Transform);
    await pipeline(Readable.from(cutEvery(lines, 65_536)), transform, new Writable({ objectMode: true, write }));
    assertSame(seen, records);
  });

  test('emits its events in order, and carries records that are falsy', async () => {
    const transform = ndjson.transform();
    const seen = [];
    for (const name of ['data', 'end', 'close', 'error']) transform.on(name, (value) => seen.push(value ?? name));
    transform.write('0 fal');
    transform.end('se "" 7');
    await once(transform, 'close');
    expect(seen).toEqual([0, false, '', 7, 'end', 'close']);
    expect(transform.writableFinished).toBe(true);
  });

  test('delivers a record before the next write', async () => {
    const transform = ndjson.transform();
    transform.write('{"a":1}');
    expect(await once(transform, 'data')).toEqual([{ a: 1 }]);
  });

  test('holds the writer back while nobody reads', async () => {
    const transform = ndjson.transform();
    let written = 0;
    for (const chunk of cutEvery(lines, 65_536)) transform.write(chunk, () => (written += chunk.length));
    await sleep(50);
    expect(written).toBeLessThan(2 ** 20);
    expect(transform.readableLength).toBe(transform.readableHighWaterMark);
    assertSame(await collect(transform.end()), records);
  });

  test('an error waits until a slow reader has had the records before it', async () => {
    expect(await events(() => slowly(ndjson.transform().end(faulty)))).toMatchObject([
      ...values(...numbers),
      truncated,
    ]);
    expect(await events(() => slowly(ndjson.transform().end('1 x')))).toMatchObject([
      { value: 1 },
      { thrown: { record: 1 } },
    ]);
  });

  test('an error ends a pipeline and its source', async () => {
    const source = new Readable({ read() {} });
    source.push('1\n2\nx\n');
    const seen = [];
    const sink = new Writable({ objectMode: true, write: (record, _, done) => done(void seen.push(record)) });
    await expect(pipeline(source, ndjson.transform(), sink)).rejects.toMatchObject({ line: 3 });
    expect([seen, source.destroyed]).toEqual([[1, 2], true]);
  });

  test('null needs locate', async () => {
    expect(await events(() => ndjson.transform().end('1\nnull\n2'))).toEqual([
      { value: 1 },
      { thrown: { code: 'NULL_RECORD', record: 1 } },
    ]);
    await expect(collect(ndjson.transform().end('null'))).rejects.toThrow(/locate: true/);
    expect(await collect(ndjson.transform({ locate: true }).end('null'))).toMatchObject([{ value: null }]);
  });

  test('destroy and abort close it, whatever it is doing', async () => {
    const destroyed = ndjson.transform().end(lines);
    await once(destroyed, 'readable');
    await once(destroyed.destroy(), 'close');
    const [error] = await once(ndjson.transform({ signal: AbortSignal.timeout(5) }).end(lines), 'error');
    expect(error).toMatchObject({ name: 'AbortError', cause: { name: 'TimeoutError' } });
  });
});

describe('webTransform', () => {
  const through = (chunks, options) => webStreamOf(chunks).pipeThrough(ndjson.webTransform(options));

  test('is a TransformStream that takes bytes and strings, and carries null', async () => {
    expect(ndjson.webTransform()).toBeInstanceOf(TransformStream);
    assertSame(await collect(through(cutEvery(lines, 65_536))), records);
    expect(await collect(through(['nu', 'll 1']))).toEqual([null, 1]);
  });

  test('can be driven by hand', async () => {
    const { readable, writable } = ndjson.webTransform();
    const [reader, writer] = [readable.getReader(), writable.getWriter()];
    const first = reader.read();
    await writer.write('{"a":1}2');
    expect(await first).toEqual({ value: { a: 1 }, done: false });
    await writer.close();
    expect([await reader.read(), await reader.read()]).toEqual([
      { value: 2, done: false },
      { value: undefined, done: true },
    ]);
  });

  test('an error waits until a slow reader has had the records before it', async () => {
    expect(await events(() => slowly(through([faulty])))).toMatchObject([...values(...numbers), truncated]);
  });

  test.each([
    ['an error', 'x\n', (stream) => collect(stream).catch((error) => error), { code: 'UNEXPECTED_TOKEN' }],
    ['cancelling', '1\n', (stream) => stream.cancel('enough').then(() => 'enough'), 'enough'],
  ])('%s reaches the source', async (_, text, end, expected) => {
    const cancel = vi.fn();
    const source = new ReadableStream({ pull: (stream) => stream.enqueue(text), cancel });
    const reason = await end(source.pipeThrough(ndjson.webTransform()));
    expect({ reason }).toMatchObject({ reason: expected });
    await vi.waitFor(() => expect(cancel).toHaveBeenCalledExactlyOnceWith(reason));
  });

  test('an error of the source, and a chunk that is not bytes, reach the reader', async () => {
    const failure = new Error('connection lost');
    const source = new ReadableStream({ pull: (stream) => stream.error(failure) });
    await expect(collect(source.pipeThrough(ndjson.webTransform()))).rejects.toBe(failure);
    await expect(collect(through([{}]))).rejects.toThrow(/each chunk/);
  });

  test('aborting the writer fails the reader', async () => {
    const { readable, writable } = ndjson.webTransform();
    await writable.abort('enough');
    await expect(readable.getReader().closed).rejects.toBe('enough');
  });

  test('holds the source back while nobody reads', async () => {
    let pulls = 0;
    const source = new ReadableStream({ pull: (stream) => stream.enqueue(`${pulls++}\n`) });
    const reader = source.pipeThrough(ndjson.webTransform()).getReader();
    await reader.read();
    await sleep(20);
    expect(pulls).toBeLessThan(6);
    await reader.cancel();
  });

  test('a signal fails both sides', async () => {
    const controller = new AbortController();
    const { readable, writable } = ndjson.webTransform({ signal: controller.signal });
    const read = readable.getReader().read();
    controller.abort('enough');
    await expect(read).rejects.toBe('enough');
    await expect(writable.getWriter().write('1')).rejects.toBe('enough');
  });
});
