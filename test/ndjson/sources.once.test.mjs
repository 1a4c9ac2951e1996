// Sources and consumers: timing, backpressure, failures and cleaning up.
// biome-ignore-all lint/suspicious/useIterableCallbackReturn: the forEach of a stream takes a result

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { ndjson, parse, parseFile, t } from 'skimjson';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { collect, cutEvery, fileWith, folder, logRecords, toLines, webStreamOf } from './ways.mjs';

const records = logRecords(30_000);
const lines = toLines(records);
const file = fileWith(lines);
const never = new Promise(() => {});

async function beforeFailure(stream) {
  const seen = [];
  const error = await stream.forEach((record) => seen.push(record)).catch((thrown) => thrown);
  return { seen, error };
}

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

describe('sources', () => {
  test.each([
    ['a Node stream', () => createReadStream(file)],
    ['a Node stream of strings', () => createReadStream(file, 'utf8')],
    ['a Web stream', () => webStreamOf(cutEvery(lines, 50_000))],
    ['one large chunk', () => [lines]],
    ['ArrayBuffers and empty chunks', () => ['', new Uint8Array(lines).buffer, new DataView(new ArrayBuffer(0))]],
  ])('%s', async (_, source) => {
    assertSame(await collect(ndjson.parseStream(source())), records);
  });

  test('strings and bytes may be mixed', async () => {
    expect(await collect(ndjson.parseStream(['["é",', Buffer.from('"é"]'), '1']))).toEqual([['é', 'é'], 1]);
    expect(await collect(ndjson.parseStream([Buffer.from('['), '"é"]']))).toEqual([['é']]);
    await expect(collect(ndjson.parseStream(['"', Buffer.of(0xff), '"']))).rejects.toMatchObject({
      code: 'INVALID_UTF8',
    });
  });

  test.each([100, 40_000, 600_000])('one that reuses a buffer of %i bytes', async (size) => {
    async function* reusing() {
      const buffer = Buffer.alloc(size);
      for (let at = 0; at < lines.length; at += size) {
        yield buffer.subarray(0, lines.copy(buffer, 0, at));
        buffer.fill('!');
      }
    }
    assertSame(await collect(ndjson.parseStream(reusing())), records);
  });

  test('an HTTP response, with records delivered while it is open', async () => {
    let finish;
    const url = await serve((_, response) => {
      response.write('{"first":true}');
      finish = () => response.end(lines);
    });
    const seen = [];
    await ndjson.parseStream((await fetch(url)).body).forEach((record) => seen.push(record) === 1 && finish());
    assertSame(seen, [{ first: true }, ...records]);
  });

  test('a server can still answer after a bad record in a request', async () => {
    const url = await serve(async (request, response) => {
      const { seen, error } = await beforeFailure(ndjson.parseStream(request));
      response.writeHead(400).end(`${seen.length} ${error.code}`);
    });
    const body = new PassThrough();
    body.write(Buffer.concat([lines, Buffer.from('oops\n')]));
    const response = await fetch(url, { method: 'POST', body, duplex: 'half' });
    expect(await response.text()).toBe(`${records.length} UNEXPECTED_TOKEN`);
    body.end();
  });

  test.each(
    [
      [['{"a"', ':1}'], {}, [{ a: 1 }]],
      [['{}'], {}, [{}]],
      [['"a"', '12', ' '], {}, ['a', 12]],
      [['{"a":1}\n{"b"'], { format: 'lines' }, [{ a: 1 }]],
      [['[{"n":1},{"n":2},'], { arrayAt: '' }, [{ n: 1 }, { n: 2 }]],
      [['\x1e[', '1]'], { format: 'json-seq' }, [[1]]],
      [cutEvery(lines.subarray(0, -1), 70_000), {}, records],
    ].map((row, at) => [at, ...row]),
  )('records do not wait for more input (%i)', async (_, chunks, options, expected) => {
    async function* stalling() {
      yield* chunks;
      await never;
    }
    const seen = [];
    for await (const record of ndjson.parseStream(stalling(), options))
      if (seen.push(record) === expected.length) break;
    assertSame(seen, expected);
  });

  test.each([0, 1])('an error of the source comes after the records, with %i threads', async (threads) => {
    const failure = new Error('connection lost');
    async function* failing() {
      yield* cutEvery(lines, 65_536);
      yield '{"cut":';
      throw failure;
    }
    const { seen, error } = await beforeFailure(ndjson.parseStream(failing(), { threads, onError() {} }));
    expect(error).toBe(failure);
    assertSame(seen, records);
  });

  test('a chunk that is not bytes', async () => {
    const source = Readable.from(['1\n', { a: 1 }, '2']);
    const { seen, error } = await beforeFailure(ndjson.parseStream(source));
    expect([seen, error.name, source.destroyed]).toEqual([[1], 'TypeError', true]);
  });

  test('an input that is detached while it is being read', () => {
    const bytes = new Uint8Array(lines);
    const iterator = ndjson.parse(bytes);
    iterator.next();
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    assertFails(() => [...iterator], { code: 'STALE_DOCUMENT' });
  });
});

describe('files', () => {
  const gzip = gzipSync(lines);

  test('a URL, gzip, and gzip of several members', async () => {
    assertSame(await collect(ndjson.parseFile(pathToFileURL(fileWith(gzip)))), records);
    expect(await collect(ndjson.parseFile(fileWith(Buffer.concat([gzipSync('1\n[2'), gzipSync(']')]))))).toEqual([
      1,
      [2],
    ]);
  });

  test('one that is missing, or a folder', async () => {
    await expect(collect(ndjson.parseFile(join(folder, 'missing')))).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(collect(ndjson.parseFile(folder))).rejects.toMatchObject({ code: 'EISDIR' });
  });

  test('lines longer than the part that a thread reads', async () => {
    const long = [1, 'x'.repeat(700_000), 2, 'y'.repeat(6_000_000), ...records, ['z'.repeat(1_500_000)]];
    assertSame(await collect(ndjson.parseFile(fileWith(toLines(long).subarray(0, -1)), { threads: 2 })), long);
  });

  test('pretty-printed records, whose lines look like records', async () => {
    const pretty = Array.from({ length: 40 }, (_, id) => [[id], { id }]);
    const text = pretty.map(
      ([array, object]) =>
        `[\n${JSON.stringify(array)}${'\n'.repeat(99_999)},\n${JSON.stringify(object)}${'\n'.repeat(30_000)}]\n`,
    );
    assertSame(await collect(ndjson.parseFile(fileWith(text.join('')), { threads: 2 })), pretty);
  });

  test.skipIf(process.platform === 'win32')('a named pipe, left while its writer is silent', async () => {
    const path = join(folder, 'pipe');
    execFileSync('mkfifo', [path]);
    const writer = open(path, 'w').then((handle) => handle.write('{"a":1}').then(() => handle));
    for await (const record of ndjson.parseFile(path)) {
      expect(record).toEqual({ a: 1 });
      break;
    }
    await (await writer).close();
  });

  test.skipIf(process.platform === 'win32')('aborted waits for named pipes hold no thread of libuv', async () => {
    const silent = [];
    for (let round = 0; round < 16; round++) {
      const path = join(folder, `pipe ${round}`);
      execFileSync('mkfifo', [path]);
      // Half have a writer that says nothing, and half have none.
      if (round % 2 === 0) silent.push(await open(path, 'r+'));
      const options = { signal: AbortSignal.timeout(10) };
      const reading = round < 8 ? collect(ndjson.parseFile(path, options)) : parseFile(path, options);
      await expect(reading).rejects.toMatchObject({ name: 'TimeoutError' });
    }
    expect(await parseFile(fileWith('7'))).toBe(7);
    for (const handle of silent) await handle.close();
  });

  test.skipIf(!existsSync('/proc/self/fd'))('no handle outlives its stream, however that ends', async () => {
    const paths = [file, fileWith(gzip), fileWith(Buffer.concat([lines, Buffer.from('x\n'), lines])), folder];
    const outcome = (promise) => promise.then(() => 'done').catch((error) => error.code ?? error);
    const run = async () => {
      for (const path of paths) {
        ndjson.parseFile(path);
        const controller = new AbortController();
        const batches = ndjson.parseFile(path, { threads: 2 }).batches();
        const outcomes = [
          await outcome(ndjson.parseFile(path, { schema: t.object({}) }).forEach(() => {})),
          await outcome(ndjson.parseFile(path).forEach(() => Promise.reject('failed'))),
          await outcome(batches.next().then(() => batches.return())),
          await outcome(
            ndjson.parseFile(path, { signal: controller.signal }).forEach(() => controller.abort('aborted')),
          ),
        ];
        const whole = path === paths[2] ? 'UNEXPECTED_TOKEN' : 'done';
        expect(outcomes).toEqual(path === folder ? Array(4).fill('EISDIR') : [whole, 'failed', 'done', 'aborted']);
      }
    };
    // Only files and folders count, since the connections of earlier tests may close meanwhile.
    const handles = () =>
      readdirSync('/proc/self/fd')
        .map((name) => statSync(`/proc/self/fd/${name}`, { throwIfNoEntry: false }))
        .filter((status) => status?.isFile() || status?.isDirectory()).length;
    await run();
    const before = handles();
    await run();
    expect(handles()).toBe(before);
  });
});

describe('consumers', () => {
  test('batches are arrays of the records, and stay as they are', async () => {
    const batches = await collect(ndjson.parseFile(file).batches());
    expect(batches.length).toBeGreaterThan(1);
    assertSame(batches.flat(), records);
  });

  test('forEach waits for promises', async () => {
    const order = [];
    await ndjson.parseStream(['1 2 3']).forEach(async (record) => {
      order.push(record);
      await sleep(2);
      order.push(-record);
    });
    expect(order).toEqual([1, -1, 2, -2, 3, -3]);
  });

  test('calls of next that overlap are served in order', async () => {
    const iterator = ndjson.parseStream(['1 2', ' 3 x'])[Symbol.asyncIterator]();
    const results = await Promise.allSettled(Array.from({ length: 5 }, () => iterator.next()));
    expect(results.map(({ value, reason }) => reason?.code ?? value.value ?? value.done)).toEqual([
      1,
      2,
      3,
      'UNEXPECTED_TOKEN',
      true,
    ]);
  });

  test('a slow one holds the source back', async () => {
    let pulled = 0;
    async function* counted() {
      for (const chunk of cutEvery(lines, 65_536)) {
        pulled += chunk.length;
        yield chunk;
      }
    }
    for await (const _record of ndjson.parseStream(counted())) {
      await sleep(100);
      break;
    }
    expect(pulled).toBeLessThan(2 ** 20);
  });

  test('they may use the library, and streams may run side by side', async () => {
    const read = async (threads) => {
      const seen = [];
      await ndjson.parseFile(file, { threads }).forEach((record) => {
        if (record.id % 1000 === 0) [...ndjson.parse(JSON.stringify(parse(`{"other${record.id}":["text"]}`)))];
        seen.push(record);
      });
      return seen;
    };
    for (const seen of await Promise.all([0, 1, 2, 8, 8].map(read))) assertSame(seen, records);
  });

  test("a reviver's error comes after the earlier records", async () => {
    const reviver = (_key, value) => (value === 3 ? value.no.such : value);
    const batches = ndjson.parseStream(['1 2 3 4 '], { reviver, onError() {} }).batches();
    expect((await batches.next()).value).toEqual([1, 2]);
    await expect(batches.next()).rejects.toThrow(TypeError);
  });

  test('records can be read only once', async () => {
    const stream = ndjson.parseStream(['1']);
    await collect(stream);
    assertFails(() => stream.batches(), { name: 'TypeError', message: /only once/ });
  });
});

describe('stopping closes the source', () => {
  const sources = {
    'a generator': (close) =>
      (async function* () {
        try {
          yield '1 2 ';
          await never;
        } finally {
          close();
        }
      })(),
    'a Node stream': (close) => {
      const stream = new PassThrough().on('close', close);
      stream.write(lines);
      return stream;
    },
    'a Web stream': (close) => new ReadableStream({ start: (stream) => stream.enqueue(lines), cancel: close }),
  };

  describe.each(Object.keys(sources))('%s', (name) => {
    test('by break', async () => {
      const close = vi.fn();
      for await (const _record of ndjson.parseStream(sources[name](close))) break;
      await vi.waitFor(() => expect(close).toHaveBeenCalledOnce());
    });

    test('by an abort, with no record after it', async () => {
      const close = vi.fn();
      const controller = new AbortController();
      const visit = vi.fn(() => controller.abort('enough'));
      await expect(ndjson.parseStream(sources[name](close), { signal: controller.signal }).forEach(visit)).rejects.toBe(
        'enough',
      );
      expect(visit).toHaveBeenCalledOnce();
      await vi.waitFor(() => expect(close).toHaveBeenCalledOnce());
    });
  });

  test('an abort ends the wait for a silent source', async () => {
    const source = new PassThrough();
    await expect(collect(ndjson.parseStream(source, { signal: AbortSignal.timeout(5) }))).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(source.destroyed).toBe(true);
  });

  test('a signal that has already fired', async () => {
    const signal = AbortSignal.abort();
    const source = new PassThrough();
    await expect(collect(ndjson.parseStream(source, { signal }))).rejects.toBe(signal.reason);
    await expect(collect(ndjson.parseFile(file, { signal }))).rejects.toBe(signal.reason);
    assertFails(() => [...ndjson.parse('1', { signal })], { name: 'AbortError' });
    expect(source.destroyed).toBe(true);
  });

  test.each(['a bad record', 'an abort', 'break'])(
    '%s on one branch of a tee does not wait for the other',
    async (way) => {
      const source = new ReadableStream({ start: (stream) => stream.enqueue(way === 'a bad record' ? '1 x' : '1 ') });
      const [branch, other] = source.tee();
      const controller = new AbortController();
      const read = async () => {
        for await (const record of ndjson.parseStream(branch, { signal: controller.signal })) {
          if (way === 'break') return record;
          if (way === 'an abort') controller.abort({ code: 'enough' });
        }
      };
      const outcome = await read().catch(({ code }) => code);
      expect(outcome).toBe({ 'a bad record': 'UNEXPECTED_TOKEN', 'an abort': 'enough', break: 1 }[way]);
      expect((await other.getReader().read()).value).toMatch(/^1 /);
    },
  );

  test('a Web stream is unlocked at its end', async () => {
    const source = webStreamOf(['1']);
    await collect(ndjson.parseStream(source));
    expect(source.locked).toBe(false);
  });
});
