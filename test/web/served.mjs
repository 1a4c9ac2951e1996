// The server that app/checks.mjs reads from, and what those checks must find.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

const random = new Random(18);
const documents = times(150, () => randomDocument(random, { values: 60 }));
const everyCode = (count) => String.fromCharCode(...times(count, (code) => code));
/** The web entry makes strings in several ways, by their length and by the characters in them. */
const strings = ['plain', 'é', everyCode(256), everyCode(0x900), '😀', '\ud800', '\udc00x', '\ufffd', '\ufeff'].flatMap(
  (part) => [1, 15, 100, 9000].map((length) => part.repeat(Math.ceil(length / part.length))),
);
const texts = [
  ...documents,
  ...documents.map((text) => text.slice(0, random.below(text.length)) + text.slice(-1)),
  ...strings.map((text) => JSON.stringify({ [text]: [text, text] })),
  '"a lone \ud800 as it is"',
];

const records = times(5000, (id) => ({ id, text: `né "${id}" 😀` }));
const ids = records.map(({ id }) => id);

export const EXPECTED = {
  early: 'ERR_SKIMJSON_NOT_READY',
  kernel: 'wasm',
  texts: texts.length,
  disagreements: [],
  streamed: records,
  piped: ids,
  sliced: records,
  column: ids,
  bytes: ['Uint8Array', 'Uint8Array'],
  resizable: [Number('1'.repeat(100)), '1'.repeat(100)],
  error: { name: 'JsonSyntaxError', code: 'UNEXPECTED_TOKEN', offset: 4, line: 2 },
};

const FILES = {
  '/texts.json': JSON.stringify(texts),
  '/records.json': JSON.stringify(records),
  '/records.ndjson': records.map((record) => `${JSON.stringify(record)}\n`).join(''),
};
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };

/** Serves those files, and the ones in `folder`, until the test ends. Returns the origin. */
export async function serve(folder, headers = {}) {
  const server = createServer(async ({ url }, response) => {
    const file = folder && existsSync(join(folder, url)) ? readFileSync(join(folder, url)) : '';
    const body = Buffer.from(FILES[url] ?? file);
    response.writeHead(200, { ...headers, 'content-type': TYPES[extname(url)] ?? 'application/json' });
    // The chunks cut records and characters.
    for (let at = 0; at < body.length; at += 30_001) await setImmediate(response.write(body.subarray(at, at + 30_001)));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
