import {
  type Infer,
  ondemand,
  Parser,
  parse,
  parseAsync,
  parseFile,
  type Schema,
  type StandardSchema,
  t,
} from 'skimjson';
import { typeOf } from './equal.mjs';

typeOf(parse('', { schema: t.string() })).is<string>();
typeOf(parse('', { schema: t.number() })).is<number>();
typeOf(parse('', { schema: t.integer() })).is<number>();
typeOf(parse('', { schema: t.bigint() })).is<bigint>();
typeOf(parse('', { schema: t.boolean() })).is<boolean>();
typeOf(parse('', { schema: t.unknown() })).is<unknown>();
typeOf(parse('', { schema: t.array(t.nullable(t.string())) })).is<(string | null)[]>();
typeOf(parse('', { schema: t.tuple([t.string(), t.bigint()]) })).is<[string, bigint]>();
typeOf(parse('', { schema: t.record(t.boolean()) })).is<Record<string, boolean>>();
parse('', { schema: t.raw() }) satisfies Uint8Array;
parse('', { schema: t.float64Array() }) satisfies Float64Array;
parse('', { schema: t.float32Array() }) satisfies Float32Array;

const Tweet = t.object({
  id: t.bigint(),
  user: t.object({ name: t.string() }),
  lang: t.optional(t.string()),
  likes: t.optional(t.integer(), 0),
});
declare const tweet: Infer<typeof Tweet>;
typeOf(tweet.id).is<bigint>();
typeOf(tweet.user).is<{ name: string }>();
typeOf(tweet.lang).is<string | undefined>();
typeOf(tweet.likes).is<number>();
({ id: 1n, user: { name: '' }, likes: 0 }) satisfies Infer<typeof Tweet>;
// @ts-expect-error A field that is not named is not there.
tweet.text;

typeOf(parse('', { schema: Tweet, validate: 'used' })).is<Infer<typeof Tweet>>();
typeOf(new Parser().parse('', { schema: Tweet })).is<Infer<typeof Tweet>>();
typeOf(ondemand.parse('').toJS(Tweet)).is<Infer<typeof Tweet>>();

const columns = parse('', {
  schema: t.columns({
    x: t.number(),
    count: t.integer(),
    id: t.bigint(),
    on: t.boolean(),
    name: t.string(),
    filled: t.optional(t.number(), 0),
    sparse: t.optional(t.number()),
    maybe: t.nullable(t.number()),
    place: t.object({ lat: t.number(), city: t.string() }),
  }),
});
[columns.x, columns.count, columns.filled, columns.place.lat] satisfies Float64Array[];
columns.id satisfies BigInt64Array;
columns.on satisfies Uint8Array;
typeOf(columns.name).is<string[]>();
typeOf(columns.sparse).is<(number | undefined)[]>();
typeOf(columns.maybe).is<(number | null)[]>();
typeOf(columns.place.city).is<string[]>();
// @ts-expect-error A typed column is not `any`.
columns.x satisfies string[];

// A default of another type widens the field.
typeOf(parse('', { schema: t.object({ a: t.optional(t.number(), null) }) }).a).is<number | null>();
// @ts-expect-error A field takes a schema.
t.object({ a: 'string' });

const Click = t.object({ type: t.literal('click'), x: t.integer({ quoted: true }) });
const Key = t.object({ ...Click.fields, type: t.enum(['up', 'down']), at: t.date() }, { unknownKeys: 'error' });
const event = parse('', { schema: t.discriminatedUnion('type', [Click, Key]) });
typeOf(event).is<{ type: 'click'; x: number } | { type: 'up' | 'down'; x: number; at: Date }>();
typeOf(parse('', { schema: t.union([t.literal(1), t.literal(null), t.string()]) })).is<1 | null | string>();
typeOf(parse('', { schema: t.transform(t.string(), (text) => text.length) })).is<number>();
typeOf(parse('', { schema: t.object({ a: t.withDefault(t.array(t.string()), () => []) }) })).is<{ a: string[] }>();
typeOf(parse('', { schema: t.nullable(t.string(), '') })).is<string>();
typeOf(parse('', { schema: t.nullable(t.string(), undefined) })).is<string | undefined>();
const kept = parse('', { schema: t.object({ a: t.string() }, { unknownKeys: 'keep' }) });
typeOf(kept.a).is<string>();
typeOf(kept.other).is<unknown>();
const replaced = parse('', { schema: t.columns({ a: t.nullable(t.number(), NaN), b: t.nullable(t.number(), 'no') }) });
replaced.a satisfies Float64Array;
typeOf(replaced.b).is<(number | 'no')[]>();

interface Tree {
  kids: Tree[];
  next?: Tree | undefined;
}
const Tree: Schema<Tree> = t.object({ kids: t.array(t.lazy(() => Tree)), next: t.optional(t.lazy(() => Tree)) });
typeOf(parse('', { schema: Tree })).is<Tree>();

// Generic code keeps its type.
export const read = <T,>(schema: Schema<T>): T => parse('', { schema });
export const readEither = <T,>(schema: Schema<T> | StandardSchema<T>): T => new Parser({ schema }).parse('');

typeOf(new Parser({ schema: Tweet }).parse('')).is<Infer<typeof Tweet>>();
typeOf(new Parser({ schema: Tweet }).parse('', { maxDepth: 9 })).is<Infer<typeof Tweet>>();
typeOf(new Parser({ schema: Tweet }).parse('', { schema: Tree })).is<Tree>();
new Parser({ schema: Tweet }) satisfies Parser;
new Parser({ capacity: 1 }).parse('').anything;

typeOf(parse<Tree>('')).is<Tree>();
typeOf(await parseAsync<Tree>('', { maxDepth: 9 })).is<Tree>();
typeOf(await parseFile<Tree>('')).is<Tree>();
typeOf(new Parser().parse<Tree>('')).is<Tree>();
(await Promise.resolve('').then(parse)).anything;
