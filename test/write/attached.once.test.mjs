// The options `parents` and `comments: 'attached'`.
import { edit } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, withInput } from '../support/assert.mjs';
import { commentsOf, plainJson, withComments } from '../support/comments.mjs';
import { Random, times } from '../support/random.mjs';

describe('parents', () => {
  const parents = { parents: true };

  test.each([
    ['{}', '/a/b/0', '{"a":{"b":{"0":1}}}'],
    ['{"a":{"x":0}}', '/a/b/-/c', '{"a":{"x":0,"b":[{"c":1}]}}'],
    ['{"a":[0]}', '/a/-/-', '{"a":[0,[1]]}'],
    ['{"a":[{}]}', '/a/0/"~1/__proto__', '{"a":[{"\\"/":{"__proto__":1}}]}'],
    ['{"a":{"b":0}}', '/a/b', '{"a":{"b":1}}'],
    ['{"a":{}}', '/a/-', '{"a":{"-":1}}'],
    ['[]', '', '1'],
    ['{\n\t"x": 0\n}', '/a/b', '{\n\t"x": 0,\n\t"a": {\n\t\t"b": 1\n\t}\n}'],
    ['// empty\n', '/a', '// empty\n{"a":1}\n'],
  ])('%j at %s', (text, pointer, expected) => {
    expect(edit(text, { syntax: 'jsonc' }).set(pointer, 1, parents).toString()).toBe(expected);
  });

  test.each([
    ['/n/a/b', parents, { code: 'WRONG_TYPE', pointer: '/n' }],
    ['/list/1/a', parents, { code: 'INDEX_OUT_OF_BOUNDS', pointer: '/list/1' }],
    ['/a'.repeat(1025), parents, { code: 'DEPTH' }],
    ['/a/b', { parents: false }, { code: 'NO_SUCH_FIELD' }],
    ['/a/b', { parent: true }, { name: 'TypeError', message: /Unknown option/ }],
    ['/a/b', true, { name: 'TypeError' }],
  ])('case %# changes nothing', (pointer, options, error) => {
    const draft = edit('{"n":null,"list":[0]}');
    assertFails(() => draft.set(pointer, 1, options), error);
    expect(draft.toString()).toBe('{"n":null,"list":[0]}');
  });
});

describe('attached comments', () => {
  const ATTACHED = { comments: 'attached' };
  const SETTINGS = `{ // head
  // section

  // about a
  /* more */
  "a": 1, // after a
  "b": {
    "c": 2 // after c
  }, /* after b */
  // about d
  "d": 3 // after d
  // foot
}`;
  const without = (...lines) =>
    SETTINGS.split('\n')
      .filter((_, line) => !lines.includes(line))
      .join('\n');

  test.each([
    [SETTINGS, '/a', without(3, 4, 5)],
    [SETTINGS, '/b', without(6, 7, 8)],
    [SETTINGS, '/d', without(9, 10).replace('},', '}')],
    ['[\r\n\t1, // one\r\n\t2, // two\r\n]', '/1', '[\r\n\t1, // one\r\n]'],
    ['[/* one */ 1, 2 /* two */, 3]', '/0', '[2 /* two */, 3]'],
    ['[/* one */ 1, 2 /* two */, 3]', '/1', '[/* one */ 1, 3]'],
    ['[1, /* one */]', '/0', '[]'],
    ['[\n// one\n  1,\n  2\n]', '/0', '[\n  2\n]'],
    ['[ 1 // one\n  // two\n, 2 // end\n]', '/1', '[ 1 // one\n]'],
    ['{\n  "a": 1, // first\n  "b": 2,\n  // second\n  "a": 3\n}', '/a', '{\n  "b": 2\n}'],
  ])('case %#: remove takes them away', (text, pointer, expected) => {
    expect(edit(text, ATTACHED).remove(pointer).toString()).toBe(expected);
    expect(
      edit(text, ATTACHED)
        .patch([{ op: 'remove', path: pointer }])
        .toString(),
    ).toBe(expected);
  });

  test('a comment that was there first is not part of a new member', () => {
    expect(edit('{\n  // to do\n}', ATTACHED).set('/a', 1).remove('/a').toString()).toBe('{\n  // to do\n}');
  });

  test('null in a merge patch removes them, and a new value leaves them', () => {
    expect(edit(SETTINGS, ATTACHED).merge({ a: null, d: 4 }).toString()).toBe(without(3, 4, 5).replace('3', '4'));
  });

  test.each([
    [
      '{\n  // about\n  "a": 1, // after\n  "b": {\n    "c": 2 // c\n  }\n}',
      ['/a', '/b/a'],
      '{\n  "b": {\n    "c": 2, // c\n    // about\n    "a": 1 // after\n  }\n}',
    ],
    ['[\n  1, // one\n  // two\n  2\n]', ['/1', '/0'], '[\n  // two\n  2,\n  1 // one\n]'],
    ['[1 /* one */, 2, 3]', ['/0', '/1'], '[2, 1 /* one */, 3]'],
    ['{\n  "a": 1, // a\n  "b": [0]\n}', ['/a', '/b/0'], '{\n  "b": [1, // a\n  0]\n}'],
    ['{\n  "a": 1, // a\n  "b": 2 // b\n}', ['/a', '/b'], '{\n  // b\n  "b": 1 // a\n}'],
    ['{\n  // a\n  "a": 1,\n  // voilà\n  "b": 2 // b\n}', ['/a', '/b'], '{\n  // voilà\n  // a\n  "b": 1 // b\n}'],
    ['{"a": /* in */ 1, "b": [0]}', ['/a', '/b/0'], '{"b": [/* in */ 1, 0]}'],
    ['[[/* a\r\n b */ 1], [2, 3]]', ['/0/0', '/1/1'], '[[], [2, /* a\r\n b */ 1, 3]]'],
  ])('case %#: move takes them along, and copy does not', (text, [from, path], expected) => {
    expect(
      edit(text, ATTACHED)
        .patch([{ op: 'move', from, path }])
        .toString(),
    ).toBe(expected);
    expect(
      commentsOf(
        edit(text, ATTACHED)
          .patch([{ op: 'copy', from, path }])
          .toString(),
      ),
    ).toEqual(commentsOf(text));
  });

  test('any moves keep the value right and every comment, and a removal adds none', () => {
    const random = new Random(1);
    for (let round = 0; round < 1000; round++) {
      const lists = times(3, (list) => times(random.between(1, 3), (item) => 10 * list + item));
      const text = withComments(random, JSON.stringify(lists, null, random.pick([0, 2])), 0.3);
      const draft = edit(text, ATTACHED);
      const comments = () =>
        commentsOf(draft.toString())
          .map((comment) => comment.replace(/\s/g, ''))
          .sort();
      let before = comments();
      for (let step = 0; step < 6; step++) {
        const [source, target] = [random.below(3), random.below(3)];
        if (lists[source].length === 0) continue;
        const place = random.below(lists[source].length);
        const [item] = lists[source].splice(place, 1);
        const from = `/${source}/${place}`;
        withInput(`step ${step}`, text, () => {
          if (random.chance(0.2)) {
            draft.remove(from);
            expect(before).toEqual(expect.arrayContaining(comments()));
            before = comments();
          } else {
            const to = random.below(lists[target].length + 1);
            lists[target].splice(to, 0, item);
            draft.patch([{ op: 'move', from, path: `/${target}/${to}` }]);
            expect(comments()).toEqual(before);
          }
          expect(plainJson(draft.toString())).toBe(JSON.stringify(lists));
        });
      }
    }
  });

  test('syntax has the last word, and the option is checked', () => {
    assertFails(() => edit('[1 /**/]', { ...ATTACHED, syntax: 'json' }), { code: 'UNEXPECTED_TOKEN' });
    assertFails(() => edit('[]', { comments: true }), { name: 'TypeError', message: /'attached'/ });
  });
});
