import { getEventListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { JsonSyntaxError, kernels, parse, parseAsync, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { inChild } from '../support/child.mjs';
import { times } from '../support/random.mjs';
import { ASYNC_APIS, PAD } from './same.mjs';

const VALUE = times(30_000, (id) => ({ id, text: `né ${id}`, at: [id / 7, null] }));
const BYTES = Buffer.from(JSON.stringify(VALUE));

/** Starts the call again and again, and disturbs it after ever more turns of the loop, until it ends undisturbed. */
async function disturbAtEachStage(start, tries = 5) {
  const outcomes = [];
  for (let turns = 0, isLate = false; !isLate; turns = 2 * turns + 1) {
    const { promise, disturb } = start();
    const outcome = promise.then(
      (value) => ({ value }),
      (error) => ({ error }),
    );
    outcome.then(() => {
      isLate = true;
    });
    for (let turn = 0; turn < turns && !isLate; turn++) await setImmediate();
    const wasLate = isLate;
    disturb();
    outcomes.push(await outcome);
    isLate = wasLate;
  }
  assertSame(outcomes.pop().value, VALUE);
  // On a busy machine, the other thread may do all of its work within one turn of this one.
  if (outcomes.length <= 1 && tries > 1) return disturbAtEachStage(start, tries - 1);
  expect(outcomes.length).toBeGreaterThan(1);
  return outcomes;
}

describe.each(Object.entries(ASYNC_APIS))('%s', (name, read) => {
  test('an abort rejects with its reason, at every stage', async () => {
    const reason = new Error('enough');
    const outcomes = await disturbAtEachStage(() => {
      const controller = new AbortController();
      return { promise: read(BYTES, { signal: controller.signal }), disturb: () => controller.abort(reason) };
    });
    for (const { error, value } of outcomes) assertSame(error ?? value, error ? reason : VALUE);
    expect(outcomes[0].error).toBe(reason);
    await expect(read('1', { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('input that is transferred away is STALE_DOCUMENT', async () => {
    const outcomes = await disturbAtEachStage(() => {
      const { buffer } = new Uint8Array(BYTES);
      return { promise: read(buffer), disturb: () => structuredClone(buffer, { transfer: [buffer] }) };
    });
    for (const { error, value } of outcomes) assertSame(error?.code ?? value, error ? 'STALE_DOCUMENT' : VALUE);
    expect(outcomes[0].error.code).toBe('STALE_DOCUMENT');
  });

  test('input that shrinks is STALE_DOCUMENT, also while it is transcoded', async () => {
    const bytes = Buffer.from(`12${PAD}`, 'utf16le');
    const buffer = new ArrayBuffer(bytes.length, { maxByteLength: bytes.length });
    new Uint8Array(buffer).set(bytes);
    const promise = read(buffer);
    buffer.resize(2);
    await expect(promise).rejects.toMatchObject({ code: 'STALE_DOCUMENT' });
  });

  test('input that is overwritten is a syntax error, unless it had all been copied', async () => {
    const outcomes = await disturbAtEachStage(() => {
      const bytes = Buffer.from(BYTES);
      return { promise: read(bytes), disturb: () => bytes.fill('!') };
    });
    for (const { error, value } of outcomes) {
      // An on-demand document goes on reading the input itself, and may find that it is not what was copied.
      if (name === 'ondemand.parseAsync' && error?.code === 'STALE_DOCUMENT') continue;
      if (error) expect(error).toBeInstanceOf(JsonSyntaxError);
      else assertSame(value, VALUE);
    }
    expect(outcomes[0].error).toBeInstanceOf(JsonSyntaxError);
  });
});

test('timers keep firing while one long string is parsed', async () => {
  const bytes = Buffer.alloc(30 << 20, 'a');
  bytes[0] = bytes[bytes.length - 1] = 0x22;
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  expect((await parseAsync(bytes).finally(() => clearInterval(timer))).length).toBe(bytes.length - 2);
  expect(ticks).toBeGreaterThan(3);
});

test('many calls, good and bad, share one signal and leave no listener', async () => {
  const { signal } = new AbortController();
  const schema = t.object({ n: t.number() });
  const calls = times(300, (n) =>
    parseAsync(`${PAD}{"n":${n % 3 ? n : '!'},"k${n}":0}`, n % 2 ? { signal, schema } : { signal }).then(
      (value) => value.n,
      (error) => error.offset,
    ),
  );
  expect(getEventListeners(signal, 'abort').length).toBeLessThan(2);
  expect(await Promise.all(calls)).toEqual(times(300, (n) => (n % 3 ? n : PAD.length + 5)));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('calls that are aborted while they wait give their lanes back', async () => {
  for (let round = 0; round < 20; round++) {
    const controller = new AbortController();
    const calls = Promise.allSettled(times(80, () => parseAsync(BYTES, { signal: controller.signal })));
    for (let turn = 0; turn < round; turn++) await setImmediate();
    controller.abort();
    const outcomes = await calls;
    expect(outcomes.at(-1).status).toBe('rejected');
    for (const { status, reason, value } of outcomes) {
      if (status === 'rejected') expect(reason).toBe(controller.signal.reason);
      else assertSame(value, VALUE);
    }
  }
  assertSame(await parseAsync(BYTES), VALUE);
});

test('callbacks may parse again', async () => {
  const inner = [];
  const numbers = (text) => inner.push(parseAsync(PAD + text)) && parse(text);
  expect(await parseAsync(`${PAD}["a",1,"b",2]`, { numbers })).toEqual(['a', 1, 'b', 2]);
  expect(await Promise.all(inner)).toEqual([1, 2]);
});

const seesThreads = process.platform === 'linux' && kernels.active !== 'wasm';

test.runIf(seesThreads)('threads are bounded, and the process ends by itself', () => {
  const { added, most } = inChild(async ({ parseAsync }) => {
    const threads = () => require('node:fs').readdirSync('/proc/self/task').length;
    const before = threads();
    await Promise.all(Array.from({ length: 500 }, () => parseAsync(`${' '.repeat(20_000)}1`)));
    return { added: threads() - before, most: Math.max(4, require('node:os').availableParallelism()) };
  });
  expect(added).toBeGreaterThan(0);
  expect(added).toBeLessThanOrEqual(most);
});

test.runIf(seesThreads)('idle threads free their buffers, and work afterwards', () => {
  const { freed, lengths } = inChild(
    async ({ parseAsync }) => {
      const input = Buffer.from(JSON.stringify(Array(3000).fill('x'.repeat(1000))));
      const parseAll = () => Promise.all([1, 2, 3, 4].map(async () => (await parseAsync(input)).length));
      const residentAfter = async (ms) => {
        gc();
        await require('node:timers/promises').setTimeout(ms);
        return process.memoryUsage.rss();
      };
      await parseAll();
      const busy = await residentAfter(0);
      return { freed: busy - (await residentAfter(2500)), lengths: await parseAll() };
    },
    { flags: ['--expose-gc'], env: { MALLOC_TRIM_THRESHOLD_: '1000000000', MALLOC_MMAP_MAX_: '0' } },
  );
  // Each thread has an input and a text of 3 MB. With these settings malloc gives nothing else back.
  if (!process.env.SKIMJSON_SANITIZED) expect(freed).toBeGreaterThan(12e6);
  expect(lengths).toEqual([3000, 3000, 3000, 3000]);
});

test('the process outlives workers that are terminated mid-parse', () => {
  const length = inChild(async ({ parseAsync }) => {
    const { Worker } = require('node:worker_threads');
    const source = `
      const { parseAsync, dom } = require('skimjson');
      const bytes = Buffer.from('[' + '{"a":[1.5,"text"]},'.repeat(500000) + '0]');
      for (const read of [parseAsync, dom.parseAsync, dom.parseAsync]) (async () => { for (;;) await read(bytes); })();
      require('node:worker_threads').parentPort.postMessage('started');`;
    for (const delay of [0, 5, 20, 60]) {
      const worker = new Worker(source, { eval: true });
      await require('node:events').once(worker, 'message');
      await require('node:timers/promises').setTimeout(delay);
      await worker.terminate();
    }
    return (await parseAsync(`[${'1,'.repeat(50_000)}1]`)).length;
  });
  expect(length).toBe(50_001);
});
