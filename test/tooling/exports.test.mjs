import { createRequire } from 'node:module';
import * as imported from 'skimjson';
import { expect, test } from 'vitest';
import { inChild, runScript } from '../support/child.mjs';

const required = createRequire(import.meta.url)('skimjson');
const namesOf = (object) => Object.keys(object).sort();

test('the package exports these names and no others', () => {
  const names = [
    ...[
      'JsonLimitError',
      'JsonSyntaxError',
      'JsonTypeError',
      'Parser',
      'PartialParser',
      'dom',
      'edit',
      'events',
      'isJsonError',
      'isUtf8',
      'isValid',
      'kernels',
    ],
    ...[
      'minify',
      'ndjson',
      'ondemand',
      'parse',
      'parseAsync',
      'parseFile',
      'parsePartial',
      'stringify',
      't',
      'validate',
      'view',
    ],
  ];
  expect(namesOf(required)).toEqual(names);
  expect(namesOf(imported)).toEqual(names);
});

test.each([
  ['ondemand', 'parse parseAsync parseFile'],
  ['dom', 'parse parseAsync parseFile'],
  ['ndjson', 'parse parseFile parseStream stringify transform webTransform'],
  ['events', 'SKIP STOP parse parseFile parseStream'],
  ['kernels', 'active supported'],
  [
    't',
    'array bigint boolean columns date discriminatedUnion enum float32Array float64Array integer lazy literal nullable number object ondemand optional raw record string transform tuple union unknown withDefault',
  ],
])('%s has these members and no others', (name, members) => {
  expect(namesOf(required[name]).join(' ')).toBe(members);
});

test('exports are read-only values, which the engine finds without a getter or a hash table', () => {
  for (const holder of [required, required.dom, required.events, required.ndjson, required.ondemand]) {
    for (const [name, value] of Object.entries(holder)) {
      expect(Object.getOwnPropertyDescriptor(holder, name)).toMatchObject({ value, writable: false });
    }
  }
  expect(required.__esModule).toBe(true);
  const source = "import { ondemand } from 'skimjson'; console.log(%HasFastProperties(ondemand));";
  expect(runScript(source, { flags: ['--allow-natives-syntax'] }).stdout).toBe('true\n');
});

test('import and require share one set of classes and functions', () => {
  for (const [name, value] of Object.entries(imported)) expect(value).toBe(required[name]);
  expect(() => required.parse('[')).toThrow(imported.JsonSyntaxError);
});

test('files inside the package cannot be imported', () => {
  expect(() => createRequire(import.meta.url)('skimjson/dist/index.js')).toThrow(/not defined by "exports"/);
});

const { supported } = required.kernels;
const activeWith = (SKIMJSON_KERNEL) => inChild(({ kernels }) => kernels.active, { env: { SKIMJSON_KERNEL } });
const KERNELS = ['avx512', 'avx2', 'sse42', 'neon', 'scalar'];

test('the widest supported kernel is chosen', () => {
  expect(supported).toContain('scalar');
  expect(KERNELS).toEqual(expect.arrayContaining([...supported]));
  expect(activeWith(undefined)).toBe(KERNELS.find((name) => supported.includes(name)));
});

test.each([...supported])('SKIMJSON_KERNEL forces %s', (name) => {
  expect(activeWith(name)).toBe(name);
});

test.each([...KERNELS.filter((name) => !supported.includes(name)), 'mmx'])(
  'SKIMJSON_KERNEL=%s is a clear error',
  (name) => {
    const { status, stderr } = runScript("import { isValid } from 'skimjson'; isValid('1');", {
      env: { SKIMJSON_KERNEL: name },
    });
    expect(status).toBe(1);
    expect(stderr).toMatch(/Error.*SKIMJSON_KERNEL.*/);
    for (const word of [name, ...supported]) expect(stderr).toContain(word);
  },
);
