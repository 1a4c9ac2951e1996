// Every call that reads a source runs on one pump. These are the ways in which its endings can meet.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { events, ndjson, parsePartial } from 'skimjson';
import { expect, test } from 'vitest';

const never = () => new Promise(() => {});
const iterate = (iterable) => iterable[Symbol.asyncIterator]();
const DONE = { value: undefined, done: true };

const READERS = {
  records: (source, options) => iterate(ndjson.parseStream(source, options)),
  batches: (source, options) => ndjson.parseStream(source, options).batches(),
  parsePartial,
};
const FIRST_STEPS = {
  ...Object.fromEntries(Object.entries(READERS).map(([name, open]) => [name, (...given) => open(...given).next()])),
  events: (source, options) => events.parseStream(source, {}, options),
  stringify: (source, options) => iterate(ndjson.stringify(source, options)).next(),
};

function sourceOf(next) {
  const source = { closings: 0, next, [Symbol.asyncIterator]: () => source };
  return Object.assign(source, { return: async () => void source.closings++ });
}

test.each(Object.entries(FIRST_STEPS))('%s ends when its source aborts it and then stalls', async (_, step) => {
  const controller = new AbortController();
  const source = sourceOf(() => {
    controller.abort('why');
    return never();
  });
  await expect(step(source, { signal: controller.signal })).rejects.toBe('why');
  expect(source.closings).toBe(1);
});

test.each(Object.entries(FIRST_STEPS))('%s passes on what a source throws at once', async (_, step) => {
  const source = sourceOf(() => {
    throw new RangeError('broken');
  });
  await expect(step(source)).rejects.toThrow('broken');
  expect(source.closings).toBe(0);
});

test.each(Object.entries(READERS))('a waiting call of %s gets the reason, even with a return', async (_, open) => {
  const controller = new AbortController();
  const iterator = open(sourceOf(never), { signal: controller.signal });
  const waiting = iterator.next();
  await setImmediate();
  controller.abort('why');
  iterator.return();
  await expect(waiting).rejects.toBe('why');
  expect(await iterator.next()).toEqual(DONE);
});

test('no error comes after the end', async () => {
  const controller = new AbortController();
  const onProgress = ({ bytes }) => bytes === 4 && controller.abort();
  const iterator = READERS.records(['1\n', '  '], { signal: controller.signal, onProgress });
  expect([await iterator.next(), await iterator.next(), await iterator.next()]).toEqual([
    { value: 1, done: false },
    DONE,
    DONE,
  ]);
  expect(controller.signal.aborted).toBe(true);
});

test.each([
  ['fails', () => Promise.reject(new Error('closing'))],
  ['never ends', never],
])('a bad record is reported by the writer although the closing of its source %s', async (_, close) => {
  const source = Object.assign(
    sourceOf(async () => ({ value: Symbol('record') })),
    { return: close },
  );
  await expect(Readable.from(ndjson.stringify(source)).toArray()).rejects.toMatchObject({ code: 'WRONG_TYPE' });
});
