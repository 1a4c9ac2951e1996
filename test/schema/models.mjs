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
import { pointerStep } from '../support/oracle.mjs';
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

const LEAVES = [
  (random) => ({ schema: t.string(), write: () => randomString(random), project: same, faults: ofType('string') }),
  (random) => ({
    schema: t.number(),
    write: () => randomNumber(random),
    project: Number,
    faults: ofType('number'),
    Column: Float64Array,
  }),
  (random) => ({
    schema: t.integer(),
    write: () => safeInteger(random),
    project: same,
    faults: integerFaults,
    Column: Float64Array,
  }),
  (random) => ({
    schema: t.bigint(),
    write: () => safeInteger(random),
    project: BigInt,
    faults: bigintFaults,
    Column: BigInt64Array,
  }),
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
  return { ...model, schema: t.optional(model.schema, fallback), optional: true, fallback };
}

function spell(random, key) {
  const text = JSON.stringify(key);
  if (random.chance(0.9)) return text;
  return text.replace(/^"(\w)/, (_, first) => `"\\u00${first.charCodeAt(0).toString(16)}`);
}

/** The fields in a random order, among others that are not named, and after duplicates that must lose. */
function writeObject(random, fields) {
  const present = Object.keys(fields).filter((key) => !fields[key].optional || random.chance(0.5));
  const losers = present
    .filter(() => random.chance(0.05))
    .map((key) => [spell(random, key), random.chance(0.5) ? fields[key].write() : anyValue(random)]);
  const unnamed = some(random, () => randomKey(random))
    .filter((key) => !Object.hasOwn(fields, JSON.parse(key)))
    .map((key) => [key, anyValue(random)]);
  const named = present.map((key) => [spell(random, key), fields[key].write()]);
  return members(random, [...losers, ...random.shuffled([...named, ...unnamed])]);
}

function objectModel(random, depth) {
  const fields = Object.fromEntries(
    times(random.between(1, 5), () => [JSON.parse(randomKey(random)), randomField(random, depth)]),
  );
  return {
    fields,
    schema: t.object(mapValues(fields, (field) => field.schema)),
    write: () => writeObject(random, fields),
    project: (value) =>
      mapValues(fields, (field, key) => (Object.hasOwn(value, key) ? field.project(value[key]) : field.fallback)),
    faults: ofType('object', (value, pointer, inColumn) =>
      Object.entries(fields).flatMap(([key, field]) => {
        if (Object.hasOwn(value, key)) return field.faults(value[key], pointer + pointerStep(key), inColumn);
        return field.optional ? [] : [`NO_SUCH_FIELD ${pointer}${pointerStep(key)}`];
      }),
    ),
  };
}

function transpose(fields, rows) {
  return mapValues(fields, (field, key) => {
    const cells = rows.map((row) => row[key]);
    return field.fields ? transpose(field.fields, cells) : (field.Column ?? Array).from(cells);
  });
}

export function columnsModel(random, depth, rows = () => random.below(5)) {
  const row = objectModel(random, depth);
  return {
    schema: t.columns(mapValues(row.fields, (field) => field.schema)),
    write: () => list(random, times(rows(), row.write)),
    project: (value) => transpose(row.fields, value.map(row.project)),
    faults: ofMembers('array', (value, pointer) => row.faults(value, pointer, true)),
    writeRow: row.write,
  };
}

export function arrayModel(random, depth, length = () => random.below(5)) {
  const item = randomModel(random, depth);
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
  return {
    schema: t.nullable(inner.schema),
    write: () => (random.chance(0.3) ? 'null' : inner.write()),
    project: (value) => (value === null ? null : inner.project(value)),
    faults: (value, pointer) => (value === null ? [] : inner.faults(value, pointer)),
  };
}

const BRANCHES = [
  objectModel,
  objectModel,
  objectModel,
  arrayModel,
  columnsModel,
  tupleModel,
  recordModel,
  nullableModel,
];

export function randomModel(random, depth) {
  return depth === 0 || random.chance(0.25) ? random.pick(LEAVES)(random) : random.pick(BRANCHES)(random, depth - 1);
}
