// What depends on the runtime and the binary rather than on the parser: loading, dispatch, threads, files and streams.
// It needs no test runner; scripts/runtimes.mjs runs it against the installed package.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import zlib, { gzipSync } from 'node:zlib';
import * as skimjson from 'skimjson';
import { CHECKS as SURROUNDINGS } from '../values/surroundings.mjs';

const { dom, kernels, ndjson, ondemand, parse, parseAsync, parseFile, t } = skimjson;
const require = createRequire(import.meta.url);

const records = Array.from({ length: 20_000 }, (_, id) => ({ id, text: `né "${id}" 😀`, at: [id / 7, null, true] }));
const document = Buffer.from(JSON.stringify(records));
const lines = Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join(''));

const folder = mkdtempSync(join(tmpdir(), 'skimjson é-'));
function fileWith(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** Compared as text, which is quick under emulation. */
function assertRecords(actual) {
  assert.ok(JSON.stringify(actual) === document.toString(), 'The records differ.');
}

function* chunksOf(bytes, size = 50_001) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

const startWorker = (workerData) => new Worker(new URL('./runtime-worker.mjs', import.meta.url), { workerData });

const checks = {
  // It comes first, so that the engine has its history before the library has done anything.
  "escaped keys are right where the engine's JSON.parse confuses them"() {
    const kept = Array.from({ length: 12 }, (_, n) => JSON.parse(`{"x":1,"k${n}":2}`));
    const pairs = [
      [String.raw`"\\"`, String.raw`"\u0061"`, 'a'],
      [String.raw`"key\\"`, String.raw`"key\n" `, 'key\n'],
      [String.raw`"\\\""`, String.raw`"\"\\"`, '"\\'],
    ];
    for (const [place, [earlier, key, name]] of pairs.entries()) {
      kept.push(JSON.parse(`{"q${place}":1,${earlier}:2}`), parse(`{"q${place}":1,${earlier}:2}`));
      const text = `{"q${place}":1,${key}:2}`;
      for (const input of [text, Buffer.from(text)]) assert.deepEqual(parse(input), { [`q${place}`]: 1, [name]: 2 });
    }
    // The engine makes the model of a hot shape that has an index among its keys.
    kept.push(JSON.parse(String.raw`{"0":0,"m":1,"\\":2}`));
    const rows = parse(Buffer.from(`[${Array(3000).fill(String.raw`{"0":0,"m":1,"\n":2}`)}]`), { numbers: 'bigint' });
    assert.deepEqual(rows.at(-1), { 0: 0, m: 1, '\n': 2 });
  },

  ...SURROUNDINGS,

  'import and require share one library'() {
    assert.equal(require('skimjson').JsonSyntaxError, skimjson.JsonSyntaxError);
    assert.equal(require('skimjson/simdjson').lazyParse('{"a":[1,2]}').valueForKeyPath('a[1]'), 2);
  },

  'dispatch chooses the best kernel'() {
    assert.equal(kernels.active, process.env.SKIMJSON_EXPECT_KERNEL ?? kernels.supported[0]);
  },

  'each API reads a large document'() {
    assertRecords(parse(document));
    assertRecords(dom.parse(document).toJS());
    assert.equal(ondemand.parse(document).at('/19999/text').asString(), records[19_999].text);
    assert.equal(parse(document, { schema: t.columns({ id: t.number() }) }).id[19_999], 19_999);
    assert.throws(() => parse(Buffer.from('[1,,2]')), { code: 'UNEXPECTED_TOKEN', offset: 3 });
  },

  async 'asynchronous calls overlap'() {
    const [values, lazy, tree] = await Promise.all([
      parseAsync(document),
      ondemand.parseAsync(document),
      dom.parseAsync(document),
    ]);
    for (const result of [values, lazy.toJS(), tree.toJS()]) assertRecords(result);
    await assert.rejects(parseAsync(document.subarray(0, -1)), { code: 'TRUNCATED' });
    await assert.rejects(parseAsync(document, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  },

  async 'files are read, plain and gzipped'() {
    assertRecords(await parseFile(fileWith('a.json', document)));
    assertRecords(await parseFile(fileWith('a.json.gz', gzipSync(document))));
    assertRecords(await collect(ndjson.parseFile(fileWith('a.ndjson.gz', gzipSync(lines)))));
  },

  async 'zstd is read, or named, as this runtime allows'() {
    const magic = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);
    if (!zlib.zstdCompressSync) return assert.rejects(parseFile(fileWith('a.zst', magic)), /zstd -d/);
    const stored = zlib.zstdCompressSync(lines);
    assertRecords(await collect(ndjson.parseFile(fileWith('a.zst', stored))));
    await assert.rejects(collect(ndjson.parseFile(fileWith('b.zst', stored.subarray(0, -9)))), { code: 'Z_BUF_ERROR' });
  },

  async 'a Brotli file that is cut off is an error, even after a flush'() {
    const flushed = zlib.createBrotliCompress();
    flushed.write(lines.subarray(0, lines.indexOf('\n') + 1));
    await new Promise((resolve) => flushed.flush(resolve));
    const cut = flushed.read();
    flushed.destroy();
    await assert.rejects(collect(ndjson.parseFile(fileWith('cut.br', cut))), { code: 'Z_BUF_ERROR' });
    const whole = zlib.brotliCompressSync(lines, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 1 } });
    assertRecords(await collect(ndjson.parseFile(fileWith('whole.br', whole))));
  },

  async 'records keep their order with and without native threads'() {
    const file = fileWith('a.ndjson', lines);
    for (const threads of [0, 2]) assertRecords(await collect(ndjson.parseFile(file, { threads })));
    for await (const first of ndjson.parseFile(file, { threads: 2 })) {
      assert.deepEqual(first, records[0]);
      break;
    }
  },

  async 'Node and Web streams are read'() {
    assertRecords([...ndjson.parse(lines)]);
    assertRecords(await collect(ndjson.parseStream(chunksOf(document), { arrayAt: '' })));
    assertRecords(await collect(Readable.from(chunksOf(lines)).pipe(ndjson.transform())));
    assertRecords(await collect(new Blob([lines]).stream().pipeThrough(ndjson.webTransform())));
  },

  async 'several workers load and use the addon at once'() {
    const file = fileWith('workers.ndjson', lines);
    const results = Array.from({ length: 4 }, () => once(startWorker({ document, file }), 'message'));
    for (const [counts] of await Promise.all(results)) assert.deepEqual(counts, [20_000, 20_000, 20_000]);
  },

  async 'the process outlives workers that are stopped in mid-parse'() {
    const file = fileWith('stopped.ndjson', lines);
    const stop = async (delay) => {
      const worker = startWorker({ document, file, forever: true });
      await once(worker, 'message');
      await new Promise((resolve) => setTimeout(resolve, delay));
      await worker.terminate();
    };
    await Promise.all([0, 7, 20].map(stop));
    assertRecords(await parseAsync(document));
  },
};

let failed = 0;
for (const [name, check] of Object.entries(checks)) {
  try {
    await check();
  } catch (error) {
    failed++;
    console.error(`Failed: ${name}\n`, error);
  }
}
try {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
} catch (error) {
  // Node leaks a file that a worker is opening when it is terminated, and Windows cannot remove an open file's folder.
  if (process.platform !== 'win32') throw error;
}
console.log(`${kernels.active}: ${Object.keys(checks).length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
