// Random schemas, each with a model of itself:
//   schema          the schema under test
//   write()         a random JSON text that fits it
//   project(value)  what it must give for JSON.parse's value of that text. A whole number may come as a bigint
//   faults(value, pointer, inColumn)
//                   every place where a value does not fit it, as 'CODE /pointer'. The value's numbers are `Written`
//   Column          the typed array that holds it in t.columns, if any
import { t } from 'skimjson';
import {
  randomDigits,
  randomDocument,
  randomKey,
  randomNumber,
  randomSpace,
  randomString,
} from '../support/generate.mjs';
import { oracle, pointerStep } from '../support/oracle.mjs';
import { times } from '../support/random.mjs';

const same = (value) => value;
const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]));

/** A number with its exact value, which a double may not have. */
export class Written {
  constructor(text) {
    const [, integer, fraction = '', exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text);
    const digits = (integer + fraction).replace(/0+$/, '');
    const zeros = Number(exponent) + integer.length - digits.length;
    const significant = digits.replace(/^-?0*/, '').length;
    this.double = Number(text);
    this.isTooLong = significant > 0 && zeros >= 0 && significant + zeros > 10_000;
    /** A bigint, or undefined if the number has a fraction or is too long. */
    this.whole = significant === 0 ? 0n : undefined;
    if (significant > 0 && zeros >= 0 && !this.isTooLong) this.whole = BigInt(digits) * 10n ** BigInt(zeros);
    this.isSafe = Number.isSafeInteger(Number(this.whole));
  }
}

function typeOf(value) {
  if (value instanceof Written) return 'number';
  if (Array.isArray(value)) return 'array';
  return value === null ? 'null' : typeof value;
}

const noFaults = () => [];

/** The `faults` of a schema that takes one JSON type. `inside` finds those of a value of that type. */
function ofType(type, inside = noFaults) {
  return (value, pointer, inColumn) =>
    typeOf(value) === type ? inside(value, pointer, inColumn) : [`WRONG_TYPE ${pointer}`];
}

function ofMembers(type, faults) {
  return ofType(type, (value, pointer) =>
    Object.entries(value).flatMap(([key, member]) => faults(member, pointer + pointerStep(key))),
  );
}

const integerFaults = ofType('number', ({ isSafe }, pointer) => (isSafe ? [] : [`NUMBER_OUT_OF_RANGE ${pointer}`]));

const bigintFaults = ofType('number', ({ whole, isTooLong }, pointer, inColumn) => {
  if (isTooLong) return [`NUMBER_TOO_LONG ${pointer}`];
  const fits = whole !== undefined && (!inColumn || BigInt.asIntN(64, whole) === whole);
  return fits ? [] : [`NUMBER_OUT_OF_RANGE ${pointer}`];
});

function withDoubles(value) {
  if (Array.isArray(value)) return value.map(withDoubles);
  if (typeof value === 'bigint') return Number(value);
  return typeOf(value) === 'object' ? mapValues(value, withDoubles) : value;
}

const list = (random, items) => `[${items.map((item) => randomSpace(random) + item + randomSpace(random))}]`;
const some = (random, write) => times(random.below(5), write);
const anyValue = (random) => randomDocument(random, { values: random.below(6) });
const safeInteger = (random) =>
  `${random.pick(['', '-'])}${random.between(1, 9)}${randomDigits(random, random.below(15))}`;

function members(random, pairs) {
  return `{${pairs.map(([key, value]) => `${randomSpace(random)}${key}${randomSpace(random)}:${value}`)}}`;
}

function floats(random, schema, Class) {
  const write = () =>
    list(
      random,
      some(random, () => randomNumber(random)),
    );
  return { schema, write, project: (value) => Class.from(value, Number), faults: ofMembers('array', ofType('number')) };
}

const isConstant = (value) => !['object', 'array'].includes(typeOf(value));

function choiceModel(random, constants, schema) {
  const find = (value) => constants.find((constant) => constant === (value instanceof Written ? value.double : value));
  return {
    schema,
    write() {
      const value = random.pick(constants);
      return typeof value === 'number' ? `${value}${random.pick(['', 'e0'])}` : spell(random, value);
    },
    project: (value) => find(typeof value === 'bigint' ? Number(value) : value),
    faults(value, pointer) {
      if (isConstant(value) && find(value) !== undefined) return [];
      return [`${constants.some((one) => typeOf(one) === typeOf(value)) ? 'INVALID_VALUE' : 'WRONG_TYPE'} ${pointer}`];
    },
  };
}

const randomConstant = (random) => random.pick([null, true, false, 0, 1, -2.5, 2 ** 40, JSON.parse(randomKey(random))]);

function literalModel(random, value = randomConstant(random)) {
  return choiceModel(random, [value], t.literal(value));
}

function enumModel(random, values = times(random.between(1, 6), () => JSON.parse(randomKey(random)))) {
  return choiceModel(random, values, t.enum(values));
}

/** The engine reads the text, and a day that it has moved to the next month does not exist. */
function dateOf(text) {
  const form = /^(\d{4}-\d\d-\d\d)(?:T(?!24)\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?$/i.exec(text);
  const date = new Date(text.toUpperCase().replace(/(\.\d{3})\d+/, '$1'));
  return form && !Number.isNaN(+date) && new Date(form[1]).toJSON() === `${form[1]}T00:00:00.000Z` ? date : undefined;
}

function dateModel(random) {
  function write() {
    const time = new Date(random.between(-700_000, 2_900_000) * 86_400_000 + random.below(86_400_000)).toJSON();
    const fraction = random.pick(['', `.${randomDigits(random, random.between(1, 9))}`]);
    const zone = random.pick(['Z', 'z', '+05:30', '-23:59', '\\u002b00:00']);
    return `"${random.chance(0.3) ? time.slice(0, 10) : time.slice(0, 19) + fraction + zone}"`;
  }
  const faults = ofType('string', (text, pointer) => (dateOf(text) ? [] : [`INVALID_VALUE ${pointer}`]));
  return { schema: t.date(), write, project: dateOf, faults };
}

/** The twin of a model of numbers that also takes them inside strings. */
function quoted(random, bare, maker) {
  const exactOf = (text) => (maker === t.bigint ? new Written(text).whole : Number(text));
  return {
    ...bare,
    schema: maker({ quoted: true }),
    write: () => (random.chance(0.7) ? `"${bare.write()}"` : bare.write()),
    project: (value) => bare.project(typeof value === 'string' ? exactOf(value) : value),
    faults(value, ...place) {
      if (typeof value !== 'string') return bare.faults(value, ...place);
      const isNumber = /^[-\d][-+.\de]*$/i.test(value) && oracle(Buffer.from(value)).ok;
      return isNumber ? bare.faults(new Written(value), ...place) : [`INVALID_VALUE ${place[0]}`];
    },
  };
}

const orQuoted = (maker, makeModel) => (random) =>
  random.chance(0.3) ? quoted(random, makeModel(random), maker) : makeModel(random);

/** What these accept goes by a number's exact value, which `project` is not given. So they stay out of unions. */
const EXACT_LEAVES = [
  orQuoted(t.integer, (random) => ({
    schema: t.integer(),
    write: () => safeInteger(random),
    project: same,
    faults: integerFaults,
    Column: Float64Array,
  })),
  orQuoted(t.bigint, (random) => ({
    schema: t.bigint(),
    write: () => safeInteger(random),
    project: BigInt,
    faults: bigintFaults,
    Column: BigInt64Array,
  })),
];

const LEAVES = [
  literalModel,
  enumModel,
  dateModel,
  (random) => ({ schema: t.string(), write: () => randomString(random), project: same, faults: ofType('string') }),
  orQuoted(t.number, (random) => ({
    schema: t.number(),
    write: () => randomNumber(random),
    project: Number,
    faults: ofType('number'),
    Column: Float64Array,
  })),
  (random) => ({
    schema: t.boolean(),
    write: () => String(random.chance(0.5)),
    project: same,
    faults: ofType('boolean'),
    Column: Uint8Array,
  }),
  (random) => ({ schema: t.unknown(), write: () => anyValue(random), project: withDoubles, faults: noFaults }),
  (random) => floats(random, t.float64Array(), Float64Array),
  (random) => floats(random, t.float32Array(), Float32Array),
];

function randomField(random, depth) {
  const model = randomModel(random, depth);
  if (model.fields || random.chance(0.75)) return model;
  const fallback = model.project(JSON.parse(model.write()));
  if (random.chance(0.3)) {
    return {
      ...model,
      schema: t.withDefault(model.schema, () => fallback),
      optional: true,
      fallback,
      Column: undefined,
    };
  }
  return { ...model, schema: t.optional(model.schema, fallback), optional: true, fallback };
}

function spell(random, key) {
  const text = JSON.stringify(key);
  if (random.chance(0.9)) return text;
  return text.replace(/^"(\w)/, (_, first) => `"\\u00${first.charCodeAt(0).toString(16)}`);
}

/** The fields in a random order, among others that are not named, and after duplicates that must lose. */
function writeObject(random, fields, unknownKeys) {
  const present = Object.keys(fields).filter((key) => !fields[key].optional || random.chance(0.5));
  const losers = present
    .filter(() => random.chance(0.05))
    .map((key) => [spell(random, key), random.chance(0.5) ? fields[key].write() : anyValue(random)]);
  const unnamed = some(random, () => randomKey(random))
    .filter((key) => unknownKeys !== 'error' && !Object.hasOwn(fields, JSON.parse(key)))
    .map((key) => [key, anyValue(random)]);
  const named = present.map((key) => [spell(random, key), fields[key].write()]);
  return members(random, [...losers, ...random.shuffled([...named, ...unnamed])]);
}

/** `given` are fields that it must have, beside its random ones. */
function objectModel(random, depth, given = {}, unknownKeys = random.pick(['skip', 'skip', 'skip', 'error', 'keep'])) {
  const fields = {
    ...Object.fromEntries(
      times(random.between(1, 5), () => [JSON.parse(randomKey(random)), randomField(random, depth)]),
    ),
    ...given,
  };
  const othersOf = (value) => Object.entries(value).filter(([key]) => !Object.hasOwn(fields, key));
  const isKeeping = unknownKeys === 'keep';
  return {
    // An object that keeps other fields is a plain column.
    fields: isKeeping ? undefined : fields,
    schema: t.object(
      mapValues(fields, (field) => field.schema),
      { unknownKeys },
    ),
    write: () => writeObject(random, fields, unknownKeys),
    project: (value) => ({
      ...mapValues(fields, (field, key) => (Object.hasOwn(value, key) ? field.project(value[key]) : field.fallback)),
      ...(isKeeping && withDoubles(Object.fromEntries(othersOf(value)))),
    }),
    faults: ofType('object', (value, pointer, inColumn) => [
      ...Object.entries(fields).flatMap(([key, field]) => {
        const isTyped = inColumn && !isKeeping && Boolean(field.Column ?? field.fields);
        if (Object.hasOwn(value, key)) return field.faults(value[key], pointer + pointerStep(key), isTyped);
        return field.optional ? [] : [`NO_SUCH_FIELD ${pointer}${pointerStep(key)}`];
      }),
      ...(unknownKeys === 'error' ? othersOf(value).map(([key]) => `UNKNOWN_FIELD ${pointer}${pointerStep(key)}`) : []),
    ]),
  };
}

function transpose(fields, rows) {
  return mapValues(fields, (field, key) => {
    const cells = rows.map((row) => row[key]);
    return field.fields ? transpose(field.fields, cells) : (field.Column ?? Array).from(cells);
  });
}

export function columnsModel(random, depth, rows = () => random.below(5), given = {}) {
  const row = objectModel(random, depth, given, 'skip');
  return {
    schema: t.columns(mapValues(row.fields, (field) => field.schema)),
    write: () => list(random, times(rows(), row.write)),
    project: (value) => transpose(row.fields, value.map(row.project)),
    faults: ofMembers('array', (value, pointer) => row.faults(value, pointer, true)),
    writeRow: row.write,
  };
}

export function arrayModel(random, depth, length = () => random.below(5), item = randomModel(random, depth)) {
  return {
    schema: t.array(item.schema),
    write: () => list(random, times(length(), item.write)),
    project: (value) => value.map((element) => item.project(element)),
    faults: ofMembers('array', item.faults),
  };
}

function tupleModel(random, depth) {
  const items = some(random, () => randomModel(random, depth));
  return {
    schema: t.tuple(items.map((item) => item.schema)),
    write: () =>
      list(
        random,
        items.map((item) => item.write()),
      ),
    project: (value) => items.map((item, index) => item.project(value[index])),
    faults: ofType('array', (value, pointer) => {
      if (value.length < items.length) return [`INDEX_OUT_OF_BOUNDS ${pointer}/${value.length}`];
      if (value.length > items.length) return [`WRONG_TYPE ${pointer}`];
      return items.flatMap((item, index) => item.faults(value[index], `${pointer}/${index}`));
    }),
  };
}

function recordModel(random, depth) {
  const item = randomModel(random, depth);
  return {
    schema: t.record(item.schema),
    write: () =>
      members(
        random,
        some(random, () => [randomKey(random), item.write()]),
      ),
    project: (value) => mapValues(value, (member) => item.project(member)),
    faults: ofMembers('object', item.faults),
  };
}

function nullableModel(random, depth) {
  const inner = randomModel(random, depth);
  const isReplaced = random.chance(0.5);
  const replacement = isReplaced ? inner.project(JSON.parse(inner.write())) : null;
  return {
    schema: isReplaced ? t.nullable(inner.schema, replacement) : t.nullable(inner.schema),
    write: () => (random.chance(0.3) ? 'null' : inner.write()),
    project: (value) => (value === null ? replacement : inner.project(value)),
    faults: (value, pointer, inColumn) => (value === null ? [] : inner.faults(value, pointer, inColumn)),
    Column: isReplaced ? inner.Column : undefined,
  };
}

function transformModel(random, depth) {
  const { schema, write, project, faults } = randomModel(random, depth);
  return {
    schema: t.transform(schema, (inner) => ({ inner })),
    write,
    project: (value) => ({ inner: project(value) }),
    faults,
  };
}

/** A plain value as `faults` takes it, without the exact values of its numbers. */
function asWritten(value) {
  if (Array.isArray(value)) return value.map(asWritten);
  if (typeof value === 'number' || typeof value === 'bigint')
    return Object.assign(new Written('0'), { double: Number(value) });
  return typeOf(value) === 'object' ? mapValues(value, asWritten) : value;
}

/** How many unions the model that is being made lies in. */
let unions = 0;

function unionModel(random, depth) {
  unions++;
  const options = times(random.between(1, 4), () => randomModel(random, depth));
  unions--;
  const fitting = (value) => options.find((option) => option.faults(value, '').length === 0);
  return {
    schema: t.union(options.map((option) => option.schema)),
    write: () => random.pick(options).write(),
    project: (value) => fitting(asWritten(value)).project(value),
    // kinds.test.mjs says which of these it is.
    faults: (value, pointer) =>
      fitting(value) ? [] : [`INVALID_VALUE ${pointer}`, ...options.flatMap((option) => option.faults(value, pointer))],
  };
}

function taggedModel(random, depth) {
  const key = JSON.parse(randomKey(random));
  const tags = random.shuffled([['a'], ['ab', 'é'], ['x'.repeat(40)], [1], [true], [null]]).slice(random.below(5));
  const options = tags.map((values) => {
    const tag = values.length === 1 ? literalModel(random, values[0]) : enumModel(random, values);
    return { tag, ...objectModel(random, depth, { [key]: tag }) };
  });
  const optionFor = (value) => options.find(({ tag }) => tag.faults(value, '').length === 0);
  return {
    schema: t.discriminatedUnion(
      key,
      options.map((option) => option.schema),
    ),
    write: () => random.pick(options).write(),
    project: (value) => optionFor(asWritten(value[key])).project(value),
    faults: ofType('object', (value, pointer) => {
      const place = pointer + pointerStep(key);
      if (!Object.hasOwn(value, key)) return [`NO_SUCH_FIELD ${place}`];
      return (
        optionFor(value[key])?.faults(value, pointer) ?? choiceModel(random, tags.flat()).faults(value[key], place)
      );
    }),
  };
}

/** An object with an array of more such objects, or of rows that each hold one. */
function recursiveModel(random, depth) {
  let level = 0;
  const self = {
    schema: t.lazy(() => node.schema),
    write: () => node.write(),
    project: (value) => node.project(value),
    faults: (value, pointer) => node.faults(value, pointer),
  };
  const length = () => (level > 2 ? 0 : random.below(3));
  const list = random.chance(0.7) ? arrayModel(random, 0, length, self) : columnsModel(random, 0, length, { self });
  function write() {
    level++;
    const text = list.write();
    level--;
    return text;
  }
  const node = objectModel(random, depth, { children: { ...list, write } });
  return self;
}

const BRANCHES = [
  ...times(4, () => objectModel),
  ...[arrayModel, columnsModel, tupleModel, recordModel, nullableModel, nullableModel],
  ...[transformModel, unionModel, taggedModel, recursiveModel],
];

export function randomModel(random, depth) {
  if (depth !== 0 && !random.chance(0.25)) return random.pick(BRANCHES)(random, depth - 1);
  return random.pick(unions === 0 ? [...LEAVES, ...EXACT_LEAVES] : LEAVES)(random);
}
