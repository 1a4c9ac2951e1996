// Checks of values that depend on the engine or change its globals. They need no test runner, so they also run on the
// packed package in other versions of Node.
import { dom, ndjson, ondemand, parse, parseAsync, t } from 'skimjson';
import { assertSame } from '../support/assert.mjs';

/** The padding takes the asynchronous call past the size that it parses at once. */
const READERS = [
  (text, options) => parse(text, options),
  (text, options) => parseAsync(text.padEnd(20_000), options),
  (text, options) => ondemand.parse(text, options).toJS(),
  (text, options) => dom.parse(text, options).toJS(),
  (text, options) => [...ndjson.parse(`${text}\n`, options)][0],
];

async function assertRevives(text, reviver) {
  for (const read of READERS) assertSame(await read(text, { reviver }), JSON.parse(text, reviver));
}

const sourceOf = (value, context) => (typeof value === 'number' ? (context?.source ?? 'none') : value);

export const CHECKS = {
  async "a reviver gets the source text whatever its length says, where the engine's does"() {
    const hidden = (_key, value, context = {}) => sourceOf(value, context);
    const revivers = [
      hidden,
      hidden.bind(undefined),
      new Proxy((_key, _value) => {}, { apply: (_target, _holder, [, value, context]) => sourceOf(value, context) }),
      (_key, ...rest) => sourceOf(...rest),
      (_key, value, { source } = {}) => sourceOf(value, { source }),
      function (_key, value) {
        // biome-ignore lint/complexity/noArguments: it is what is being tested
        return sourceOf(value, arguments[2]);
      },
      Object.defineProperty((_key, value, context) => sourceOf(value, context), 'length', { value: 2 }),
    ];
    for (const reviver of revivers) await assertRevives('[1.25,{"a":-0}]', reviver);
  },

  async 'there is no source text inside a container that the reviver has put in'() {
    const changes = [
      (holder) => Object.assign(holder, { b: { c: [2], d: 3 } }),
      (holder) => Object.assign(holder.b, { c: [2] }),
      (holder) => Object.assign(holder, { b: holder.e, e: holder.b }),
      (holder) => Object.assign(holder.b, { d: 3, c: holder.b.c }),
    ];
    for (const change of changes) {
      await assertRevives('{"a":1,"b":{"c":[2],"d":3},"e":{"c":[2],"d":3}}', function (key, value, context) {
        if (key === 'a') change(this);
        return sourceOf(value, context);
      });
    }
  },

  async 'a key stays an own property after Object.prototype has gained it'() {
    const schema = t.array(t.object({ a: t.optional(t.number()), late: t.optional(t.number()) }));
    const many = (count) => JSON.stringify(Array.from({ length: count }, (_, late) => ({ late })));
    const long = JSON.stringify([Object.fromEntries([...Array(300).keys(), 'late'].map((key) => [`${key}`, 1]))]);
    const traps = [{ set() {} }, { value: 0, writable: false }];
    // Objects are made one way at first, and another once they are common.
    for (const text of [many(1), many(200), long, `[${Array(200).fill(long.slice(1, -1))}]`]) {
      for (const trap of traps) {
        const readAll = async () => {
          for (const read of READERS) assertSame(await read(text, {}), JSON.parse(text));
          assertSame(
            parse(text, { schema }),
            JSON.parse(text).map(({ late }) => ({ late })),
          );
        };
        await readAll();
        Object.defineProperty(Object.prototype, 'late', { ...trap, configurable: true });
        await readAll().finally(() => delete Object.prototype.late);
      }
    }
  },
};
