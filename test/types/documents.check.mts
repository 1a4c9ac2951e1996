import { dom, isJsonError, type JsonError, type JsonLocation, type JsonValue, ondemand, Parser, t } from 'skimjson';
import { typeOf } from './equal.mjs';

interface User {
  name: string;
  nick?: string;
}
interface Feed {
  users: User[];
  pair: [string, number];
  scores: Record<string, number>;
  'a/b': { 'm~n': boolean };
  owner: User | null;
}

const feed = ondemand.parse<Feed>('');
typeOf(feed).is<JsonValue<Feed>>();
typeOf(dom.parse<Feed>('')).is<JsonValue<Feed>>();
typeOf(new Parser().ondemand<Feed>('')).is<JsonValue<Feed>>();
typeOf(new Parser().dom<Feed>('')).is<JsonValue<Feed>>();

// Keys and pointers carry the child's type.
typeOf(feed.get('users')).is<JsonValue<User[]>>();
typeOf(feed.get('users').get(0).get('name')).is<JsonValue<string>>();
typeOf(feed.get('pair').get(1)).is<JsonValue<number>>();
typeOf(feed.get('scores').get('anyone')).is<JsonValue<number>>();
typeOf(feed.get('owner').get('name')).is<JsonValue<string>>();
typeOf(feed.tryGet('users')).is<JsonValue<User[]> | undefined>();
typeOf(feed.at('')).is<JsonValue<Feed>>();
typeOf(feed.at('/users/0/name')).is<JsonValue<string>>();
typeOf(feed.at('/pair/0')).is<JsonValue<string>>();
typeOf(feed.at('/a~1b/m~0n')).is<JsonValue<boolean>>();
typeOf(feed.tryAt('/users/3')).is<JsonValue<User> | undefined>();
typeOf(feed.get('users').toJS()).is<User[]>();
typeOf(feed.get('users').toJS(t.float64Array()).length).is<number>();
for (const user of feed.get('users')) typeOf(user).is<JsonValue<User>>();
feed.at('/users/0/nick').asString();

// @ts-expect-error Feed has no such key.
feed.get('user');
// @ts-expect-error Nor has it for tryGet.
feed.tryGet('user');
// @ts-expect-error An array takes an index.
feed.get('users').get('name');
// @ts-expect-error User has no such key.
feed.at('/users/0/age');
// @ts-expect-error A pointer begins with a slash.
feed.at('users');

// A recursive type does not send the checker into a loop.
interface Tree {
  label: string;
  children: Tree[];
}
typeOf(dom.parse<Tree>('').at('/children/0/children/1/label')).is<JsonValue<string>>();

// Without a type argument, any key is allowed.
declare const key: string;
const value: JsonValue = ondemand.parse('').get(key).get(0).at(key).at('/any/thing');
for (const item of value) item.get('anything');
for (const [, child] of value.entries()) child.get(0);

typeOf(value.type).is<'object' | 'array' | 'string' | 'number' | 'boolean' | 'null'>();
typeOf(value.numberType).is<'integer' | 'bigint' | 'float'>();
typeOf(value.size).is<number>();
typeOf(value.asString()).is<string>();
typeOf(value.asNumber()).is<number>();
typeOf(value.asInteger()).is<number>();
typeOf(value.asBigInt()).is<bigint>();
typeOf(value.asBoolean()).is<boolean>();
typeOf(value.isNull()).is<boolean>();
typeOf(value.toString(2)).is<string>();
value.raw() satisfies Uint8Array;

// A typed value can be passed where any value is taken.
feed satisfies JsonValue;
feed.get('pair') satisfies JsonValue;
feed.at('/pair/0') satisfies JsonValue;
dom.parse<Tree>('') satisfies JsonValue;
// @ts-expect-error It does not pass for a value of another type.
feed.at('/pair/0') satisfies JsonValue<number>;

// Places, slices and kept parts.
typeOf(feed.get('users').slice(1, -1)).is<JsonValue<User>[]>();
typeOf(feed.pointer).is<string>();
typeOf(feed.key).is<string | number | undefined>();
typeOf(feed.location()).is<JsonLocation | undefined>();
typeOf(feed.toJS(t.object({ owner: t.ondemand<User>() })).owner.get('name')).is<JsonValue<string>>();
typeOf(feed.toJS(t.ondemand())).is<JsonValue<unknown>>();

export function codeOf(error: unknown): string | undefined {
  if (!isJsonError(error)) return undefined;
  typeOf(error).is<JsonError>();
  return error.code;
}
