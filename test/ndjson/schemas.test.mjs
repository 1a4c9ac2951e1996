// Long streams through random schemas, with a few damaged lines. Those must not touch their neighbours.
import { expect, test } from 'vitest';
import { arrayModel, columnsModel } from '../schema/models.mjs';
import { assertSame } from '../support/assert.mjs';
import { randomChunks, randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';
import { fileWith, fromFile, inChunks, whole } from './ways.mjs';

/** Enough for a file to be read in several parts. */
const STREAM_BYTES = 1_300_000;
const DISTINCT_LINES = 50;

/** Batches of columns as single rows. */
function rowsOf(columns) {
  if (Symbol.iterator in columns) return Array.from(columns);
  const fields = Object.entries(columns).map(([key, column]) => [key, rowsOf(column)]);
  return fields[0][1].map((_, row) => Object.fromEntries(fields.map(([key, cells]) => [key, cells[row]])));
}

const KINDS = {
  records(random) {
    const { schema, write, project } = arrayModel(random, 2);
    return { schema, write, project, split: (value) => [value] };
  },
  columns(random) {
    const { schema, writeRow, project } = columnsModel(random, 1);
    return { schema, write: writeRow, project: (value) => rowsOf(project([value]))[0], split: rowsOf };
  },
};

/** One line that is not JSON. A plain edit seldom spoils only a number, which is checked last. */
function damage(random, line) {
  for (;;) {
    const edited = random.chance(0.5) ? Buffer.from(`${line}`.replace(/\d/, '$&.-')) : randomEdit(random, line);
    if (!oracle(edited).ok && !edited.includes('\n') && `${edited}`.trim() !== '') return edited;
  }
}

function makeStream(random, { write, project }) {
  const distinct = times(DISTINCT_LINES, () => Buffer.from(write().replaceAll('\n', ' ')));
  const good = distinct.map((line) => ({ line, value: project(JSON.parse(line)) }));
  const count = Math.min(20_000, Math.ceil((STREAM_BYTES * DISTINCT_LINES) / Buffer.concat(distinct).length));
  const records = times(count, () => random.pick(good));
  for (const place of times(random.pick([0, 2, 12]), () => random.between(4, count - 1))) {
    records[place] = { line: damage(random, random.pick(distinct)), isDamaged: true };
  }
  return { records, bytes: Buffer.concat(records.flatMap(({ line }) => [line, Buffer.from('\n')])) };
}

test.each(Object.keys(KINDS).flatMap((kind) => ['all', 'used'].map((validate) => [kind, validate])))(
  "%s, with validate: '%s'",
  async (kind, validate) => {
    const random = new Random(kind.length + validate.length);
    for (let round = 0; round < 3; round++) {
      const model = KINDS[kind](random);
      const { records, bytes } = makeStream(random, model);
      const options = { schema: model.schema, format: 'lines', validate, tolerant: true, threads: random.below(3) };
      const ways = [
        () => fromFile(fileWith(bytes), options),
        () => inChunks(randomChunks(random, bytes, 400_000), options),
        () => whole(bytes, options),
      ];
      const events = (await ways[round % ways.length]()).flatMap((event) =>
        'value' in event ? model.split(event.value).map((value) => ({ value })) : event,
      );
      expect(events.length).toBe(records.length);
      for (const [index, { value, isDamaged }] of records.entries()) {
        if (!isDamaged) assertSame(events[index], { value });
        else if (validate === 'all' || 'reported' in events[index]) expect(events[index].reported.record).toBe(index);
      }
    }
  },
);
