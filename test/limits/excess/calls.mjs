// Every public call that reads input. Each is given one excess, and checks its own result.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import * as skimjson from 'skimjson';
import simdjson from 'skimjson/simdjson';
import { between } from './inputs.mjs';

const { dom, edit, events, ndjson, ondemand, Parser, parse, parseAsync, parseFile, parsePartial, stringify, t, view } =
  skimjson;

export const DEEP = { maxDepth: 1_000_000 };
const DEFAULT_MAX_DEPTH = 1024;
/** A schema for any value. Its unions and its recursion make the walk keep the most. */
const ANY = t.lazy(() => t.union([t.number(), t.string(), t.array(ANY), t.record(ANY)]));
/** A Standard Schema that takes no heap of its own. */
const ACCEPTING = { '~standard': { version: 1, vendor: 'test', validate: (value) => ({ value }) } };

function* chunksOf(bytes, size = 1 << 16) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Compares a string or bytes with UTF-8, a slice at a time. A lone surrogate counts as its escape. */
function assertText(actual, expected) {
  if (typeof actual !== 'string') return assert.ok(expected.equals(actual), 'The bytes differ');
  let at = 0;
  for (let from = 0; from < actual.length; from += 4096) {
    const slice = Buffer.from(actual.slice(from, from + 4096).replaceAll('\ud800', '\\ud800'));
    assert.ok(slice.equals(expected.subarray(at, at + slice.length)), 'The text differs');
    at += slice.length;
  }
  assert.equal(at, expected.length);
}

/** Each line of the document as a line of one event's data. */
function asEvent({ plain, isUtf16, json }) {
  const text = isUtf16 ? json : plain;
  const event = Buffer.alloc(6 * text.length + 7);
  let size = event.write('data:');
  for (const byte of text) {
    event[size++] = byte;
    for (let at = 0; byte === 0x0a && at < 'data:'.length; at++) event[size++] = event[at];
  }
  return event.subarray(0, size + event.write('\n\n', size));
}

async function onlyRecord(records) {
  const all = [];
  for await (const record of records) all.push(record);
  assert.equal(all.length, 1);
  return all[0];
}

/** A handler that counts the children of the root. */
function countingHandler(seen) {
  let depth = 0;
  const child = () => void (depth === 1 && seen.children++);
  const start = () => void (child() ?? depth++);
  const end = () => void depth--;
  return { startObject: start, startArray: start, endObject: end, endArray: end, key() {}, value: child };
}

/** A repeated key is one member of a value, but each of them is an event and a match. */
const checkChildren = (count, { size }) => assert.ok(size === 2 ? count >= 2 : count === size, `${count} children`);

const firstOf = (root) => root.query(root.type === 'array' ? '$[0]' : '$.*')[0];

function readScalar(value) {
  if (value.type === 'string') return value.asString();
  return value.type === 'number' ? [value.numberType, value.asNumber()] : value.isNull();
}

/** What each kind of document does alike. `open` gives the root. */
function documentCalls(name, open) {
  const call = (members, run) => ({
    name: `${name}: ${members}`,
    covers: members.split(' ').map((member) => `JsonValue.${member}`),
    run: (given) => run(open(given), given),
  });
  const checkText = (text, given) =>
    name === 'dom' && given.isRespelt ? given.check(parse(text)) : assertText(text, given.json);
  return [
    call('toJS', (root, { check }) => check(root.toJS())),
    call('toJSON toJS', (root, { check }) => check(root.toJS(ANY))),
    call('view', (root, { check }) => check(root.view())),
    call('size type', (root, { size }) => assert.equal(root.size, size)),
    call('keys', (root, { size }) => assert.equal(root.keys().length, size)),
    call('entries', (root, { size }) => assert.equal(root.entries().length, size)),
    call('get tryGet at tryAt', (root) => {
      // An object that is searched often gets a table.
      for (let search = 0; search < 12; search++) assert.equal(root.tryGet('none') ?? root.tryAt('/none'), undefined);
    }),
    call('query', (root, { size, depth }) => {
      assert.equal(root.query('$.*').length, size);
      assert.ok(root.query('$..*').length >= (depth ?? size));
      assert.equal(root.query('$[?$[?@ == @]]').length, size);
    }),
    call('asString asNumber numberType isNull asBoolean', (root) => {
      const first = firstOf(root);
      readScalar(first);
      assert.throws(
        () => first.asBoolean(),
        (error) => error.code === 'WRONG_TYPE' || assert.fail(error),
      );
    }),
    call('asInteger asBigInt', (root) => {
      const first = firstOf(root);
      if (first.type === 'number' && first.asNumber() === 7)
        assert.deepEqual([first.asInteger(), first.asBigInt()], [7, 7n]);
    }),
    call('slice', (root, { size }) => assert.equal(root.type === 'array' ? root.slice().length : size, size)),
    call('pointer key location', (root, { depth }) => {
      let last = root;
      for (let level = 0; level < (depth ?? 1) && /array|object/.test(last.type); level++) last = firstOf(last) ?? last;
      assert.notEqual(last.key, undefined);
      assert.equal(last.pointer[0], '/');
      assert.equal(last.location()?.length > 0, name === 'ondemand');
    }),
    call('Symbol.iterator', (root, { size }) => {
      let count = 0;
      for (const _ of root.type === 'array' ? root : root.keys()) count++;
      assert.equal(count, size);
    }),
    call('toString', (root, given) => checkText(root.toString(), given)),
    call('toString raw', (root, given) => {
      assert.match(root.toString(1).slice(-2), /^\n[\]}]$/);
      checkText(skimjson.minify(root.raw(), DEEP), given);
    }),
    call('nodejs.util.inspect.custom Symbol.toStringTag', (root) => {
      assert.match(inspect(root).slice(0, 11), /^JsonValue [[{]/);
      assert.match(root[Symbol.toStringTag], /^JsonValue ([\da-f]{16}|unreadable \d+)$/);
    }),
    {
      name: `stringify of ${name}`,
      covers: ['stringify'],
      run: (given) => checkText(stringify([open(given)]).slice(1, -1), given),
    },
  ];
}

/** The core declines a repeated key, so the walk reads this. */
const declined = ({ input, isUtf16, json }) => between('{"a":0,"a":', isUtf16 ? json : input, '}');
const under = (schema) => t.object({ a: schema });

const SCHEMA_WAYS = {
  'in the core': ({ input, options }, schema) => parse(input, { ...options, schema }),
  'by the walk': (given, schema) => parse(declined(given), { ...given.options, schema: under(schema) }).a,
  'of a DOM': ({ input, options }, schema) => dom.parse(input, options).toJS(schema),
  'on a thread': ({ input, options }, schema) => parseAsync(input, { ...options, schema }),
  'by the walk in steps': async (given, schema) =>
    (await parseAsync(declined(given), { ...given.options, schema: under(schema) })).a,
};

/** The calls that apply the schemas of an excess. */
export function schemaCalls({ schemas = [], check, isOneString }) {
  const general = [ANY, t.unknown(), ...(isOneString ? [t.tuple([t.string()])] : [])].map((schema) => [schema, check]);
  return [...general, ...schemas].flatMap(([schema, checkResult], number) =>
    Object.entries(SCHEMA_WAYS).map(([way, read]) => ({
      name: `schema ${number} ${way}`,
      run: async (given) => checkResult(await read(given, schema)),
    })),
  );
}

const value = (name, read, covers = [name]) => ({ name, covers, run: async (given) => given.check(await read(given)) });
const other = (name, run, covers = [name]) => ({ name, covers, run });

/** A deletion makes a view decode all its children. */
function filled(root) {
  delete root.none;
  return root;
}

const checkDraft = (draft, { check, options }) => check(parse(draft.toBuffer(), options));
const patchOf = (op, path, { json }) =>
  ondemand.parse(between(`[{"op":"${op}","path":"${path}","value":`, json, '}]'), DEEP);

/** `input` goes with `options`. Streams take no comments, so they get `plain`. `path` and `plainPath` are files of those. */
export const CALLS = [
  value('parse', ({ input, options }) => parse(input, options)),
  value('parse of a string', (given) => parse(given.text(), given.options), []),
  value(
    'parse with a reviver',
    ({ input, options }) => parse(input, { ...options, reviver: (_, same, __) => same }),
    [],
  ),
  other(
    'parse with a reviver that replaces',
    ({ input, options }) =>
      parse(input, { ...options, reviver: (_, old) => (typeof old === 'number' ? { old } : old) }),
    [],
  ),
  value('parse with numbers', ({ input, options }) => parse(input, { ...options, numbers: Number }), []),
  value('parse with protoKeys', ({ input, options }) => parse(input, { ...options, protoKeys: 'remove' }), []),
  value('parse with a Standard Schema', ({ input, options }) => parse(input, { ...options, schema: ACCEPTING }), []),
  value('view', ({ input, options }) => view(input, options)),
  value('view of a string', (given) => view(given.text(), given.options), []),
  value('view, filled', ({ input, options }) => filled(view(input, options)), []),
  value('view, frozen', ({ input, options }) => Object.freeze(view(input, options)), []),
  other(
    'view, spread',
    ({ input, options, size }) => {
      const root = view(input, options);
      assert.equal(Object.keys({ ...root }).length, size);
    },
    [],
  ),
  value('view.plain', ({ input, options }) => view.plain(view(input, options)), []),
  value('view.plain of a filled view', ({ input, options }) => view.plain(filled(view(input, options))), []),
  other(
    'a loop over a view',
    ({ input, options, size }) => {
      const root = view(input, options);
      let count = 0;
      if (Array.isArray(root)) for (const _ of root) count++;
      assert.equal(count, Array.isArray(root) ? size : 0);
    },
    [],
  ),
  value('parseAsync', ({ input, options }) => parseAsync(input, options)),
  value('parseFile', ({ path, options }) => parseFile(path, options)),
  value('Parser.parse', ({ input, options }) => new Parser(options).parse(input)),
  ...Object.entries({ ondemand, dom }).flatMap(([name, namespace]) => [
    value(`Parser.${name}`, ({ input, options }) => new Parser(options)[name](input).toJS()),
    value(`${name}.parseAsync`, async ({ input, options }) => (await namespace.parseAsync(input, options)).toJSON()),
    value(`${name}.parseFile`, async ({ path, options }) => (await namespace.parseFile(path, options)).toJS(), [
      `${name}.parseFile`,
      `${name}.parse`,
    ]),
    ...documentCalls(name, ({ input, options }) => namespace.parse(input, options)),
  ]),
  other('validate', ({ input, options, size }) => {
    try {
      skimjson.validate(input, { ...options, duplicateKeys: 'error' });
    } catch (error) {
      if (!(error.code === 'DUPLICATE_KEY' && size === 2)) throw error;
    }
  }),
  other(
    'a query that compares',
    ({ json }) => assert.equal(ondemand.parse(between('[', json, ']'), DEEP).query('$[?@ == @]').length, 1),
    [],
  ),
  other('isValid', ({ input, options }) => assert.equal(skimjson.isValid(input, options), true)),
  other('isUtf8', ({ json }) => assert.equal(skimjson.isUtf8(json), true)),
  other('minify', ({ input, options, json }) => assertText(skimjson.minify(input, options), json)),
  other('minify of a string', (given) => assertText(skimjson.minify(given.text(), given.options), given.json), []),
  value('parsePartial', async ({ plain }) => {
    let last;
    for await (last of parsePartial(chunksOf(plain), DEEP));
    return last;
  }),
  other(
    'parsePartial with duplicateKeys',
    async ({ plain, check, size }) => {
      let last;
      try {
        for await (last of parsePartial([plain], { ...DEEP, duplicateKeys: 'error' }));
        check(last);
      } catch (error) {
        if (!(error.code === 'DUPLICATE_KEY' && size === 2)) throw error;
      }
    },
    [],
  ),
  value(
    'PartialParser with a schema',
    ({ plain }) => {
      const parser = new skimjson.PartialParser({ ...DEEP, schema: ACCEPTING });
      for (const chunk of chunksOf(plain)) parser.push(chunk);
      return parser.end();
    },
    ['PartialParser.push', 'PartialParser.end'],
  ),
  value('where', ({ plain }) => onlyRecord(ndjson.parse(plain, { ...DEEP, where: '@ == @' })), []),
  other('Records.toArray', async ({ records, json, size }) => {
    const all = await ndjson.parseStream(chunksOf(records ?? json), DEEP).toArray();
    assert.equal(all.length, records === undefined ? 1 : size);
  }),
  ...Object.entries({
    parse: ({ plain }) => plain,
    parseStream: ({ plain }) => chunksOf(plain),
    parseFile: ({ plainPath }) => plainPath,
  }).flatMap(([name, sourceOf]) => [
    other(`events.${name}`, async (given) => {
      const seen = { children: 0 };
      await events[name](sourceOf(given), countingHandler(seen), DEEP);
      checkChildren(seen.children, given);
    }),
    value(`ndjson.${name}`, (given) => onlyRecord(ndjson[name](sourceOf(given), DEEP)), [
      `ndjson.${name}`,
      'Records.Symbol.asyncIterator',
    ]),
  ]),
  value('ndjson.transform', ({ plain }) => onlyRecord(ndjson.transform(DEEP).end(plain))),
  value('ndjson.webTransform', ({ plain }) =>
    onlyRecord(new Blob([plain]).stream().pipeThrough(ndjson.webTransform(DEEP))),
  ),
  value(
    'one event',
    (given) => onlyRecord(ndjson.parseStream(chunksOf(asEvent(given)), { ...DEEP, format: 'sse' })),
    [],
  ),
  other(
    'one event, raw',
    async (given) => {
      const raw = await onlyRecord(ndjson.parse(asEvent(given), { ...DEEP, format: 'sse', as: 'raw' }));
      assertText(skimjson.minify(raw, DEEP), given.json);
    },
    [],
  ),
  other(
    'the id of an event',
    async ({ json }) => {
      const { id } = await onlyRecord(
        ndjson.parse(between('id:', json, '\ndata:0\n\n'), { format: 'sse', locate: true }),
      );
      assertText(id, json);
    },
    [],
  ),
  other(
    'select',
    async (given) => {
      let count = 0;
      await ndjson
        .parseStream([given.plain], { ...DEEP, select: '$.*', locate: true })
        .forEach(({ pointer }) => void (pointer.endsWith('/') || count++));
      checkChildren(count, given);
    },
    ['Records.forEach'],
  ),
  ...[{}, { as: 'ondemand' }, { as: 'view' }, { schema: ACCEPTING }].map((options) =>
    other(
      `batches with ${options.as ?? Object.keys(options)}`,
      async ({ records, json, size }) => {
        let count = 0;
        // After a long record, a batch may reach as far again.
        const source = [between(`"${' '.repeat(1 << 20)}"\n`, records ?? json, '\n')];
        for await (const batch of ndjson.parseStream(source, { ...DEEP, ...options }).batches()) count += batch.length;
        assert.equal(count, 1 + (records === undefined ? 1 : size));
      },
      ['Records.batches'],
    ),
  ),
  other('ndjson.stringify', async ({ input, options, json }) => {
    const chunks = [];
    for await (const chunk of ndjson.stringify([ondemand.parse(input, options)])) chunks.push(chunk);
    assertText(Buffer.concat(chunks).subarray(0, -1), json);
  }),
  other(
    'ndjson.stringify of raw records',
    async ({ json }) => {
      const chunks = [];
      for await (const chunk of ndjson.stringify([json], { as: 'raw' })) chunks.push(chunk);
      assertText(Buffer.concat(chunks).subarray(0, -1), json);
    },
    [],
  ),
  other(
    'edit',
    (given) => {
      const draft = edit(given.input, given.options);
      const path = given.json[0] === 0x5b ? `/${Math.min(1, given.size)}` : '/new';
      for (let edits = 0; edits < 10; edits++) draft.add(path, 0).set(path, [1]).remove(path);
      checkDraft(draft, given);
      assert.match(draft.toString().slice(-1), /[\]}]/);
    },
    ['edit', 'Draft.add', 'Draft.set', 'Draft.remove', 'Draft.toBuffer', 'Draft.toString'],
  ),
  other(
    'edit that removes',
    ({ input, options, json, size }) => {
      const key = json[0] === 0x5b ? '0' : 'a';
      const draft = edit(input, options).set(`/${key}`, 0).remove(`/${key}`);
      assert.ok(Math.abs(ondemand.parse(draft.toBuffer(), options).size - size) <= 1);
    },
    [],
  ),
  other('Draft.patch', (given) =>
    checkDraft(edit(given.input, given.options).patch(patchOf('test', '', given)), given),
  ),
  other(
    'a patch that adds',
    (given) =>
      given.check(
        parse(
          edit('[0, 0]')
            .patch(patchOf('add', '/0', given))
            .toBuffer(),
          DEEP,
        )[0],
      ),
    [],
  ),
  other('Draft.merge', (given) => checkDraft(edit('{}').merge(ondemand.parse(given.input, given.options)), given)),
  value('simdjson.parse', ({ plain }) => simdjson.parse(plain)),
  value('simdjson.lazyParse', ({ plain }) => simdjson.lazyParse(plain).valueForKeyPath('')),
  other('simdjson.isValid', ({ plain, depth = 1 }) =>
    assert.equal(simdjson.isValid(plain), depth <= DEFAULT_MAX_DEPTH),
  ),
];

/** The names that read no input. */
export const WITHOUT_INPUT = ['JsonLimitError', 'JsonSyntaxError', 'JsonTypeError', 'isJsonError', 'Parser.shrink'];
