import { createReadStream } from 'node:fs';
import type { Transform } from 'node:stream';
import { type JsonValue, type Located, ndjson, type Records, t } from 'skimjson';
import { typeOf } from './equal.mjs';

interface Entry {
  msg: string;
}
const schema = t.object({ msg: t.string() });

for (const entry of ndjson.parse('', { schema })) typeOf(entry.msg).is<string>();
for (const entry of ndjson.parse<Entry>('', { format: 'lines' })) typeOf(entry).is<Entry>();
for await (const entry of ndjson.parseFile('log')) entry.anything.goes;
for await (const batch of ndjson.parseFile<Entry>('log').batches()) typeOf(batch).is<Entry[]>();
for await (const { x } of ndjson.parseFile('log', { schema: t.columns({ x: t.number() }) })) x satisfies Float64Array;

typeOf(ndjson.parseStream(createReadStream('log'), { as: 'raw' })).is<Records<Buffer>>();
typeOf(ndjson.parseStream(['1'], { as: 'ondemand' })).is<Records<JsonValue>>();
typeOf(ndjson.parseStream(new Blob([]).stream(), { schema: t.number(), locate: true })).is<Records<Located<number>>>();
typeOf(ndjson.parseFile<Entry>('log', { as: 'view' })).is<Records<Entry>>();
typeOf(ndjson.transform()).is<Transform>();
new Blob([]).stream().pipeThrough(ndjson.webTransform({ schema: t.number() })) satisfies ReadableStream<number>;

for (const match of ndjson.parse('', { select: ['$.a', '$.b[*]'], schema, locate: true })) {
  typeOf(match.key).is<string | number>();
  typeOf(match.pointer).is<string>();
  typeOf(match.value.msg).is<string>();
}
for (const { key } of ndjson.parse('', { select: '$', locate: true })) typeOf(key).is<undefined>();
for (const { event, id } of ndjson.parse('', { format: 'sse', locate: true })) typeOf([event, id]).is<string[]>();
typeOf(ndjson.parseFile('log', { select: '$.a', as: 'raw' })).is<Records<Buffer>>();
// @ts-expect-error: only a match has a pointer
for (const { pointer } of ndjson.parse('', { locate: true })) console.log(pointer);

ndjson.parseFile(new URL('file:///log'), {
  onError: (error) => typeOf(error.line).is<number | undefined>(),
  onProgress: ({ bytes }) => typeOf(bytes).is<number>(),
});

// @ts-expect-error: not a format
ndjson.parse('', { format: 'csv' });
// @ts-expect-error: not an option
ndjson.parse('', { fromat: 'lines' });
// @ts-expect-error: not chunks
ndjson.parseStream([1]);

const counts = ndjson.parseFile('a.log', { where: '@.n > 1', schema: t.object({ n: t.number() }) });
typeOf(await counts.toArray()).is<{ n: number }[]>();
