// Each case runs in a process of its own, so that it sees only its own memory.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

const MIB = 2 ** 20;
const settings = { flags: ['--expose-gc'], env: { SKIMJSON_HANDOVER: '0' } };

test.each(['ondemand', 'dom', 'parse'])('a million calls of %s in one synchronous loop leave memory flat', (kind) => {
  const growth = inChild(
    (skimjson, name) => {
      const read = skimjson[name].parse ?? skimjson.parse;
      const input = Buffer.from(JSON.stringify({ id: 7, tags: ['a', 'é'], text: 'x'.repeat(150), ratio: 0.5 }));
      const residentAfter = (calls) => {
        for (let call = 0; call < calls; call++) read(input);
        return process.memoryUsage.rss();
      };
      const warm = residentAfter(300_000);
      return residentAfter(700_000) - warm;
    },
    { ...settings, args: [kind] },
  );
  // Keeping 100 bytes of each call would be more than this.
  expect(growth).toBeLessThan(64 * MIB);
});

test('the index takes at most 8 bytes a token', () => {
  const { bytes, tokens } = inChild(({ ondemand }) => {
    const input = Buffer.from(`[${'{"key":[1,"text"]},'.repeat(100_000)}0]`);
    const held = () => {
      gc();
      gc();
      return process.memoryUsage().arrayBuffers;
    };
    const kept = Array.from({ length: 10 }, () => ondemand.parse(input));
    ondemand.parse('0');
    const before = held();
    // A document borrows a shared index, and gets its own when it is read after a later parse.
    for (const root of kept) root.get(0);
    return { bytes: (held() - before) / kept.length, tokens: 1_000_003 };
  }, settings);
  expect(bytes).toBeGreaterThan(0);
  expect(bytes / tokens).toBeLessThanOrEqual(8);
});

test('shared scratch space and a shrunk Parser give back the memory of a large document', () => {
  const { shared, grown, shrunk } = inChild(({ parse, ondemand, dom, minify, Parser }) => {
    const large = Buffer.from(`[${'0.5,"a",'.repeat(3_000_000)}0]`);
    const held = () => {
      gc();
      gc();
      return process.memoryUsage().arrayBuffers - large.length;
    };
    const calls = [parse, ondemand.parse, dom.parse, minify];
    for (const call of calls) call(large);
    for (let count = 0; count < 1000; count++) calls[count % 4](Buffer.from('[1]'));
    const result = { shared: held() };
    const parser = new Parser();
    parser.dom(large);
    result.grown = held();
    parser.shrink();
    return { ...result, shrunk: held(), alive: parser.parse('1') };
  }, settings);
  expect(shared).toBeLessThan(16 * MIB);
  expect(grown).toBeGreaterThan(shared + 16 * MIB);
  expect(shrunk).toBeLessThan(16 * MIB);
});

test('a large document as the first of a process grows every output from its smallest size', () => {
  const same = inChild(({ parse }) => {
    const text = `[${'0.5,"a","€",'.repeat(700_000)}0]`;
    return JSON.stringify(parse(Buffer.from(text))) === text;
  }, settings);
  expect(same).toBe(true);
});

test('a kept string pins at most 1 KiB beyond itself', () => {
  const bytesPerString = inChild(({ parse }) => {
    const input = Buffer.from(
      JSON.stringify(Array.from({ length: 2000 }, (_, n) => `${n % 2 ? 'é' : '€'} a string of some length ${n}`)),
    );
    const held = () => {
      gc();
      gc();
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    };
    for (let count = 0; count < 200; count++) parse(input);
    const before = held();
    const kept = Array.from({ length: 2000 }, (_, n) => parse(input)[n]);
    return (held() - before) / kept.length;
  }, settings);
  // The allowance is for the string itself, its headers and the heap's own noise.
  expect(bytesPerString).toBeLessThan(1024 + 300);
});

test('the shape cache is bounded', () => {
  const growth = inChild(({ parse }) => {
    let next = 0;
    const heldAfter = (documents) => {
      for (let count = 0; count < documents; count++) {
        parse(Buffer.from(`[${Array.from({ length: 1000 }, () => `{"a fairly long key, number ${next++}":1}`)}]`));
      }
      gc();
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    };
    const warm = heldAfter(100);
    return heldAfter(500) - warm;
  }, settings);
  expect(growth).toBeLessThan(16 * MIB);
});
