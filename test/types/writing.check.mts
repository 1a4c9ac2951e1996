import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { type Draft, edit, ndjson, ondemand, type PatchOperation, stringify, type WriteOptions } from 'skimjson';
import { typeOf } from './equal.mjs';

const operations: PatchOperation[] = [{ op: 'copy', from: '/a', path: '/b' }];
const draft = edit('{}', { syntax: 'jsonc' }).set('/a', 1n).patch(operations).patch(ondemand.parse('[]')).merge({});
typeOf(draft).is<Draft>();
typeOf(draft.toBuffer()).is<Buffer>();
// @ts-expect-error: a move needs `from`
draft.patch([{ op: 'move', path: '/a' }]);

typeOf(stringify({}, null, 2)).is<string>();
stringify({}, (key, value) => (key.length > 1 ? undefined : value));
stringify({}, ['a', 0]);

const options: WriteOptions = { format: 'sse' };
await pipeline(ndjson.stringify(ndjson.parseFile('in'), options), createWriteStream('out'));
new Response(ndjson.stringify([1]));
// @ts-expect-error: it is only for reading
ndjson.stringify([], { format: 'comma' });

edit('{}', { comments: 'attached' }).set('/a/b', 1, { parents: true });
// @ts-expect-error: not a way to treat comments
edit('{}', { comments: true });
