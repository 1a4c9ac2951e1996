// What streams do to a process: its exit, its workers, its time and its memory.
// biome-ignore-all lint/suspicious/useIterableCallbackReturn: the forEach of a stream takes a result
import { describe, expect, test } from 'vitest';
import { inChild, runScript } from '../support/child.mjs';
import { fileWith, logRecords, toLines } from './ways.mjs';

const file = fileWith(toLines(logRecords(30_000)));

describe('exit', () => {
  const start = `import { ndjson } from 'skimjson'; import { createReadStream } from 'node:fs';
    const file = ${JSON.stringify(file)};`;
  test.each([
    ['after a stream', 'await ndjson.parseFile(file, { threads: 2 }).forEach(() => {});'],
    ['with a file abandoned', 'globalThis.kept = ndjson.parseFile(file, { threads: 2 }).batches(); await kept.next();'],
    ['with a stream abandoned', 'await ndjson.parseStream(createReadStream(file)).batches().next();'],
    ['with a transform unread', 'createReadStream(file).pipe(ndjson.transform());'],
    ['in the middle of a stream', 'await ndjson.parseFile(file, { threads: 2 }).forEach(() => process.exit());'],
  ])('%s', (_, action) => {
    expect(runScript(start + action, { timeout: 30_000 })).toMatchObject({ status: 0, stderr: '' });
  });

  test('not while a thread is at work', () => {
    const count = 'let n = 0; ndjson.parseFile(file).forEach(() => n++).then(() => console.log(n));';
    expect(runScript(start + count).stdout).toBe('30000\n');
  });
});

test('workers that are terminated in mid-stream leave no threads behind', () => {
  const result = inChild(
    async ({ ndjson }, path) => {
      const { once } = require('node:events');
      const { existsSync, readdirSync } = require('node:fs');
      const { Worker } = require('node:worker_threads');
      const threads = () => (existsSync('/proc/self/task') ? readdirSync('/proc/self/task').length : 0);
      const source = `const { ndjson } = require('skimjson');
        const { parentPort, workerData: { path, locate } } = require('node:worker_threads');
        (async () => {
          for (;;) await ndjson.parseFile(path, { threads: 2, locate }).forEach((r) => (r.value ?? r).id || parentPort.postMessage(0));
        })();`;
      let count = 0;
      await ndjson.parseFile(path, { threads: 0 }).forEach(() => count++);
      const before = threads();
      for (let round = 0; round < 6; round++) {
        const worker = new Worker(source, { eval: true, workerData: { path, locate: round % 2 === 1 } });
        await once(worker, 'message');
        await new Promise((resolve) => setTimeout(resolve, 3 * round));
        await worker.terminate();
      }
      const left = threads() - before;
      await ndjson.parseFile(path).forEach(() => count++);
      return { left, count };
    },
    { args: [file] },
  );
  expect(result).toEqual({ left: 0, count: 60_000 });
});

// At these sizes, work that grew with the square of the input would take many times as long as the limit.
describe('stays linear', () => {
  const LIMIT = { timeout: 60_000 };

  test.each([
    ['a string', ['"', 'é\\n', '"'], {}],
    ['a number', ['1', '0000', ''], {}],
    ['an array', ['[', '[1],', '1]'], {}],
    ['a line', ['[', '[1],', '1]'], { format: 'lines' }],
    ['white space', ['', ' \n\r\t', '1'], {}],
    ['what surrounds an array', ['{"', 'long', '":0,"r":[1]}'], { arrayAt: '/r' }],
  ])('%s that comes a byte at a time', (_, parts, options) => {
    const read = async ({ ndjson }, [head, middle, tail], given) => {
      const bytes = Buffer.from(head + middle.repeat(50_000) + tail);
      function* oneByOne() {
        for (let at = 0; at < bytes.length; at++) yield bytes.subarray(at, at + 1);
      }
      let count = 0;
      await ndjson.parseStream(oneByOne(), given).forEach(() => count++);
      return count;
    };
    expect(inChild(read, { args: [parts, options], ...LIMIT })).toBe(1);
  });

  test('every line bad, with onError', () => {
    const read = ({ ndjson, t }) =>
      ['x', '{"a":', '{"a":tru}', '"cut', '{"a":"text"}'].map((line) => {
        let errors = 0;
        const options = { schema: t.object({ a: t.number() }), maxDepth: 64, onError: () => errors++ };
        return [...ndjson.parse(`${line}\n`.repeat(10_000), options)].length + errors;
      });
    expect(inChild(read, LIMIT)).toEqual(Array(5).fill(10_000));
  });

  test.each([
    ['lines that are cut off, with no limit on depth', '{"a":\n', { maxDepth: 1e6 }, 100_000, 100_000],
    ['bad records that are glued together', '{"a":x}', {}, 100_000, 100_000],
    ['zeros between the records of one line', '\0{}', { format: 'lines' }, 100_000, 200_000],
    ['numbers on one line', '1 ', {}, 3_000_000, 3_000_000],
  ])('%s', (_, piece, options, count, expected) => {
    const read = ({ ndjson }, text, given, times) => {
      let events = 0;
      Error.stackTraceLimit = 0;
      for (const _record of ndjson.parse(text.repeat(times), { ...given, onError: () => events++ })) events++;
      return events;
    };
    expect(inChild(read, { args: [piece, options, count], ...LIMIT })).toBe(expected);
  });
});

test('a large value beside the array, and a line past maxBytes, are not kept', () => {
  const read = async ({ ndjson }) => {
    const filler = Buffer.alloc(1 << 20, 'x');
    const around = (head, tail) =>
      [head, ...Array(300).fill(filler), tail].map((part) => (part === filler ? part : Buffer.from(part)));
    const seen = [];
    await ndjson
      .parseStream(around('{"blob":"', '","r":[4]}'), { arrayAt: '/r' })
      .forEach((record) => seen.push(record));
    const options = { maxBytes: 1 << 20, onError: ({ code }) => seen.push(code) };
    await ndjson.parseStream(around('"', '"\n5'), options).forEach((record) => seen.push(record));
    return { seen, peakMiB: process.resourceUsage().maxRSS / 1024 };
  };
  const { seen, peakMiB } = inChild(read);
  expect(seen).toEqual([4, 'CAPACITY', 5]);
  expect(peakMiB).toBeLessThan(200);
});
