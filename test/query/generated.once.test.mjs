// Generated paths against plain functions over JSON.parse's values, and generated patterns against RegExp.
import { isDeepStrictEqual } from 'node:util';
import { dom, ondemand } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame, withInput } from '../support/assert.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

const NAMES = ['a', 'b', 'id', '', 'é', '日本', '0', '7', '__proto__', 'length', '"', '\\', 'a/b'];

const isContainer = (value) => typeof value === 'object' && value !== null;
const childrenOf = (value) => (isContainer(value) ? Object.values(value) : []);
const descendantsOf = (value) => [value, ...childrenOf(value).flatMap(descendantsOf)];
const withoutSignedZero = (value) => JSON.parse(JSON.stringify([value], (_, v) => (v === 0 ? 0 : v)));
const isEqual = (a, b) => (isContainer(a) ? isDeepStrictEqual(withoutSignedZero(a), withoutSignedZero(b)) : a === b);

// Each of these returns a piece of a path with the function that it stands for.

function step(random) {
  if (random.chance(0.4)) {
    const index = random.between(-3, 3);
    return [`${index}`, (value) => (Array.isArray(value) && value.at(index) !== undefined ? [value.at(index)] : [])];
  }
  const name = random.pick(NAMES);
  const has = (value) => isContainer(value) && !Array.isArray(value) && Object.hasOwn(value, name);
  return [JSON.stringify(name), (value) => (has(value) ? [value[name]] : [])];
}

function selector(random, depth) {
  if (random.chance(0.5)) return step(random);
  if (random.chance(0.2)) {
    const [start, end, stride] = [random.between(-4, 4), random.between(-4, 9), random.between(1, 3)];
    const slice = (value) => (Array.isArray(value) ? value.slice(start, end).filter((_, i) => i % stride === 0) : []);
    return [`${start}:${end}:${stride}`, slice];
  }
  if (depth === 0 || random.chance(0.4)) return ['*', childrenOf];
  const [text, holds] = condition(random, depth - 1);
  return [`?${text}`, (value, root) => childrenOf(value).filter((child) => holds(child, root))];
}

function query(random, start, depth) {
  let [text, select] = [start, (value, root) => [start === '$' ? root : value]];
  for (let count = random.between(1, 2); count > 0; count--) {
    const selectors = times(random.pick([1, 1, 2]), () => selector(random, depth));
    const [dots, visit] = random.chance(0.5) ? ['..', descendantsOf] : ['', (value) => [value]];
    const before = select;
    text += `${dots}[${selectors.map(([piece]) => piece)}]`;
    select = (value, root) =>
      before(value, root)
        .flatMap(visit)
        .flatMap((node) => selectors.flatMap(([, pick]) => pick(node, root)));
  }
  if (start === '@') return [text, select];
  const known = new Map();
  return [text, (_, root) => known.get(root) ?? known.set(root, select(root, root)).get(root)];
}

function condition(random, depth) {
  if (random.chance(0.3)) {
    const [[a, first], [b, second], [c, third]] = times(3, () => condition(random, 0));
    return [`(${a} && !(${b}) || ${c})`, (...at) => (first(...at) && !second(...at)) || third(...at)];
  }
  if (random.chance(0.4)) {
    const [[a, left], [b, right]] = [step(random), step(random)];
    if (random.chance(0.5)) return [`@[${a}] == $[${b}]`, (value, root) => isEqual(left(value)[0], right(root)[0])];
    return [`@[${a}] < 500.5`, (value) => typeof left(value)[0] === 'number' && left(value)[0] < 500.5];
  }
  const [text, select] = query(random, random.pick(['@', '@', '$']), depth);
  const least = random.below(3);
  return [least === 0 ? text : `count(${text}) > ${least}`, (...at) => select(...at).length > least];
}

test('paths select what they select in the values of JSON.parse', () => {
  const random = new Random(9535);
  const sorted = (values) => values.map((value) => JSON.stringify(value)).sort();
  let selected = 0;
  for (let round = 0; round < 400; round++) {
    const text = randomDocument(random, { values: 40 });
    // Without repeated or numeric keys out of place, the order of the results is fixed too.
    const normal = JSON.stringify(JSON.parse(text));
    for (const [path, select] of times(4, () => query(random, '$', 2))) {
      const [expected, expectedInOrder] = [text, normal].map((source) => select(undefined, JSON.parse(source)));
      selected += expected.length;
      for (const { parse } of [ondemand, dom]) {
        const found = (source) => Array.from(parse(source).query(path), (value) => value.toJS());
        withInput(path, text, () => assertSame(sorted(found(text)), sorted(expected)));
        withInput(path, normal, () => assertSame(found(normal), expectedInOrder));
      }
    }
  }
  expect(selected).toBeGreaterThan(1500);
});

const ATOMS = ['a', 'b', '😀', '.', '\\.', '\\n', '[ab]', '[^a]', '[a-c-]', '[-😀]', '\\p{Lu}', '[\\P{L}b]'];
const QUANTIFIERS = ['', '', '', '*', '+', '?', '{2}', '{0}', '{0,2}', '{2,}', '{1,3}'];

function pattern(random, depth) {
  const atom = () => (depth > 0 && random.chance(0.3) ? `(${pattern(random, depth - 1)})` : random.pick(ATOMS));
  const piece = () => (random.chance(0.1) ? random.pick(['^', '$']) : atom() + random.pick(QUANTIFIERS));
  return times(random.pick([1, 1, 2, 3]), () => times(random.below(4), piece).join('')).join('|');
}

test('patterns match what RegExp matches', () => {
  const random = new Random(9485);
  for (let round = 0; round < 800; round++) {
    const source = pattern(random, 2);
    const texts = times(20, () => times(random.below(6), () => random.pick([...'aaabbZ.-\n😀'])).join(''));
    const document = dom.parse(JSON.stringify({ source, texts }));
    for (const [name, translated] of Object.entries({ match: `^(?:${source})$`, search: source })) {
      const regexp = new RegExp(translated, 'u');
      const found = document.query(`$.texts[?${name}(@, $.source)]`).map((value) => value.asString());
      const expected = texts.filter((text) => regexp.test(text));
      withInput(name, source, () => assertSame(found, expected));
    }
  }
});
