// Files longer than V8's longest string, which is 536,870,888 characters.
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { dom, ondemand, parseFile, t } from 'skimjson';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
afterAll(() => rmSync(folder, { recursive: true }));

const BLOCKS = 540;
const ROWS = BLOCKS * 1024;
const BLOCK = `{"id":2,"text":"${'x'.repeat(1004)}"},\n`.repeat(1024);

function write(name, head, block, tail, encode = Buffer.from) {
  const path = join(folder, name);
  const encoded = encode(block);
  for (const part of [encode(head), ...Array(BLOCKS).fill(encoded), encode(tail)]) appendFileSync(path, part);
  return path;
}

const writeRows = (name, encode) => write(name, '{"rows":[', BLOCK, '{"id":3}],"end":"né"}', encode);

test('a plain file, through every call', async () => {
  expect(BLOCKS * BLOCK.length).toBeGreaterThan(2 ** 29);
  const path = writeRows('rows.json');
  for (const { parseFile: open } of [ondemand, dom]) {
    const root = await open(path);
    expect([root.at(`/rows/${ROWS}/id`).asNumber(), root.get('end').asString()]).toEqual([3, 'né']);
  }
  const { rows, end } = await parseFile(path);
  expect([rows.length, rows[ROWS - 1].text.length, end]).toEqual([ROWS + 1, 1004, 'né']);
  const { id } = (await parseFile(path, { schema: t.object({ rows: t.columns({ id: t.number() }) }) })).rows;
  expect(id.reduce((sum, value) => sum + value)).toBe(2 * ROWS + 3);

  const schema = t.object({ end: t.number() });
  await expect(parseFile(path, { schema })).rejects.toMatchObject({ code: 'WRONG_TYPE', line: ROWS + 1 });
  appendFileSync(path, '!');
  await expect(parseFile(path)).rejects.toMatchObject({ code: 'TRAILING_CONTENT', offset: BLOCKS * BLOCK.length + 31 });
});

test('gzip', async () => {
  expect((await ondemand.parseFile(writeRows('rows.json.gz', gzipSync))).get('rows').size).toBe(ROWS + 1);
});

test('one string that is too long is an error, and can be skipped', async () => {
  const path = write('string.json', '{"blob":"', 'x'.repeat(1 << 20), '","r":4}');
  await expect(parseFile(path)).rejects.toMatchObject({ code: 'CAPACITY' });
  expect(await parseFile(path, { schema: t.object({ r: t.number() }) })).toEqual({ r: 4 });
});
