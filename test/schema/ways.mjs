import { dom, ondemand, Parser, parse } from 'skimjson';
import { forEachApi } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';

const parser = new Parser();

/** Every way to apply a schema, as `(input, schema) => value`. */
export const WAYS = {
  parse: (input, schema) => parse(input, { schema }),
  'parse of a string': (input, schema) => parse(input.toString(), { schema }),
  "parse with validate: 'used'": (input, schema) => parse(input, { schema, validate: 'used' }),
  'Parser.parse': (input, schema) => parser.parse(input, { schema }),
  'toJS on demand': (input, schema) => ondemand.parse(input).toJS(schema),
  'toJS of a DOM': (input, schema) => dom.parse(input).toJS(schema),
};

export function assertGives(schema, text, expected) {
  const input = Buffer.from(text);
  forEachApi(WAYS, input, (read) => assertSame(read(input, schema), expected));
}

export function assertRefuses(schema, text, properties) {
  const input = Buffer.from(text);
  forEachApi(WAYS, input, (read) => assertFails(() => read(input, schema), properties));
}
