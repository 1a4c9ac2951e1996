// Users' functions that call back into the library, or throw, in the middle of a read.
import { dom, ondemand, Parser, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { CALLBACKS, readsSource, rowsText, USES } from './exercise.mjs';

const TEXT = rowsText(4);
const EXPECTED = JSON.parse(TEXT);
/** Larger, so that it overwrites all of any buffer that the two share. */
const OTHER = rowsText(9).replaceAll('é', 'ü').replaceAll('.5', '.25');
const RECORDS = t.array(t.record(t.unknown()));

const parser = new Parser();
const ON_PARSER = {
  'Parser.parse': (input) => parser.parse(input),
  'Parser.ondemand': (input) => parser.ondemand(input).toJS(),
  'Parser.dom': (input) => parser.dom(input).toJS(),
  'Parser.shrink': () => parser.shrink(),
};

const OUTER = {
  parse: (input, options) => parse(input, options),
  'parse with a schema': (input, options) => parse(input, { ...options, schema: RECORDS }),
  ondemand: (input, options) => ondemand.parse(input, options).toJS(),
  'ondemand with a schema': (input, options) => ondemand.parse(input, options).toJS(RECORDS),
  dom: (input, options) => dom.parse(input, options).toJS(),
  'dom with a schema': (input, options) => dom.parse(input, options).toJS(RECORDS),
  'Parser.parse': (input, options) => parser.parse(input, options),
  'Parser.parse with a schema': (input, options) => parser.parse(input, { ...options, schema: RECORDS }),
  'Parser.ondemand': (input, options) => parser.ondemand(input, options).toJS(RECORDS),
  'Parser.dom': (input, options) => parser.dom(input, options).toJS(),
  'Parser.dom with a schema': (input, options) => parser.dom(input, options).toJS(RECORDS),
};

describe.each(Object.entries(CALLBACKS))('a %s', (kind, withAction) => {
  test.each(Object.keys(OUTER))('in %s may use the library', (name) => {
    // A Parser's document ends with that parser's next call. After a callback, it is read only for a source text, or by
    // a schema's walk of a DOM.
    const readsAgain = readsSource(kind)
      ? /^Parser\.(ondemand|dom)/.test(name)
      : kind === 'numbers function' && name === 'Parser.dom with a schema';
    for (const [innerName, inner] of Object.entries({ ...USES, ...ON_PARSER })) {
      const isStale = readsAgain && innerName in ON_PARSER;
      for (const convert of [String, Buffer.from]) {
        let calls = 0;
        const options = withAction(() => ++calls === 2 && inner(convert(OTHER)));
        const read = () => OUTER[name](convert(TEXT), options);
        if (isStale) assertFails(read, { code: 'STALE_DOCUMENT' });
        else assertSame(read(), EXPECTED);
        expect(calls).toBeGreaterThanOrEqual(2);
      }
    }
  });

  test.each(Object.keys(OUTER))('in %s may throw, or overflow the stack', (name) => {
    const recurse = () => OUTER[name]('[{"x":1}]', withAction(recurse));
    assertFails(recurse, { name: 'RangeError', message: 'Maximum call stack size exceeded' });
    const thrown = Symbol('thrown');
    const fail = () => {
      throw thrown;
    };
    expect(thrownBy(() => OUTER[name](TEXT, withAction(fail)))).toBe(thrown);
    assertSame(OUTER[name](Buffer.from(TEXT)), EXPECTED);
  });
});

test.each(Object.entries(OUTER))('%s stays sound when the stack runs out at any point of it', (name, call) => {
  // New keys each time, so that the table of shapes is updated on a full stack too.
  const texts = Array.from({ length: 2000 }, (_, n) => `[{"${name} ${n}":"é"},{"${n}":[1.5]}]`);
  const errors = [];
  let done = false;
  // On the way back from the overflow, each level has a little more room than the last.
  const dive = () => {
    try {
      dive();
    } catch {
      // The bottom.
    }
    if (done) return;
    try {
      call(texts[errors.length]);
      done = true;
    } catch (error) {
      errors[errors.length] = error;
    }
  };
  dive();
  expect(new Set(errors.map((error) => error.message))).toEqual(new Set(['Maximum call stack size exceeded']));
  for (const text of texts.slice(0, errors.length + 2)) assertSame(call(Buffer.from(text)), JSON.parse(text));
});
