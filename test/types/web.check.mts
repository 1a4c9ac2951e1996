import { type Infer, init, minify, ndjson, ondemand, parse, t } from 'skimjson/web';

const ready: Promise<void> = init();
const User = t.object({ id: t.bigint() });
const user: Infer<typeof User> = parse('{"id":1}', { schema: User });
const id: bigint = user.id;
const bytes: Uint8Array = minify(new Uint8Array(1));

// @ts-expect-error Bytes are not a Buffer here, even where Node's types are present.
ondemand.parse('1').raw().readUInt8(0);
// @ts-expect-error Files belong to the main entry.
ndjson.parseFile('a.ndjson');

export { bytes, id, ready };
