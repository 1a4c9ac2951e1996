import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { dom, ondemand, parseFile, t } from 'skimjson';
import { afterAll, describe, expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { ENCODERS } from '../support/bytes.mjs';
import { inChild } from '../support/child.mjs';
import { times } from '../support/random.mjs';

const folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function fileWith(bytes) {
  const path = join(folder, `é ${files++}`);
  writeFileSync(path, bytes);
  return path;
}

const VALUE = times(20_000, (id) => ({ id, text: `né ${id}` }));
const TEXT = JSON.stringify(VALUE);
const PLAIN = fileWith(TEXT);
const GZIP = fileWith(gzipSync(TEXT));
const BOMB = fileWith(Buffer.concat(Array(8000).fill(gzipSync(Buffer.alloc(1 << 20, ' ')))));

const FAILURES = [
  [join(folder, 'absent'), {}, { code: 'ENOENT' }],
  [folder, {}, { code: 'EISDIR' }],
  [fileWith(''), {}, { code: 'EMPTY' }],
  [fileWith(`${TEXT}\n!`), {}, { code: 'TRAILING_CONTENT', line: 2, offset: Buffer.byteLength(TEXT) + 1 }],
  [fileWith(gzipSync(TEXT).subarray(0, -4)), {}, { code: 'Z_BUF_ERROR' }],
  [fileWith(gzipSync(TEXT).fill(7, 200, 300)), {}, { code: 'Z_DATA_ERROR' }],
  [PLAIN, { maxBytes: Buffer.byteLength(TEXT) - 1 }, { code: 'CAPACITY' }],
  [BOMB, { maxBytes: 10 << 20 }, { code: 'CAPACITY' }],
  [PLAIN, { signal: AbortSignal.abort() }, { name: 'AbortError' }],
  [3, {}, { name: 'TypeError' }],
  [new URL('data:,1'), {}, { name: 'TypeError' }],
];

describe.each([
  ['parseFile', parseFile],
  ['ondemand.parseFile', async (...args) => (await ondemand.parseFile(...args)).toJS()],
  ['dom.parseFile', async (...args) => (await dom.parseFile(...args)).toJS()],
])('%s', (_, read) => {
  test('paths and URLs, gzip and UTF-16', async () => {
    const utf16 = fileWith(gzipSync(ENCODERS['utf-16le'](`\ufeff${TEXT}`)));
    for (const path of [PLAIN, pathToFileURL(PLAIN), GZIP, utf16]) assertSame(await read(path), VALUE);
    assertSame(await read(GZIP, { maxBytes: Buffer.byteLength(TEXT) }), VALUE);
    expect(await read(fileWith('7'))).toBe(7);
    expect(await read(fileWith(gzipSync('[NaN]')), { allowNonFinite: true })).toEqual([Number.NaN]);
  });

  test.each(FAILURES)('failure %#', async (path, options, error) => {
    await expect(read(path, options)).rejects.toMatchObject(error);
  });
});

test('a schema and a reviver', async () => {
  const { id } = await parseFile(GZIP, { schema: t.columns({ id: t.integer() }) });
  expect(id).toEqual(Float64Array.from(VALUE.keys()));
  expect(await parseFile(fileWith('[1]'), (key, value) => (key === '0' ? 2 : value))).toEqual([2]);
});

describe.skipIf(process.platform !== 'linux')('on Linux', () => {
  const handles = () => readdirSync('/proc/self/fd').length;

  test('no handle outlives a failure or an abort', async () => {
    await parseFile(GZIP);
    const before = handles();
    await Promise.all(
      FAILURES.map(([path, options, error]) => expect(parseFile(path, options)).rejects.toMatchObject(error)),
    );
    expect(handles()).toBe(before);
    for (const delay of [0, 1, 20]) {
      await expect(parseFile(BOMB, { signal: AbortSignal.timeout(delay) })).rejects.toMatchObject({
        name: 'TimeoutError',
      });
    }
    await expect.poll(handles).toBe(before);
  });

  test('a named pipe is read, and waiting for one can be aborted', async () => {
    const pipe = join(folder, 'pipe');
    execFileSync('mkfifo', [pipe]);
    const before = handles();
    assertSame((await Promise.all([parseFile(pipe), writeFile(pipe, TEXT)]))[0], VALUE);
    await expect(parseFile(pipe, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ name: 'TimeoutError' });
    await writeFile(pipe, '1');
    await setTimeout(20);
    await expect.poll(handles).toBe(before);
  });
});

test.runIf(process.platform === 'linux')('on macOS a named pipe is read as a file, and not through a socket', () => {
  const pipe = join(folder, 'pipe on macOS');
  execFileSync('mkfifo', [pipe]);
  const read = ({ parseFile: readFile }, path) => {
    Object.defineProperty(process, 'platform', { value: 'darwin' });
    const net = require('node:net');
    const { Socket } = net;
    net.Socket = undefined;
    require('node:fs').writeFile(path, '[1]', () => {});
    return readFile(path).finally(() => Object.assign(net, { Socket }));
  };
  expect(inChild(read, { args: [pipe] })).toEqual([1]);
});
