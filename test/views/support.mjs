// Ways to open a view that do not depend on what earlier tests have done.
import { types } from 'node:util';
import { dom, ndjson, ondemand, view } from 'skimjson';

export const { isProxy } = types;

/** An input of up to 512 bytes is made plain at once. */
export const padded = (text) => text + ' '.repeat(600);

/** After many views have been read whole, `view` gives plain values up to 15 times in a row. */
export function lazyView(input, options) {
  let value;
  for (let tries = 0; tries < 16 && !isProxy(value); tries++) value = view(input, options);
  return value;
}

/** `(text, options) => view`. The root of each is a proxy, unless it is a tiny container or a list of scalars. */
export const WAYS = {
  'view of bytes': (text, options) => lazyView(Buffer.from(padded(text)), options),
  'view of a string': (text, options) => lazyView(padded(text), options),
  'on demand': (text, options) => ondemand.parse(Buffer.from(text), options).view(),
  "on demand with validate: 'used'": (text, options) => ondemand.parse(text, { ...options, validate: 'used' }).view(),
  'a DOM': (text, options) => dom.parse(text, options).view(),
  'a record': (text, options) => {
    const long = text.replace(/^\s*[[{]/, (start) => start + ' '.repeat(70_000));
    return ndjson.parse(long, { ...options, as: 'view' }).next().value;
  },
};

/** Whether there is a proxy in a value, which may have cycles. */
export function hasProxy(root) {
  const seen = new Set([root]);
  for (const value of seen) {
    if (isProxy(value)) return true;
    if (typeof value !== 'object' || value === null) continue;
    for (const key of Reflect.ownKeys(value)) seen.add(Object.getOwnPropertyDescriptor(value, key).value);
  }
  return false;
}
