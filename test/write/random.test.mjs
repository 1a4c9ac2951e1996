// Seeded edits, against the same edits of plain values.
import jsonc from 'jsonc-parser';
import { edit } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, withInput } from '../support/assert.mjs';
import { commentsOf, plainJson, withComments } from '../support/comments.mjs';
import { randomDocument, randomKey } from '../support/generate.mjs';
import { pointerStep } from '../support/oracle.mjs';
import { Random } from '../support/random.mjs';

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const pointerOf = (path) => path.map(pointerStep).join('');
const clone = (value) => JSON.parse(JSON.stringify(value));
const define = (object, key, value) =>
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });

function merged(target, patch) {
  if (!isObject(patch)) return patch;
  const result = isObject(target) ? target : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else define(result, key, merged(Object.hasOwn(result, key) ? result[key] : undefined, value));
  }
  return result;
}

/** Plain values, which it edits at random. `step` returns the call that does the same to a draft. */
class Model {
  constructor(random, root, makeKey, makeValue) {
    Object.assign(this, { random, root, makeKey, makeValue });
  }

  /** A container, and a key or an index in it that exists or is new. */
  place() {
    const { random } = this;
    for (let parent = this.root, path = []; ; ) {
      const keys = Array.isArray(parent) ? [...parent.keys()] : Object.keys(parent);
      const exists = keys.length > 0 && random.chance(0.8);
      const key = exists ? random.pick(keys) : Array.isArray(parent) ? parent.length : this.makeKey();
      path.push(key);
      const child = exists ? parent[key] : undefined;
      if (typeof child !== 'object' || child === null || random.chance(0.3)) return { parent, key, path };
      parent = child;
    }
  }

  add({ parent, key, path }, value) {
    if (Array.isArray(parent)) parent.splice(key, 0, value);
    else define(parent, key, value);
    return pointerOf(path);
  }

  remove({ parent, key }) {
    if (Array.isArray(parent)) parent.splice(key, 1);
    else delete parent[key];
  }

  step(kinds = ['set', 'add', 'remove', 'remove', 'move', 'copy', 'test', 'merge']) {
    const place = this.place();
    const { parent, key, path } = place;
    const pointer = pointerOf(path);
    const kind = Object.hasOwn(parent, key) ? this.random.pick(kinds) : 'add';
    const value = this.makeValue();
    const call = (...args) => ({ kind, path, args });
    if (kind === 'add') return call('add', this.add(place, clone(value)), value);
    if (kind === 'set') {
      define(parent, key, clone(value));
      return call('set', pointer, value);
    }
    if (kind === 'remove') {
      this.remove(place);
      return call('remove', pointer);
    }
    if (kind === 'merge' && isObject(this.root) && isObject(value)) {
      merged(this.root, clone(value));
      return call('merge', value);
    }
    const taken = structuredClone(parent[key]);
    if (kind === 'copy') return call('patch', [{ op: 'copy', from: pointer, path: this.add(this.place(), taken) }]);
    if (kind === 'move') {
      this.remove(place);
      const to = this.place();
      // A patch may not move a value to the place that it had, or below it.
      if (`${pointerOf(to.path)}/`.startsWith(`${pointer}/`)) return call('remove', pointer);
      return call('patch', [{ op: 'move', from: pointer, path: this.add(to, taken) }]);
    }
    const isExact = !/null|\d{16}|e\+/.test(JSON.stringify(taken));
    return call('patch', isExact ? [{ op: 'test', path: pointer, value: taken }] : []);
  }
}

function modelOf(random, text) {
  const makeValue = () => clone(JSON.parse(randomDocument(random, { values: random.pick([1, 5]) })));
  return new Model(random, JSON.parse(text), () => JSON.parse(randomKey(random)), makeValue);
}

const apply = (draft, { args: [method, ...rest] }) => draft[method](...rest);

test('runs of edits give the values of the model, and a failed patch changes nothing', () => {
  const random = new Random(1);
  for (let round = 0; round < 150; round++) {
    const plain = randomDocument(random, { values: 30 });
    const hasComments = round % 2 === 0;
    const text = hasComments ? withComments(random, plain) : plain;
    const model = modelOf(random, plain);
    const draft = edit(round % 3 === 0 ? text : Buffer.from(text), { syntax: hasComments ? 'jsonc' : 'json' });
    withInput('edit', text, () => {
      for (let count = 0; count < 16; count++) {
        const output = apply(draft, model.step()).toString();
        assertSame(JSON.parse(hasComments ? plainJson(output) : output), model.root);
        if (count !== 8) continue;
        assertFails(() => draft.patch([{ op: 'add', path: '', value: 1 }, {}]), { code: 'PATCH_FAILED', index: 1 });
        assertSame(draft.toString(), output);
      }
    });
  }
});

test('an edit changes no byte beyond its child and the gaps beside it, and loses no comment there', () => {
  const random = new Random(2);
  let checked = 0;
  for (let round = 0; round < 600; round++) {
    const plain = randomDocument(random, { values: 8 });
    const text = withComments(random, plain, random.pick([0, 0.2, 0.5]));
    const step = modelOf(random, plain).step(['set', 'add', 'remove']);
    const key = step.path.at(-1);
    const childAt = ({ type, children }, name) =>
      type === 'array' ? [children[name]] : children.filter((member) => member.children[0].value === name);
    const valueIn = (child) => (child.type === 'property' ? child.children[1] : child);
    const root = jsonc.parseTree(text, [], { allowTrailingComma: true });
    const parent = step.path.slice(0, -1).reduce((node, name) => valueIn(childAt(node, name).at(-1)), root);
    const matches = childAt(parent, key).filter(Boolean);
    if (step.kind === 'remove' && matches.length > 1) continue;

    const { children } = parent;
    const isNew = matches.length === 0 || (step.kind === 'add' && parent.type === 'array');
    const place = matches.length === 0 ? children.length : children.indexOf(matches.at(-1));
    const endOf = (node) => node.offset + node.length;
    const gone = isNew ? { offset: 0, length: 0 } : step.kind === 'remove' ? matches[0] : valueIn(matches.at(-1));
    let [start, end] = [gone.offset, endOf(gone)];
    if (isNew || step.kind === 'remove') {
      start = place === 0 ? parent.offset + 1 : endOf(children[place - 1]);
      end = children[isNew ? place : place + 1]?.offset ?? endOf(parent) - 1;
    }
    withInput(JSON.stringify(step.args), text, () => {
      const output = apply(edit(text, { syntax: 'jsonc' }), step).toString();
      assertSame([output.startsWith(text.slice(0, start)), output.endsWith(text.slice(end))], [true, true]);
      const expected = commentsOf(`${text.slice(0, gone.offset)} ${text.slice(endOf(gone))}`);
      assertSame(commentsOf(output), expected);
    });
    checked++;
  }
  expect(checked).toBeGreaterThan(500);
});

test.each([
  ['two spaces', '  ', '\n'],
  ['tabs and CRLF', '\t', '\r\n'],
  ['no white space', '', ''],
])('a document with %s stays as JSON.stringify would write it', (_name, indent, lineBreak) => {
  const random = new Random(3);
  const write = (value) => JSON.stringify(value, null, indent).replaceAll('\n', lineBreak);
  // Keys that are indexes would change their order in the model.
  const makeValue = () =>
    JSON.parse(JSON.stringify(JSON.parse(randomDocument(random, { values: 5 }))).replace(/"\d+":/g, '"n":'));
  for (let round = 0; round < 40; round++) {
    const model = new Model(random, { a: makeValue(), b: [makeValue()] }, () => random.pick([...'abcdé']), makeValue);
    const draft = edit(write(model.root));
    for (let count = 0; count < 15; count++) expect(apply(draft, model.step()).toString()).toBe(write(model.root));
  }
});
