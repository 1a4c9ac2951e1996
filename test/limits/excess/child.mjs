// Puts one excess to every call, in a process with a small heap. It prints a line before each call and its outcome after,
// so that an abort can be traced to its call.
//
//   node --max-old-space-size=32 test/limits/excess/child.mjs NAME COUNT [CALL_PREFIX]
import { mkdtempSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { JsonLimitError, parse } from 'skimjson';
import { CALLS, DEEP, schemaCalls } from './calls.mjs';
import { EXCESSES } from './inputs.mjs';

const [name, count, prefix = ''] = process.argv.slice(2);
const made = EXCESSES.find((excess) => excess.name === name).make(Number(count));
const input = made.written ?? made.json;
const folder = mkdtempSync(join(tmpdir(), 'skimjson-excess-'));

/** Node keeps a long string that it makes from UTF-16 outside the heap. */
function text() {
  if (made.isUtf16) return input.toString('utf16le');
  const units = Buffer.alloc(2 * input.length);
  const decoder = new TextDecoder();
  let size = 0;
  for (let at = 0; at < input.length; at += 1 << 16) {
    size += units.write(decoder.decode(input.subarray(at, at + (1 << 16)), { stream: true }), size, 'utf16le');
  }
  return units.toString('utf16le', 0, size);
}

const given = {
  ...made,
  input,
  text,
  options: { ...DEEP, syntax: made.hasComments ? 'jsonc' : 'json' },
  plain: made.hasComments ? made.json : input,
  path: join(folder, 'input'),
  plainPath: join(folder, 'plain'),
};

try {
  writeFileSync(given.path, given.input);
  writeFileSync(given.plainPath, given.plain);
  for (const call of [...CALLS, ...schemaCalls(made)].filter((one) => one.name.startsWith(prefix))) {
    writeSync(1, `${call.name}\t`);
    const start = performance.now();
    const outcome = await (async () => call.run(given))().then(
      () => 'value',
      (error) => (error instanceof JsonLimitError ? error.code : `wrong: ${JSON.stringify(error.stack.slice(0, 600))}`),
    );
    // The library works afterwards.
    writeSync(
      1,
      `${parse(Buffer.from('[7]'))[0] === 7 ? outcome : 'wrong afterwards'}\t${Math.round(performance.now() - start)}\n`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
