import {
  isUtf8,
  isValid,
  JsonLimitError,
  JsonSyntaxError,
  JsonTypeError,
  kernels,
  minify,
  Parser,
  parse,
  validate,
  view,
} from 'skimjson';
import { typeOf } from './equal.mjs';

const bytes = Buffer.from('');

for (const input of [
  '',
  bytes,
  new Float64Array(),
  new DataView(bytes.buffer),
  new ArrayBuffer(0),
  new SharedArrayBuffer(0),
]) {
  typeOf(parse(input)).is<ReturnType<typeof JSON.parse>>();
  typeOf(isValid(input)).is<boolean>();
  validate(input);
}
typeOf(isUtf8(bytes)).is<boolean>();
typeOf(minify('')).is<string>();
minify(bytes) satisfies Buffer;
kernels.active satisfies 'avx512' | 'avx2' | 'sse42' | 'neon' | 'scalar' | 'wasm';
kernels.supported satisfies readonly string[];

parse(bytes, (key, value) => (key.length > 0 ? value : null));
parse(bytes, {
  numbers: (text) => typeOf(text).is<string>(),
  duplicateKeys: 'error',
  protoKeys: 'remove',
  allowNonFinite: true,
  encoding: 'latin1',
  invalidUtf8: 'replace',
  maxDepth: 10,
  maxBytes: 10,
});
new Parser({ capacity: 10, maxBytes: 10, numbers: 'bigint' }).shrink();

typeOf(view(bytes)).is<ReturnType<typeof JSON.parse>>();
typeOf(view<{ id: number }>(bytes, { maxDepth: 4 }).id).is<number>();
typeOf(view.plain(view<string[]>(bytes))).is<string[]>();
typeOf(new Parser().ondemand<{ ids: number[] }>(bytes).get('ids').view()).is<number[]>();
[bytes].map(view);
// @ts-expect-error A view takes no reviver.
view(bytes, { reviver: () => 1 });

// @ts-expect-error A number is no input.
parse(1);
// @ts-expect-error There is no such option.
parse(bytes, { maxdepth: 1 });
// @ts-expect-error There is no such mode.
parse(bytes, { validate: 'none' });

declare const error: unknown;
if (error instanceof JsonSyntaxError) {
  error satisfies SyntaxError;
  [error.offset, error.line, error.column] satisfies (number | undefined)[];
  // @ts-expect-error That code belongs to another class.
  error.code === 'CAPACITY';
}
if (error instanceof JsonTypeError) error.pointer satisfies string | undefined;
if (error instanceof JsonLimitError) error.code satisfies 'CAPACITY' | 'DEPTH' | 'NUMBER_TOO_LONG' | 'OUT_OF_MEMORY';
