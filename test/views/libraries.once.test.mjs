// Code that others wrote for plain values gives the same results on views.
import assert from 'node:assert';
import { Console } from 'node:console';
import { PassThrough } from 'node:stream';
import { format, inspect, isDeepStrictEqual } from 'node:util';
import Ajv from 'ajv';
import { expect as jest } from 'expect';
import lodash from 'lodash';
import { edit, ndjson, stringify, view } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { thrownBy } from '../support/assert.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';
import { hasProxy, isProxy, WAYS } from './support.mjs';

const person = (id) => ({ id, login: `user ${id}`, admin: id % 2 === 0, url: 'u'.repeat(300), team: null });
const TEXT = JSON.stringify({
  action: 'push',
  count: '3',
  sender: person(1),
  commits: times(5, (n) => ({ id: 9 - n, author: person(n % 2), files: ['a', 'b'] })),
  extra: { deep: { deeper: { deepest: person(7) } } },
});

const Person = z.object({ id: z.number(), login: z.string() });
const Push = z.object({ sender: Person, commits: z.array(z.object({ author: Person.loose() })) });

function validated(settings, schema) {
  return (value) => {
    const validate = new Ajv({ allErrors: true, ...settings }).compile(schema);
    return [validate(value), validate.errors, value];
  };
}

const objectOf = (properties, more) => ({ type: 'object', properties, ...more });
const PUSH = objectOf(
  {
    count: { type: 'number' },
    added: { type: 'string', default: 'yes' },
    commits: { type: 'array', uniqueItems: true, items: objectOf({ id: {} }, { additionalProperties: false }) },
  },
  { required: ['count', 'sender'], minProperties: 2 },
);

const USES = {
  'lodash: get and has': (v) => [lodash.get(v, 'commits[1].author.login'), lodash.has(v, 'extra.deep.none')],
  'lodash: kinds': (v) => [lodash.isPlainObject(v), lodash.isArray(v.commits), lodash.isEmpty(v.sender)],
  'lodash: cloneDeep': (v) => lodash.cloneDeep(v),
  'lodash: isEqual': (v) => [lodash.isEqual(v, JSON.parse(TEXT)), lodash.isEqual(v.commits[0], v.commits[1])],
  'lodash: pick and omit': (v) => [lodash.pick(v, 'sender.id', 'action'), lodash.omit(v, 'commits', 'sender.url')],
  'lodash: collections': (v) => [lodash.groupBy(v.commits, 'author.id'), lodash.sortBy(v.commits, 'id')],
  'lodash: merge into it': (v) => lodash.merge(v, { sender: { id: 5, more: [1] }, commits: [{ id: 0 }] }),
  'lodash: merge from it': (v) => lodash.merge({ sender: { own: 1 } }, v),
  'lodash: set and unset': (v) => [lodash.set(v, 'extra.deep.new[1]', 2), lodash.unset(v, 'sender.url')],
  'zod: parse': (v) => Push.parse(v),
  'zod: record': (v) => z.record(z.string(), z.json()).parse(v),
  'zod: issues': (v) => Push.strict().extend({ count: z.number() }).safeParse(v).error.issues,
  'Ajv: errors': validated({}, PUSH),
  'Ajv: changes': validated({ coerceTypes: true, useDefaults: true, removeAdditional: true }, PUSH),
  'stringify with a replacer': (v) => JSON.stringify(v, (key, value) => (key === 'url' ? undefined : value), 2),
  'stringify with a list': (v) => JSON.stringify(v, ['sender', 'id']),
  "skimjson's stringify": (v) => stringify([1n, v]),
  "skimjson's edit": (v) => edit('{"a":1}').merge(v.extra).set('/b', v.commits).toString(),
  'rest and assign': ({ sender, ...rest }) => Object.assign({}, rest, sender),
  'a template': (v) => `${v} ${v.commits} ${v.commits[0].files}`,
};

function printed(print) {
  const stdout = new PassThrough();
  print(new Console({ stdout }));
  return stdout.read().toString();
}

/** Newer versions of Node mark a proxy unless it shows itself, which `console.dir` does not let it. */
const withoutMarks = (text) => text.replace(/Proxy\(|\)|\s/g, '');

describe.each(Object.keys(WAYS))('%s', (way) => {
  function fresh(text = TEXT) {
    const value = WAYS[way](text);
    expect(isProxy(value)).toBe(true);
    return value;
  }

  test.each(Object.keys(USES))('%s', (name) => {
    assert.deepStrictEqual(USES[name](fresh()), USES[name](JSON.parse(TEXT)));
  });

  test('assertions tell equal from unequal, on either side', () => {
    const other = TEXT.replace('user 7', 'user 8');
    const checks = [
      assert.deepStrictEqual,
      (a, b) => assert.ok(isDeepStrictEqual(a, b)),
      ...[expect, jest].flatMap((that) =>
        ['toEqual', 'toStrictEqual', 'toMatchObject'].map((matcher) => (a, b) => that(a)[matcher](b)),
      ),
    ];
    for (const check of checks) {
      for (const [left, right] of [
        [fresh, JSON.parse],
        [JSON.parse, fresh],
        [fresh, fresh],
      ]) {
        check(left(TEXT), right(TEXT));
        expect(() => check(left(TEXT), right(other))).toThrow();
      }
    }
    expect(fresh()).toHaveProperty('commits.4.author.id', 0);
    expect(fresh().commits).toHaveLength(5);
    expect(fresh().commits).toContainEqual(JSON.parse(TEXT).commits[3]);
  });

  test('the message of assert has the values', () => {
    const { message } = thrownBy(() => assert.strictEqual(fresh().extra.deep.deeper, 1));
    expect(message).toContain("login: 'user 7'");
  });

  test('it is no promise, and a promise can carry it', async () => {
    const value = fresh('{"then":{"a":1,"b":2,"c":3}}');
    expect(await Promise.resolve(value)).toBe(value);
  });

  test('ndjson.stringify writes it', async () => {
    const chunks = [];
    for await (const chunk of ndjson.stringify([fresh()])) chunks.push(chunk);
    expect(Buffer.concat(chunks).toString()).toBe(`${TEXT}\n`);
  });

  test('the console shows its values, with changes and cycles', () => {
    const change = (value) => Object.assign(value, { action: 'changed', self: value, list: [value.sender] });
    for (const prepare of [(value) => value, change]) {
      for (const print of [(c, v) => c.log(v), (c, v) => c.log('%j %O', v.sender, [v]), (c, v) => c.table(v.commits)]) {
        const shown = (value) => printed((console) => print(console, prepare(value)));
        expect(shown(fresh())).toBe(shown(JSON.parse(TEXT)));
      }
    }
    const listed = (value) => withoutMarks(printed((console) => console.dir(value, { depth: null })));
    expect(listed(fresh())).toBe(listed(JSON.parse(TEXT)));
    expect(format('%o', fresh().sender)).toContain("login: 'user 1'");
    expect(inspect(Object.freeze(fresh().sender))).toContain("login: 'user 1'");
  });

  test('util.inspect shows generated documents as it shows plain values', () => {
    const random = new Random(2440);
    for (let round = 0; round < 100; round++) {
      const text = randomDocument(random, { values: 150 });
      const options = { depth: random.pick([0, 2, null]), maxArrayLength: random.pick([2, 100]) };
      expect(inspect(WAYS[way](text), options)).toBe(inspect(JSON.parse(text), options));
    }
  });

  test('structuredClone refuses it, and takes what view.plain gives', () => {
    const value = fresh();
    expect(() => structuredClone(value)).toThrow(/could not be cloned/);
    value.commits[2].author.login = 'changed';
    const expected = lodash.set(JSON.parse(TEXT), 'commits[2].author.login', 'changed');
    const copy = view.plain({ spread: { ...value.extra }, value });
    expect(hasProxy(copy)).toBe(false);
    expect(structuredClone(copy)).toStrictEqual({ spread: expected.extra, value: expected });
  });
});
