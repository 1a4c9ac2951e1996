// Puts the native threads through all that can happen to them. scripts/races.mjs runs it under ThreadSanitizer.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { dom, isValid, ndjson, ondemand, parse, parseAsync, t } from 'skimjson';

const COUNT = 25_000;
const lines = Array.from({ length: COUNT }, (_, id) =>
  JSON.stringify({ id, [`key${id % 50}`]: ['é', id / 3], text: 'x'.repeat(60) }),
);
const array = Buffer.from(`[${lines}]`);

/** The threads of synchronous calls. A fault in the first share makes it stop the others. */
function shareOneDocument() {
  const schema = t.columns({ id: t.number(), text: t.string() });
  const regular = Buffer.from(array.toString().replaceAll(/key\d+/g, 'key'));
  for (const threads of [2, 4]) {
    for (const bytes of [regular, array]) {
      assert.equal(parse(bytes, { schema, threads }).text.length, COUNT);
      assert.equal(isValid(bytes, { threads }), true);
    }
    const spoilt = Buffer.from(regular).fill(0, 100_000, 100_001);
    assert.equal(isValid(spoilt, { threads }), false);
    assert.throws(() => parse(spoilt, { schema, threads }), { offset: 100_000 });
  }
}

async function count(records) {
  let total = 0;
  for await (const batch of records.batches()) for (const record of batch) total += record.id?.length ?? 1;
  return total;
}

const everything = (path, signal) => [
  count(ndjson.parseFile(path, { threads: 3, signal, onError() {} })),
  count(ndjson.parseFile(path, { schema: t.columns({ id: t.number() }), signal, onError() {} })),
  count(ndjson.parseFile(path, { where: '@.id >= 0', threads: 3, signal, onError() {} })),
  count(ndjson.parseStream(createReadStream(path), { locate: true, duplicateKeys: 'error', signal, onError() {} })),
  count(ndjson.parseStream([array], { arrayAt: '', signal })),
  parseAsync(array, { signal, protoKeys: 'remove' }).then((records) => records.length),
  ondemand.parseAsync(array, { signal }).then((root) => root.size),
  dom.parseAsync(array, { signal }).then((root) => root.size),
];

if (isMainThread) {
  assert.ok(
    readFileSync('/proc/self/maps', 'utf8').includes(process.env.SKIMJSON_PREBUILD),
    'the wrong addon is loaded',
  );
  const folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const path = join(folder, 'records.ndjson');
  writeFileSync(path, lines.toSpliced(COUNT / 2, 0, '{"bad').join('\n'));

  shareOneDocument();
  for (const delay of [0, 1, 3, 10, 30, 100]) {
    const signal = AbortSignal.timeout(delay);
    for (const { status, value, reason } of await Promise.allSettled(everything(path, signal))) {
      if (status === 'fulfilled') assert.equal(value, COUNT);
      else assert.equal(reason, signal.reason);
    }
    for await (const _record of ndjson.parseFile(path, { threads: 4 })) break;
    const worker = new Worker(new URL(import.meta.url), { workerData: path });
    await once(worker, 'message');
    await sleep(delay);
    await worker.terminate();
  }
  assert.deepEqual(await Promise.all(everything(path)), Array(8).fill(COUNT));
  console.log('No races');
} else {
  parentPort.postMessage('started');
  for (;;) {
    await Promise.all(everything(workerData));
    shareOneDocument();
  }
}
