import { dom, ndjson, type Output, Parser, parse, parseAsync, parseFile } from 'skimjson';
import * as v from 'valibot';
import * as z from 'zod';
import { typeOf } from './equal.mjs';

const schema = z.object({ id: z.string().transform(Number) });
type User = { id: number };

typeOf(parse('', { schema })).is<User>();
typeOf(await parseAsync('', { schema })).is<User>();
typeOf(await parseFile('', { schema })).is<User>();
typeOf(new Parser({ schema }).parse('')).is<User>();
typeOf(new Parser().parse('', { schema })).is<User>();
typeOf(dom.parse('').toJS(schema)).is<User>();
for (const user of ndjson.parse('', { schema })) typeOf(user).is<User>();
for await (const { value } of ndjson.parseFile('', { schema, locate: true })) typeOf(value).is<User>();
({ id: 1 }) satisfies Output<typeof schema>;

typeOf(parse('', { schema: v.object({ id: v.pipe(v.string(), v.transform(Number)) }) })).is<User>();
// @ts-expect-error It is no schema of either sort.
parse('', { schema: { id: 'number' } });
