// What a user's library may export without writing its type down.
import type { Fields, JsonLimitError, JsonSyntaxError, JsonTypeError, Options, Schema, StreamOptions } from 'skimjson';
import { dom, kernels, minify, ndjson, ondemand, Parser, PartialParser, parse, t } from 'skimjson';
import { lazyParse } from 'skimjson/simdjson';
import * as web from 'skimjson/web';

export const Item = t.object({ shown_once: t.string(), n: t.optional(t.number(), 0), raw: t.raw() });
export const List = t.array(Item);
export const Maybe = t.optional(t.nullable(Item));
export const Rows = t.columns(Item.fields);
export const Tags = t.array(t.string());
export const Open = t.object({ a: t.nullable(t.number(), NaN) }, { unknownKeys: 'keep' });
export const Event = t.discriminatedUnion('k', [t.object({ k: t.enum(['a']) }), t.object({ k: t.literal(1) })]);
export const Kept = t.object({ part: t.ondemand() });
export const makers = t;
export const { number, object } = t;
export const page = <S extends Schema>(item: S) => t.object({ items: t.array(item) });
export const withId = <F extends Fields>(fields: F) => t.object({ ...fields, id: t.string() });
export const read = <S extends Schema>(schema: S) => parse('', { schema });
export const records = <O extends StreamOptions>(options: O) => ndjson.parse('', options);

export const typeCode = (error: JsonTypeError) => error.code;
export const syntaxCode = (error: JsonSyntaxError) => error.code;
export const limitCode = (error: JsonLimitError) => error.code;
export const issues = (error: JsonTypeError) => error.issues;
export const onError = (options: StreamOptions) => options.onError;
export const reviver = (options: Options) => options.reviver;

export const parser = new Parser({ schema: Tags });
export const soFar = <T,>(call: PartialParser<T>) => call.push('');
export const call = new PartialParser({ schema: Tags });
export const root = ondemand.parse<{ a: number[] }>('');
export const child = root.at('/a/0');
export const location = () => root.location();
export const type = () => root.type;
export const numberType = () => root.numberType;
export const raw = dom.parse('').raw();
export const bytes = minify(raw);
export const located = ndjson.parseFile('', { schema: Tags, locate: true, select: '$.a' });
export const transform = ndjson.transform({ schema: Tags });
export const { active } = kernels;
export const lazy = lazyParse('');
export const WebTags = web.t.array(web.t.string());
