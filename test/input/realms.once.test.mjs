import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction, createContext, runInContext, runInNewContext } from 'node:vm';
import { isUtf8 } from 'skimjson';
import { expect, test } from 'vitest';
import { forEachApi, READERS } from '../support/apis.mjs';
import { assertSame } from '../support/assert.mjs';
import { times } from '../support/random.mjs';

test.each(['bytes', 'bytes.buffer', 'new DataView(bytes.buffer)', 'shared', 'shared.buffer'])(
  'input from another realm is accepted: %s',
  (expression) => {
    const input = runInNewContext(`
      const bytes = Uint8Array.of(0x5b, 0x31, 0x5d);
      const shared = new Uint8Array(new SharedArrayBuffer(3));
      shared.set(bytes);
      ${expression}`);
    forEachApi(READERS, '[1]', (read) => assertSame(read(input), [1]));
    expect(isUtf8(input)).toBe(true);
  },
);

/** Loads the package as Jest does: its JavaScript runs in `context`, while Node's modules and the addon stay outside. */
function loadInto(context, filename = createRequire(import.meta.url).resolve('skimjson')) {
  const outside = createRequire(filename);
  const require = (name) => (name.startsWith('.') ? loadInto(context, outside.resolve(name)) : outside(name));
  const module = runInContext('({ exports: {} })', context);
  const parameters = ['module', 'exports', 'require', '__filename', '__dirname'];
  const run = compileFunction(readFileSync(filename, 'utf8'), parameters, { filename, parsingContext: context });
  run(module, module.exports, require, filename, dirname(filename));
  return module.exports;
}

test.each(['0', '1'])('results belong to the realm that loaded the package, with SKIMJSON_HANDOVER=%s', (handover) => {
  const sandboxed = Object.create(process, { env: { value: { ...process.env, SKIMJSON_HANDOVER: handover } } });
  const context = createContext({ process: sandboxed, Buffer, TextDecoder, TextEncoder, URL });
  const { parse, ondemand, dom, t } = loadInto(context);
  const inContext = (source) => runInContext(source, context);

  for (const count of [1, 2000]) {
    const text = JSON.stringify(times(count, (id) => ({ id, tags: ['é', {}] })));
    const expected = inContext('JSON').parse(text);
    const schema = t.array(t.object({ id: t.number(), tags: t.array(t.unknown()) }));
    for (const input of [text, Buffer.from(text)]) {
      for (const value of [
        parse(input),
        parse(input, { schema }),
        ondemand.parse(input).toJS(),
        dom.parse(input).toJS(),
      ]) {
        assertSame(value, expected);
      }
    }
  }
  assertSame(parse('[{"x":1}]', { schema: t.columns({ x: t.number() }) }), inContext('({ x: Float64Array.of(1) })'));
  expect(() => parse('[')).toThrow(inContext('SyntaxError'));
});
