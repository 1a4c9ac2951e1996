// A short use of each part of the library, for tests that do something to it meanwhile.
import { dom, events, isUtf8, isValid, minify, ndjson, ondemand, parse, parseAsync, t, validate, view } from 'skimjson';
import { isLibraryError, walk } from '../support/apis.mjs';

export const ROWS = t.columns({ x: t.number(), id: t.optional(t.bigint(), 0n), name: t.optional(t.raw()) });
const USED = { validate: 'used' };

/** `(input) => anything`. The schema fits an array of objects with a number `x`. */
export const USES = {
  parse: (input) => parse(input),
  'parse with options': (input) => parse(input, { numbers: 'bigint', duplicateKeys: 'error', protoKeys: 'remove' }),
  'parse with a schema': (input) => parse(input, { schema: ROWS }),
  'parse with a schema, unchecked': (input) => parse(input, { ...USED, schema: ROWS }),
  'parse with replacement': (input) => parse(input, { invalidUtf8: 'replace', allowNonFinite: true }),
  'parse with comments': (input) => parse(input, { syntax: 'jsonc' }),
  ondemand: (input) => walk(ondemand.parse(input)),
  'ondemand, unchecked': (input) => walk(ondemand.parse(input, USED)),
  query: (input) => ondemand.parse(input).query('$..[?@.x > 1]').map(String),
  view: (input) => JSON.stringify(view(input)),
  'view, unchecked': (input) => JSON.stringify(ondemand.parse(input, USED).view()),
  dom: (input) => dom.parse(input).toString(),
  validate: (input) => validate(input),
  isValid: (input) => isValid(input),
  isUtf8: (input) => isUtf8(Buffer.from(input)),
  minify: (input) => minify(input),
  'minify, unchecked': (input) => minify(input, USED),
  'ndjson.parse': (input) => [...ndjson.parse(input, { arrayAt: '', schema: ROWS })],
  events: (input) => events.parse(input, { key() {}, value() {}, stringPart() {} }),
  where: (input) => [...ndjson.parse(input, { arrayAt: '', where: "@.x > 1 && @.name != 'a'" })],
  'select with a filter': (input) => [...ndjson.parse(input, { select: '$[?@.x < 2].name' })],
  select: (input) => [...ndjson.parse(input, { select: ['$[*].name', '$[1].x'], locate: true })],
};

/** The same, as promises. Threads take part for inputs of more than a few hundred rows. */
export const ASYNC_USES = {
  parseAsync: (input) => parseAsync(input, { protoKeys: 'remove' }),
  'parseAsync with a schema': (input) => parseAsync(input, { schema: ROWS }),
  'ondemand.parseAsync': (input) => ondemand.parseAsync(input).then(walk),
  'ndjson.parseStream': async (input) => {
    const records = [];
    await ndjson.parseStream([input], { arrayAt: '', threads: 1 }).forEach((record) => void records.push(record));
    return records;
  },
};

/** A document for `USES`, with this many rows. */
export function rowsText(count) {
  const row = (n) =>
    `{"x":${n}.5,"id":900719925474099${n},"name":"é\\n${n}","key ${n % 7}":[true,null,{"__proto__":1e-7}]}`;
  return `[${Array.from({ length: count }, (_, n) => row(n))}]`;
}

/** Puts `text`, and documents good, bad and large, through every use. */
export async function exercise(text) {
  const good = [rowsText(3), Buffer.from(rowsText(900))];
  for (const input of [good[0], Buffer.from(text), Buffer.from('[1,]'), good[1]]) {
    for (const use of Object.values({ ...USES, ...ASYNC_USES })) {
      try {
        await use(input);
      } catch (error) {
        if (good.includes(input) || !isLibraryError(error)) throw error;
      }
    }
  }
}

function after(action, value) {
  action();
  return value;
}

/** `(action) => options` whose function changes no value, and runs `action` each time that it is called. */
export const CALLBACKS = {
  reviver: (action) => ({ reviver: (_key, value) => after(action, value) }),
  'reviver that reads the source': (action) => ({ reviver: (_key, value, _context) => after(action, value) }),
  'numbers function': (action) => ({ numbers: (text) => after(action, Number(text)) }),
};

/** Whether a callback's document is read between its calls. That takes an engine that gives revivers the source text. */
export const readsSource = (kind) =>
  kind === 'reviver that reads the source' && JSON.parse('0', (...parameters) => parameters.length > 2);
